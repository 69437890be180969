import { type CellSet, component, type Factors, type Side } from './cell-set.js';
import { observedSums } from './line-sums.js';
import { innerProduct, products } from './vectors.js';

/**
 * The two sums of 2009 eq. 13 and 14, in the shape of each factor. They are the negative and positive parts of the
 * divergence's gradient, and every E-step reduces to them, so no component is ever stored.
 */
export interface Sums {
  numerator: Factors;
  denominator: Factors;
}

/** One pass over the cells for components `from` to `to`. It fills the numerator, and the denominator unless β is 1 or 2. */
export type Pass = (factors: Factors, side: Side, from: number, to: number) => void;

/** Σ h_kn (WH)_fn over the observed cells of each line, through the Gram matrix of the other factor. */
export function gramDenominator(cells: CellSet, factors: Factors, side: Side, k: number, into: Float64Array): void {
  const other = component(cells, 1 - side, factors[1 - side], k);
  const lines = into.length;
  const own = factors[side];
  const gram = cells.scratch[side][0];
  into.fill(0);
  for (let j = 0, first = 0; first < own.length; j++, first += lines) {
    const partner = component(cells, 1 - side, factors[1 - side], j);
    if (cells.complete) {
      const shared = innerProduct(other, partner);
      for (let line = 0; line < lines; line++) into[line] += own[first + line] * shared;
    } else {
      observedSums(cells, side, products(other, partner, cells.scratch[1 - side][0]), gram);
      for (let line = 0; line < lines; line++) into[line] += own[first + line] * gram[line];
    }
  }
}

/** After a pass at β = 1 or 2, fills in the denominator of component k, which needs no visit to the cells. */
export function completeDenominator(
  cells: CellSet,
  beta: number,
  factors: Factors,
  side: Side,
  k: number,
  into: Float64Array,
): void {
  if (beta === 1) observedSums(cells, side, component(cells, 1 - side, factors[1 - side], k), into);
  if (beta === 2) gramDenominator(cells, factors, side, k, into);
}
