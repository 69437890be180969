import { InputError } from '../errors.js';
import type { Dataset } from './dataset.js';
import { withImputed } from './impute.js';
import { denseMatrix, type Matrix } from './matrix.js';
import { counted } from './text.js';

/** An array of rows. `null` and NaN are missing cells. */
export type Rows = ArrayLike<ArrayLike<number | null>>;

interface MatrixInput {
  values: Rows;
  rowLabels?: string[];
  columnLabels?: string[];
}

interface RegressionInput {
  /** One row per observation. Missing cells are imputed. */
  predictors: Rows;
  response: ArrayLike<number>;
  predictorLabels?: string[];
}

/** Data as plain arrays, or as `readDataset` returns it. */
export type DataInput = Rows | MatrixInput | RegressionInput | Dataset;

const isArray = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

function toMatrix(rows: Rows, what: string, missingAllowed: boolean): Matrix {
  if (!isArray(rows) || !isArray(rows[0]) || rows[0].length === 0) {
    throw new InputError(`${what} must be an array of rows, each an array of numbers.`);
  }
  const matrix = denseMatrix(rows.length, rows[0].length);
  for (let row = 0; row < matrix.rows; row++) {
    if (rows[row]?.length !== matrix.columns) {
      throw new InputError(`Row ${row + 1} of ${what} must have ${matrix.columns} numbers, as row 1 has.`);
    }
    for (let column = 0; column < matrix.columns; column++) {
      const value = rows[row][column] ?? Number.NaN;
      if (!Number.isFinite(value) && !(missingAllowed && Number.isNaN(value))) {
        throw new InputError(`Row ${row + 1}, column ${column + 1} of ${what} is ${value}; give a finite number.`);
      }
      matrix.values[row * matrix.columns + column] = value;
    }
  }
  return matrix;
}

function checkedLabels(labels: string[] | undefined, length: number, what: string): string[] | undefined {
  if (labels && labels.length !== length) throw new InputError(`${what} has ${labels.length} entries, not ${length}.`);
  return labels?.map(String);
}

function regressionDataset({ predictors, response, predictorLabels }: RegressionInput): Dataset {
  const matrix = toMatrix(predictors, 'predictors', true);
  if (response?.length !== matrix.rows) {
    throw new InputError(`response must have ${matrix.rows} numbers, one for each row of predictors.`);
  }
  const asColumn = Array.from(response, (value) => [value]);
  const dataset = withImputed({
    name: 'data',
    matrix,
    columnLabels: checkedLabels(predictorLabels, matrix.columns, 'predictorLabels'),
    response: { label: 'response', values: toMatrix(asColumn, 'response', false).values },
    notes: [],
  });
  if (!dataset.imputed) return dataset;
  return { ...dataset, notes: [`Imputed ${counted(dataset.imputed.length, 'missing cell')} of the predictors.`] };
}

export function toDataset(input: DataInput): Dataset {
  if (input === null || typeof input !== 'object') {
    throw new InputError('data must be an array of rows, { values }, { predictors, response } or from readDataset().');
  }
  if (isArray(input)) return toDataset({ values: input as Rows });
  if ('matrix' in input) return input;
  if ('predictors' in input) return regressionDataset(input);
  const matrix = toMatrix(input.values, 'data', true);
  return {
    name: 'data',
    matrix,
    rowLabels: checkedLabels(input.rowLabels, matrix.rows, 'rowLabels'),
    columnLabels: checkedLabels(input.columnLabels, matrix.columns, 'columnLabels'),
    notes: [],
  };
}
