import { toDense } from '../../data/matrix.js';
import type { LabelledMatrix } from '../csv-writer.js';
import { checkShape } from '../limits.js';
import { cellReader } from './cells.js';
import type { Column, Table } from './table.js';

/** Lets an array be a regression's table. Its row labels become a first column. */
export function matrixToTable({ matrix, rowLabels, columnLabels }: LabelledMatrix): Table {
  checkShape(matrix.rows, matrix.columns);
  const { rows, columns: width, values: cells } = toDense(matrix);
  const values = Array.from({ length: rows }, (_, row) => cells.subarray(row * width, (row + 1) * width));
  const columns = Array.from({ length: width }, (_, at): Column => {
    const numbers = values.reduce((sum, row) => sum + Number(!Number.isNaN(row[at])), 0);
    return { at, name: columnLabels?.[at], numbers, texts: 0 };
  });
  if (rowLabels)
    columns.unshift({ at: -1, name: 'label', numbers: 0, texts: rows, firstText: { row: 0, text: rowLabels[0] } });
  return {
    columns,
    values,
    lines: values.map((_, row) => row + 1),
    text: (wanted) => wanted.map(({ at }) => (rowLabels && at < 0 ? rowLabels : values.map((row) => String(row[at])))),
    read: cellReader('point'),
  };
}
