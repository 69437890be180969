import { zipSync } from 'fflate';
import readWorkbook, { type Sheet } from 'read-excel-file/node';
import { InputError } from '../../errors.js';
import { checkBytes, checkShape, LIMITS } from '../limits.js';
import { decoding, listed, quoted } from '../messages.js';
import { findName } from '../names.js';
import type { ReadOptions } from '../read-options.js';
import type { ZipEntry } from '../zip.js';
import { type DecimalMark, isNumber } from './cells.js';
import { detectDecimal } from './decimal.js';
import { type Grid, isComment, type Row } from './rows.js';

/** The library fills a rectangle out to the farthest cell, so measure that first. */
function checkExtent(xml: string): void {
  let [rows, columns] = [0, 0];
  for (const [, letters, digits, empty] of xml.matchAll(
    /<(?:\w+:)?(?:c|row)\s[^<>]*?\br=["']([A-Z]*)([^"']*)["'][^<>]*?(\/?)>/g,
  )) {
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    checkShape(Number(digits), column, 0);
    if (letters && !empty) [rows, columns] = [Math.max(rows, Number(digits)), Math.max(columns, column)];
  }
  checkShape(rows, columns);
}

/** Packs the checked parts anew, so that the library inflates nothing. */
function checkedWorkbook(entries: ZipEntry[]): Buffer {
  const parts = entries
    .filter(({ name }) => /\.(xml|rels)$/.test(name))
    .map(({ name, bytes }) => {
      const part = bytes();
      checkBytes(part.length, 'a sheet', LIMITS.textBytes);
      if (!name.includes('worksheets/')) return [name, part];
      const xml = part.toString();
      checkExtent(xml);
      // The library would turn #DIV/0!, or a formula never calculated, into an empty cell.
      const marked = xml
        .replace(/(<c\s[^<>]*?\bt=)"e"/g, '$1"str"')
        .replace(/<c (r="\w+")[^<>]*><f>[^<]*<\/f>(<v ?\/>|<v><\/v>)?<\/c>/g, (cell, place) =>
          cell.includes('t="str"') ? cell : `<c ${place} t="str"><v>a formula with no saved value</v></c>`,
        );
      return [name, Buffer.from(marked)];
    });
  return Buffer.from(zipSync(Object.fromEntries(parts), { level: 0 }));
}

function chooseSheet(sheets: Sheet[], wanted: string | undefined): Sheet {
  if (wanted !== undefined)
    return sheets[
      findName(
        sheets.map(({ sheet }) => sheet),
        wanted,
        'sheet (--sheet)',
      )
    ];
  const used = sheets.filter(({ data }) => data.length > 0);
  if (used.length === 0) throw new InputError('its sheets are empty. Check that it was saved whole.');
  const numeric = used.filter(({ data }) => data.some((row) => row.some((cell) => isNumber(String(cell)))));
  const candidates = numeric.length > 0 ? numeric : used;
  if (candidates.length === 1) return candidates[0];
  throw new InputError(
    `it has several sheets: ${listed(
      candidates.map(({ sheet }) => quoted(sheet)),
      12,
    )}. Choose one with --sheet.`,
  );
}

function cellText(cell: unknown, decimal: DecimalMark): string {
  if (cell instanceof Date) return cell.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
  // The mark is that of numbers typed as text; true numbers must come through under it too.
  if (typeof cell === 'number' && decimal === 'comma') return String(cell).replace('.', ',');
  return typeof cell === 'boolean' ? String(cell).toUpperCase() : String(cell ?? '');
}

export function sheetGrid(entries: ZipEntry[], options: ReadOptions, notes: string[]): Promise<Grid> {
  return decoding('xlsx', async () => {
    const { sheet, data } = chooseSheet(await readWorkbook(checkedWorkbook(entries)), options.sheet);
    const typed = data.map(
      (values, at): Row => ({ line: at + 1, cells: values.filter((cell) => typeof cell === 'string'), comment: false }),
    );
    const decimal = options.decimal ?? detectDecimal(typed, {}, notes);
    const rows = data.slice(options.skipLines).map((values, at): Row => {
      const cells = values.map((cell) => cellText(cell, decimal));
      return { line: (options.skipLines ?? 0) + at + 1, cells, comment: isComment(cells[0] ?? '') };
    });
    return { format: `xlsx, sheet ${quoted(sheet)}`, decimal, rows: () => rows };
  });
}
