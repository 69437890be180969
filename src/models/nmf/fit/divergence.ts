import { logGamma } from '../../../numerics/scalar.js';
import { type CellSet, component, type Factors, forEachNonZero, innerProduct, observedSums } from './cell-set.js';

/** The β-divergence of one cell (2009 eq. 3 to 5, §3.1). */
function cellDivergence(beta: number, x: number, fitted: number): number {
  if (beta === 2) return 0.5 * (x - fitted) * (x - fitted);
  if (beta === 0) return x / fitted - Math.log(x / fitted) - 1;
  if (x === 0) return fitted ** beta / beta;
  if (beta === 1) return x * Math.log(x / fitted) - x + fitted;
  return (x ** beta + ((beta - 1) * fitted - beta * x) * fitted ** (beta - 1)) / (beta * (beta - 1));
}

/** WH summed over the observed cells. */
export function fittedTotal(cells: CellSet, [w, h]: Factors): number {
  const sums = new Float64Array(cells.lengths[0]);
  let total = 0;
  for (let k = 0; k < w.length / sums.length; k++) {
    total += innerProduct(component(cells, 0, w, k), observedSums(cells, 0, component(cells, 1, h, k), sums));
  }
  return total;
}

/** It visits only the non-zero cells. */
function poissonDivergence(cells: CellSet, factors: Factors, floor: number): number {
  const [w, h] = factors;
  const [rows, columns] = cells.lengths;
  let sum = 0;
  forEachNonZero(cells, (row, column, x) => {
    let fitted = floor;
    for (let wAt = row, hAt = column; wAt < w.length; wAt += rows, hAt += columns) fitted += w[wAt] * h[hAt];
    sum += x * (Math.log(x / fitted) - 1);
  });
  return sum + fittedTotal(cells, factors);
}

/** In double precision, whichever the kernels use. `floor` is added to WH. Only β = 1 takes a sparse matrix. */
export function divergence(cells: CellSet, beta: number, factors: Factors, floor = 0): number {
  if (cells.matrix.kind === 'sparse') return poissonDivergence(cells, factors, floor);
  const [w, h] = factors;
  const { rows, columns, values } = cells.matrix;
  const [rowGroups, columnGroups] = cells.groups;
  const weights = new Float64Array(w.length / rows);
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < weights.length; k++) weights[k] = w[k * rows + row];
    let rowSum = 0;
    for (let column = 0; column < columns; column++) {
      const x = values[row * columns + column];
      if (Number.isNaN(x) || (rowGroups[row] === columnGroups[column]) !== cells.inFold) continue;
      let fitted = floor;
      for (let k = 0; k < weights.length; k++) fitted += weights[k] * h[k * columns + column];
      rowSum += cellDivergence(beta, x, fitted);
    }
    sum += rowSum;
  }
  return sum;
}

/** The log likelihood at WH = X, from which the divergence is subtracted: Poisson for β = 1, exponential for β = 0. */
export function saturatedLogLikelihood(cells: CellSet, beta: number): number {
  let sum = 0;
  forEachNonZero(cells, (_row, _column, x) => {
    sum += beta === 1 ? x * Math.log(x) - x - logGamma(x + 1) : -Math.log(x) - 1;
  });
  return sum;
}
