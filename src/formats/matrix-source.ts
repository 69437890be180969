import { type Audio, describeCell } from '../data/dataset.js';
import { denseMatrix, forEachEntry, sparseMatrix, transpose } from '../data/matrix.js';
import { InputError } from '../errors.js';
import type { LabelledMatrix } from './csv-writer.js';
import { shapeText } from './messages.js';
import { keptColumns } from './names.js';
import type { ReadOptions } from './read-options.js';
import type { NumericArray, Source } from './source.js';
import { tableToMatrix } from './table/to-matrix.js';

export function pickColumns(array: LabelledMatrix, kept: number[]): LabelledMatrix {
  const { matrix, columnLabels } = array;
  const places = new Map(kept.map((column, at) => [column, at]));
  const each = (visit: (row: number, column: number, value: number) => void): void =>
    forEachEntry(matrix, (row, column, value) => {
      const at = places.get(column);
      if (at !== undefined) visit(row, at, value);
    });
  const picked =
    matrix.kind === 'sparse' ? sparseMatrix(matrix.rows, kept.length, each) : denseMatrix(matrix.rows, kept.length);
  if (picked.kind === 'dense') {
    each((row, column, value) => {
      picked.values[row * kept.length + column] = value;
    });
  }
  return { ...array, matrix: picked, columnLabels: columnLabels && kept.map((column) => columnLabels[column]) };
}

export function transposed(array: NumericArray): NumericArray {
  return { ...array, matrix: transpose(array.matrix), rowLabels: array.columnLabels, columnLabels: array.rowLabels };
}

function checkedArray(array: NumericArray, options: ReadOptions): NumericArray {
  const { matrix, columnLabels } = array;
  const names = (): string[] => columnLabels ?? Array.from({ length: matrix.columns }, (_, at) => `V${at + 1}`);
  const chosen: NumericArray =
    options.columns || options.drop ? pickColumns(array, keptColumns(names(), options)) : array;
  const { rows, columns, values } = chosen.matrix;
  if (rows * columns === 0)
    throw new InputError(`the matrix is empty (${shapeText([rows, columns])}). Choose one with data.`);
  // --na can name a number that stands for a missing cell.
  for (const code of (options.na ?? []).map(Number)) {
    for (let at = 0; at < values.length; at++) if (values[at] === code) values[at] = Number.NaN;
  }
  forEachEntry(chosen.matrix, (row, column, value) => {
    if (Math.abs(value) !== Infinity) return;
    throw new InputError(
      `${describeCell({ ...chosen, name: '', notes: [] }, row, column)} is infinite. Correct it, or make it NaN.`,
    );
  });
  return chosen;
}

/** Any source as a matrix, with columns chosen first and --transpose applied last. */
export async function matrixOf(
  source: Source,
  options: ReadOptions,
  notes: string[],
): Promise<NumericArray & { audio?: Audio }> {
  if ('recording' in source)
    return (await import('./audio/spectrogram.js')).spectrogramOf(source.recording, options, notes);
  const array = 'table' in source ? tableToMatrix(source.table, options, notes) : checkedArray(source.array, options);
  return options.transpose ? transposed(array) : array;
}
