import { quoted } from '../messages.js';
import { type Column, columnTitle, isSpacer, numbersIn, type Table } from './table.js';

const TOTAL = /^(grand |row |column )?(totals?|sums?|summe|gesamt|all)\W*$/i;

/** Allows for the rounding of what a spreadsheet shows. */
function addsUp(parts: number[], total: number): boolean {
  const present = parts.filter((part) => !Number.isNaN(part));
  const sum = present.reduce((a, b) => a + b, 0);
  return Math.abs(sum - total) <= 1e-3 * present.reduce((a, b) => a + Math.abs(b), 0);
}

/** Drops a last row that is called a total and is the sum of those above it. */
export function withoutTotalRow(table: Table, notes: string[]): Table {
  const [first] = table.columns;
  const last = table.lines.length - 1;
  if (last < 2 || !first?.firstText) return table;

  const summed = table.columns.filter((column) => !Number.isNaN(table.value(last, column)));
  const isSum = (column: Column): boolean => addsUp(numbersIn(table, column).slice(0, last), table.value(last, column));
  if (summed.length === 0 || !summed.every(isSum)) return table;
  const label = table.text([first])[0][last];
  if (!TOTAL.test(label)) return table;
  notes.push(`Left out the row ${quoted(label)} (line ${table.lines[last]}): it is the sum of the others.`);
  const shortened = (column: Column): Column => ({
    ...column,
    numbers: column.numbers - Number(!Number.isNaN(table.value(last, column))),
    texts: column.texts - Number(column === first),
    firstText: column.firstText?.row === last ? undefined : column.firstText,
  });
  return {
    ...table,
    // The word may have stood in a margin of its own.
    columns: table.columns.map(shortened).filter((column) => !isSpacer(column)),
    lines: table.lines.slice(0, last),

    text: (columns) => table.text(columns).map((cells) => cells.slice(0, last)),
  };
}

/** Drops a column that is called a total and is the sum of the others. */
export function withoutTotalColumn(table: Table, columns: Column[], notes: string[]): Column[] {
  const total = columns.find((column) => TOTAL.test(column.name ?? ''));
  const others = columns.filter((column) => column !== total);
  if (!total || others.length < 2) return columns;
  const parts = (row: number): number[] => others.map((column) => table.value(row, column));
  if (!table.lines.every((_, row) => addsUp(parts(row), table.value(row, total)))) return columns;
  notes.push(`Left out the column ${columnTitle(total)}: it is the sum of the others.`);
  return others;
}
