import { InputError } from '../../errors.js';
import { isLabelHeading, isNumber, isText } from './cells.js';
import { ambiguousHeader, isNumericHeader } from './numeric-header.js';
import { firstRows, type Grid, type Row, usualWidth } from './rows.js';

/** Where a table begins, below any titles and comments. */
export interface Heading {
  width: number;
  /** As it stands in the file: R writes it one cell short. */
  header?: Row;
  /** The first line of data. */
  firstLine: number;
  titles: Row[];
  /** The first column holds text. */
  labelled: boolean;
}

const count = (cells: string[], test: (cell: string) => boolean): number => cells.filter(test).length;
const filled = (row: Row): number => count(row.cells, (cell) => cell !== '');
const reach = (row: Row): number => row.cells.findLastIndex((cell) => cell !== '') + 1;

/** NumPy and others write the header as a comment. */
function uncommented(row: Row, delimiter?: string): Row {
  const first = row.cells[0].replace(/^(#+|%+|\/\/)(?! of )\s*/, '');
  return { ...row, cells: [...(first === '' && delimiter === ' ' ? [] : [first]), ...row.cells.slice(1)] };
}

function tableWidth(rows: Row[]): number {
  const numeric = rows.filter((row) => row.cells.some(isNumber));
  const width = usualWidth(numeric.length > 2 ? numeric.slice(1) : numeric.length > 0 ? numeric : rows);
  // A delimiter at the end of every line makes no column.
  return Math.min(width, Math.max(...rows.filter((row) => row.cells.length <= width + 1).map(reach)));
}

export function findHeading(grid: Grid, hasHeader?: boolean): Heading {
  const sample = firstRows(grid.rows(), 200);
  const isOddlyLabelled = (row: Row): boolean =>
    /^#\S/.test(row.cells[0]) && row.cells.length > 1 && !row.cells.slice(1).some(isText);
  const plain = sample.filter(
    (row) => !row.comment || (isOddlyLabelled(row) && (isText(row.cells[0].slice(1)) || /^#N/.test(row.cells[0]))),
  );
  const rows = plain.some((row) => row.cells.some(isNumber))
    ? plain
    : sample.filter((row) => !row.comment || isOddlyLabelled(row));
  if (rows.length === 0) throw new InputError('it holds no data. Check that it was saved whole.');
  const width = tableWidth(rows);
  const fits = (row: Row): boolean => row.cells.length >= width && reach(row) <= width;
  const full = rows.filter((row) => fits(row) && row.cells.some(isNumber));
  const typical = full.length > 1 ? full.slice(1) : full;
  const numeric = Array.from({ length: width }, (_, column) => {
    const cells = typical.map((row) => row.cells[column]);
    return count(cells, isNumber) > count(cells, isText);
  });
  const namesIn = (row: Row): number => {
    const shift = Math.max(0, width - row.cells.length);
    return row.cells.filter((cell, column) => numeric[column + shift] && isText(cell)).length;
  };
  const isData = (row: Row): boolean => fits(row) && namesIn(row) === 0 && row.cells.some(isNumber);
  const firstData = rows.findIndex(isData);
  const leading = rows.slice(0, firstData < 0 ? 1 : firstData);

  const isShort = (row: Row): boolean => row.cells.length === width - 1;
  const mayName = (row: Row): boolean =>
    (fits(row) || isShort(row)) && filled(row) >= Math.min(width - 1, Math.max(2, width / 2));
  const candidates = leading.filter(
    (row) =>
      mayName(row) && (namesIn(row) > 0 || firstData < 0 || (isShort(row) && !numeric[0] && !isText(row.cells[0]))),
  );
  // Split at spaces, or in one column, a title may have just as many cells as the header below it.
  const fullest = Math.max(...candidates.map(filled));
  let header =
    grid.delimiter === ' ' || width <= 2 ? candidates.at(-1) : candidates.find((row) => filled(row) === fullest);

  const isTitle = (row: Row): boolean => count(row.cells, isNumber) <= count(row.cells, isText) && !isData(row);
  const top = rows.find((row) => row === header || !leading.includes(row) || !isTitle(row)) ?? rows[0];
  const below = rows.filter((row) => row.line > top.line && fits(row));
  if (header !== top || hasHeader === false) header = undefined;
  if (header && hasHeader === undefined && !isLabelHeading(header.cells[0])) {
    // Mostly numbers, with a word among them: more likely a slip in a row of data.
    const inner = header.cells.slice(1, width);
    if (count(inner, isText) > 0 && count(inner, isNumber) > count(inner, isText)) throw ambiguousHeader(header);
  }
  if (!header && hasHeader !== false) {
    const comment = sample[sample.indexOf(top) - 1];
    const names = comment?.comment ? uncommented(comment, grid.delimiter) : undefined;
    if (names && fits(names) && filled(names) >= width - 1 && namesIn(names) > 0 && width > 1) header = names;
    else if (hasHeader || (fits(top) && isNumericHeader(top, below, width))) header = top;
  }
  const firstLine = header ? header.line + 1 : top.line;
  return { width, header, firstLine, titles: rows.filter((row) => row.line < top.line), labelled: !numeric[0] };
}
