// Fills a regression's missing predictors with their expectation given the other predictors. The response plays no
// part: a fixed value that depends on it would bias the coefficients, and new rows may not have one.
import type { Dataset } from './dataset.js';
import { type DenseMatrix, denseMatrix, toDense } from './matrix.js';

/** A predictor is imputed from at most so many others, with at least so many rows for each. */
const MAX_HELPERS = 5;
const ROWS_PER_HELPER = 10;
/** The search for helpers reads evenly spaced rows and, past this many products in all, only nearby columns. */
const MAX_ROWS = 5000;
const MAX_PRODUCTS = 5e8;
const MIN_REACH = 10;
/** The errors of imputing are measured in at most so many rows. */
const ERROR_ROWS = 300;

/** A column's observed values. */
interface Range {
  mean: number;
  sd: number;
  least: number;
  most: number;
}

/** A column's standard score is `weights[0]` plus the other weights times the scores of its `helpers`. */
interface Rule {
  helpers: number[];
  weights: number[];
}

/** A copy of the predictors with their imputed cells missing again. */
export function observedPart({ matrix, imputed }: Dataset): DenseMatrix {
  const values = toDense(matrix).values.slice();
  for (const cell of imputed ?? []) values[cell] = Number.NaN;
  return denseMatrix(matrix.rows, matrix.columns, values);
}

export function rangeOf({ rows, columns, values }: DenseMatrix, k: number): Range {
  let [count, mean, squares, least, most] = [0, 0, 0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let row = 0; row < rows; row++) {
    const value = values[row * columns + k];
    if (Number.isNaN(value)) continue;
    const step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return { mean: count > 0 ? mean : Number.NaN, sd: Math.sqrt(squares / count), least, most };
}

/** 0 for a missing value, which so counts as the mean. */
const scoreOf = (value: number, { mean, sd }: Range): number => (value - mean) / sd || 0;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** Forward selection by least squares on the rows where `observed` is 1. `target` is 0 in the others. */
function findRule(target: Float64Array, observed: Float64Array, candidates: number[], scores: Float64Array[]): Rule {
  const count = dot(observed, observed);
  // The best of this many unrelated columns passes this F statistic about one time in a hundred.
  const threshold = 2 * Math.log(candidates.length) + 6;
  const rule: Rule = { helpers: [], weights: [] };
  // Orthogonal vectors, each with the weights that make it from the constant and the helpers.
  const basis: { vector: Float64Array; weights: number[] }[] = [];
  let residual = target;
  const take = (column: Float64Array): boolean => {
    let vector = column.map((value, row) => value * observed[row]);
    const weights = [...basis.map(() => 0), 1];
    for (const earlier of basis) {
      const share = dot(vector, earlier.vector) / dot(earlier.vector, earlier.vector);
      vector = vector.map((value, row) => value - share * earlier.vector[row]);
      for (const [at, weight] of earlier.weights.entries()) weights[at] -= share * weight;
    }
    const length = dot(vector, vector);
    const slope = dot(vector, residual) / length;
    const [explained, before] = [slope * slope * length, dot(residual, residual)];
    const helps = length > 1e-9 * count && explained * (count - weights.length) > threshold * (before - explained);
    if (basis.length > 0 && !helps) return false;
    basis.push({ vector, weights });
    residual = residual.map((value, row) => value - slope * vector[row]);
    rule.weights = weights.map((weight, at) => (rule.weights[at] ?? 0) + slope * weight || 0);
    return true;
  };
  take(observed);
  const most = Math.min(MAX_HELPERS, candidates.length, Math.floor(count / ROWS_PER_HELPER));
  while (rule.helpers.length < most && dot(residual, residual) > 1e-12 * count) {
    const overlaps = candidates.map((k) => Math.abs(dot(scores[k], residual)));
    const best = candidates[overlaps.reduce((top, overlap, at) => (overlap > overlaps[top] ? at : top), 0)];
    if (!take(scores[best])) break;
    rule.helpers.push(best);
  }
  return rule;
}

/** Returns the expectation of column `k` in a row, as `training` teaches it. */
function imputerOf(training: Dataset): (k: number, row: Float64Array) => number {
  const known = observedPart(training);
  const { columns, values } = known;
  const all = Array.from({ length: columns }, (_, k) => k);
  const ranges = all.map((k) => rangeOf(known, k));
  const step = Math.ceil(known.rows / MAX_ROWS);
  const rows = Math.ceil(known.rows / step);
  const columnOf = (k: number): Float64Array => new Float64Array(rows).map((_, at) => values[at * step * columns + k]);
  const scores = all.map((k) => columnOf(k).map((value) => scoreOf(value, ranges[k])));
  const reach = Math.max(MIN_REACH, Math.floor(MAX_PRODUCTS / (2 * rows * columns)));
  // The levels of one category are missing together.
  const sourceOf = (k: number): string | number => training.predictorSources?.[k].column ?? k;
  const rules: Rule[] = [];
  return (k, row) => {
    rules[k] ??= findRule(
      scores[k],
      columnOf(k).map((value) => Number(!Number.isNaN(value))),
      all.slice(Math.max(0, k - reach), k + reach + 1).filter((other) => sourceOf(other) !== sourceOf(k)),
      scores,
    );
    const { helpers, weights } = rules[k];
    const score = helpers.reduce((sum, j, at) => sum + weights[at + 1] * scoreOf(row[j], ranges[j]), weights[0]);
    const { mean, sd, least, most } = ranges[k];
    return Math.min(most, Math.max(least, mean + sd * score));
  };
}

/**
 * The dataset with its missing predictors imputed, and listed in `imputed`. New rows get the rule of their `training`
 * data. A predictor that has no value there stays missing.
 */
export function withImputed(dataset: Dataset, training: Dataset = dataset): Dataset {
  if (!dataset.imputed && !dataset.matrix.values.some(Number.isNaN)) return dataset;
  const matrix = observedPart(dataset);
  const { columns, values } = matrix;
  const expectation = imputerOf(training);
  const cells: number[] = [];
  for (let start = 0; start < values.length; start += columns) {
    const row = values.slice(start, start + columns);
    for (let k = 0; k < columns; k++) {
      if (!Number.isNaN(row[k])) continue;
      values[start + k] = expectation(k, row);
      cells.push(start + k);
    }
  }
  return { ...dataset, matrix, imputed: Uint32Array.from(cells) };
}

/** For each row, the predictors that were imputed. */
export function imputedByRow({ matrix: { rows, columns }, imputed }: Dataset): number[][] {
  const byRow = Array.from({ length: rows }, (): number[] => []);
  for (const cell of imputed ?? []) byRow[Math.floor(cell / columns)].push(cell % columns);
  return byRow;
}

/**
 * How wrong imputing some predictors together can be. They are hidden in rows of `training` and imputed, and each row
 * gives their true values minus the imputed ones.
 */
export function imputationErrors(training: Dataset): (missing: number[]) => Float32Array[] {
  const { rows, columns, values } = observedPart(training);
  const expectation = imputerOf(training);
  const count = Math.min(rows, ERROR_ROWS);
  const starts = Array.from({ length: count }, (_, at) => Math.floor((at * rows) / count) * columns);
  const trials = starts.map((start) => values.slice(start, start + columns));
  const errorsIn = (row: Float64Array, missing: number[]): Float32Array => {
    const truths = missing.map((k) => row[k]);
    for (const k of missing) row[k] = Number.NaN;
    const errors = Float32Array.from(missing, (k, at) => truths[at] - expectation(k, row) || 0);
    for (const [at, k] of missing.entries()) row[k] = truths[at];
    return errors;
  };
  const known = new Map<string, Float32Array[]>();
  return (missing) => {
    const key = missing.join();
    if (!known.has(key)) {
      // A row that lacks one of them itself shows no error there.
      const complete = trials.filter((row) => missing.every((k) => !Number.isNaN(row[k])));
      known.set(
        key,
        (complete.length >= ROWS_PER_HELPER ? complete : trials).map((row) => errorsIn(row, missing)),
      );
    }
    return known.get(key) as Float32Array[];
  };
}
