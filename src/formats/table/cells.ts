export type DecimalMark = 'point' | 'comma';

/** Gives a cell's number, NaN if it is missing, and undefined if it is text. */
export type CellReader = (cell: string) => number | undefined;

const MISSING = new Set([
  ...['', 'na', 'n/a', 'n.a.', 'n.a', 'nan', '-nan', '+nan', 'null', 'none', 'nil', 'missing', '<na>', '\\n'],
  ...['#n/a', '#na', '#nv', '#null!', '.', '..', '?', '-', '--', '–', '—'],
]);

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const GROUPED = {
  point: /^[+-]?[1-9](\d{0,2}([,\s'’]\d{3})+|\d?(,\d\d)+,\d{3})(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?$/,
};

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Most cells are a few digits. Up to 15 of them and their power of ten are exact, so one division rounds correctly. */
function parseShort(cell: string, mark: DecimalMark): number | undefined {
  if (cell.length > 15) return undefined;
  const markCode = mark === 'point' ? 46 : 44;
  const start = cell.charCodeAt(0) === 45 ? 1 : 0;
  let whole = 0;
  let markAt = -1;
  for (let at = start; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= 48 && code <= 57) whole = 10 * whole + (code - 48);
    else if (code === markCode && markAt < 0 && at > start) markAt = at;
    else return undefined;
  }
  if (cell.length === start) return undefined;
  return (start ? -whole : whole) / POWERS_OF_TEN[markAt < 0 ? 0 : cell.length - 1 - markAt];
}

export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  const short = parseShort(cell, mark);
  if (short !== undefined) return short;
  // No number but "inf" begins with a letter.
  if (/^[a-hj-z]/i.test(cell)) return undefined;
  if (PLAIN.test(cell) && (mark === 'point' || !cell.includes('.'))) return Number(cell);
  let text = cell
    .trim()
    .replaceAll('−', '-')
    .replace(/[＋-９]/g, (wide) => wide.normalize('NFKC'));
  if (/^[+-]?(inf|infinity|∞)$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  if (GROUPED[mark].test(text)) text = text.replace(mark === 'point' ? /[,\s'’]/g : /[.\s'’]/g, '');
  if (mark === 'comma' && text.includes('.')) return undefined;
  // Fortran writes its exponents with D.
  text = (mark === 'comma' ? text.replace(',', '.') : text).replace(/[dD](?=[+-]\d+$)/, 'e');
  return PLAIN.test(text) ? Number(text) : undefined;
}

export function cellReader(mark: DecimalMark, na: string[] = []): CellReader {
  const codes = na.map((code) => parseNumber(code, 'point'));
  const missing = new Set([...MISSING, ...na.map((code) => code.toLowerCase())]);
  return (cell) => {
    const value = parseNumber(cell, mark);
    if (value !== undefined) return codes.length > 0 && codes.includes(value) ? Number.NaN : value;
    return missing.has(cell.trim().toLowerCase()) ? Number.NaN : undefined;
  };
}

/** Under either decimal mark. */
export const isNumber = (cell: string): boolean =>
  (parseNumber(cell, 'point') ?? parseNumber(cell, 'comma')) !== undefined;

export const isText = (cell: string): boolean => !isNumber(cell) && !MISSING.has(cell.trim().toLowerCase());

/** Such as 12%, $3.50, (4), <0.1 or 2.5 kg: a quantity, which must not pass for a label or a category. */
export const isDecoratedNumber = (cell: string): boolean =>
  /^[-+(<>≤≥~'=" ]*(\p{Sc} ?)?-?\d[\d.,]*\s?[%‰*)"\p{Sc}]*$|^-?\d+([.,]\d+\s?|\s)[\p{L}°/]{1,5}$|^\d+([kcmµ]?[gm]|m[ls]|k?Hz)$/u.test(
    cell,
  );

/** A heading that announces labels, even where they are numbers. */
export const isLabelHeading = (name: string): boolean =>
  /^(|#|unnamed: 0|\.\.\.1|labels?|index|rows?|row[ ._]?names?|names?|samples?|genes?|features?|id|.*[ ._-]id|(sample|gene|patient|subject|row)id)$/i.test(
    name,
  );
