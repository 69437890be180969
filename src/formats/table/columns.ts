import { InputError } from '../../errors.js';
import { listed, quoted } from '../messages.js';
import { isDecoratedNumber, isLabelHeading, isNumber } from './cells.js';
import { type Column, columnTitle, numbersIn, placeOf, type Table } from './table.js';

export const isDistinct = <T>(items: T[]): boolean => new Set(items).size === items.length;

/** Mostly words: neither numbers with a slip among them, nor quantities with units. */
export const holdsText = (column: Column): boolean =>
  column.texts > column.numbers && !isDecoratedNumber(column.firstText?.text ?? '');

/** Refuses a column that is not all finite numbers and missing cells. */
export function checkNumeric(table: Table, column: Column, remedy: string): void {
  if (column.firstText) {
    const { row, text } = column.firstText;
    if (isNumber(text))
      throw new InputError(
        `${placeOf(table, row, column)} holds ${quoted(text)}, with another decimal mark than the rest. Use one mark, or give --decimal.`,
      );
    throw new InputError(
      `${placeOf(table, row, column)} holds ${quoted(text)}, which is not a plain number. ` +
        `Correct it, or give --na if it means missing, ${remedy}.`,
    );
  }
  const row = table.lines.findIndex((_, at) => Math.abs(table.value(at, column)) === Infinity);
  if (row >= 0) throw new InputError(`${placeOf(table, row, column)} is infinite. Correct it, or write NA.`);
}

/** Whether the first column labels the rows, by its heading, even if it holds numbers. */
export function isIndexColumn(table: Table): boolean {
  const [first, ...rest] = table.columns;
  if (first?.name === undefined || rest.length === 0) return false;
  // The labels of an array.
  if (first.at < 0) return true;
  const namesTheOtherAxis =
    !isNumber(first.name) && rest.length > 1 && rest.every((column) => isNumber(column.name ?? ''));
  if (!isLabelHeading(first.name) && !namesTheOtherAxis) return false;
  const distinct = first.texts > 0 ? isDistinct(table.text([first])[0]) : isDistinct(numbersIn(table, first));
  if (table.shortHeader && first.texts === 0 && !(distinct && numbersIn(table, first).every(Number.isInteger))) {
    throw new InputError(
      'the header is one name short, but the first column does not look like row names. ' +
        'Add the name, or give --label-columns 1, --skip-lines 1 for a title, or --decimal comma for numbers such as 1,5.',
    );
  }
  return distinct || first.name === '';
}

/** The first so many columns, as --label-columns asks. */
export function givenLabelColumns(table: Table, count: number): Column[] {
  if (count < table.columns.length) return table.columns.slice(0, count);
  throw new InputError(`--label-columns ${count} leaves none of its ${table.columns.length} columns. Give fewer.`);
}

export function rowLabelsOf(table: Table, columns: Column[], notes: string[]): string[] | undefined {
  if (columns.length === 0) return undefined;
  notes.push(`Row labels come from column${columns.length > 1 ? 's' : ''} ${listed(columns.map(columnTitle))}.`);
  const parts = table.text(columns);
  return table.lines.map((_, row) => parts.map((part) => part[row]).join(' '));
}
