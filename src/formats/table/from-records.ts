import { InputError } from '../../errors.js';
import { quoted } from '../messages.js';
import { cellReader } from './cells.js';
import type { Column, Table } from './table.js';

/** One row, by the names of its columns. A cell that is null or left out is missing. */
export type RowRecord = Record<string, number | string | boolean | Date | null | undefined>;

function cellText(record: RowRecord, name: string, row: number): string {
  const cell = Object.hasOwn(record, name) ? (record[name] ?? '') : '';
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '' : cell.toISOString();
  if (typeof cell !== 'object') return String(cell);
  throw new InputError(`${quoted(name)} in row ${row + 1} must be a number, text, a boolean, a Date or null.`);
}

/** Cells are read as they would be in a file. */
export function recordsToTable(records: readonly RowRecord[], na?: string[]): Table {
  const stray = records.findIndex((record) => typeof record !== 'object' || record === null);
  if (stray >= 0) throw new InputError(`row ${stray + 1} must be an object, as row 1 is.`);
  const names = [...new Set(records.flatMap(Object.keys))];
  const read = cellReader('point', na);
  const cells = names.map((name) => records.map((record, row) => cellText(record, name, row)));
  const values = cells.map((column) => column.map(read));
  const columns = names.map((name, at): Column => {
    const row = values[at].indexOf(undefined);
    return {
      ...{ at, name },
      numbers: values[at].filter((value) => value !== undefined && !Number.isNaN(value)).length,
      texts: values[at].filter((value) => value === undefined).length,
      ...(row >= 0 && { firstText: { row, text: cells[at][row] } }),
    };
  });
  return {
    columns,
    lines: records.map((_, row) => row + 1),
    value: (row, { at }) => values[at][row] ?? Number.NaN,
    text: (wanted) => wanted.map(({ at }) => cells[at]),
    read,
  };
}
