import { log64, mulAdd64, sumLanes64 } from '../../../numerics/assembly/simd-math';
import {
  columnOf,
  columns,
  dataScale,
  get,
  observedInColumn,
  observedInRow,
  rank,
  rowStart,
  set,
  values,
  W,
  width,
} from './problem';
import { observedTotal, productCell, productRow, transposeH } from './products';

export { bindArrays, bindPrior, bindShape } from './problem';

let row: usize = 0;
let cells: usize = 0;
let turnedH: usize = 0;
let totalsOfH: usize = 0;
let sum: f64 = 0;

export function bindWork(rowAt: usize, cellsAt: usize, turnedAt: usize, totalsAt: usize): void {
  row = rowAt;
  cells = cellsAt;
  turnedH = turnedAt;
  totalsOfH = totalsAt;
}

/** What the calls since the last one have added up. Each adds row by row, so the blocks do not change its bits. */
export function takeSum(): f64 {
  const result = sum;
  sum = 0;
  return result;
}

function loadDenseRow(f: usize, first: usize): void {
  productRow(f, row);
  memory.copy(cells, values + (((f - first) * columns) << 3), columns << 3);
  for (let n = columns; n < width; n++) set(cells, n, f64.NaN);
}

/** Adds ½(x − v)² (2009, eq. 3). */
export function addEuclidean(first: usize, end: usize): void {
  for (let f = first; f < end; f++) {
    loadDenseRow(f, first);
    let squares = f64x2.splat(0);
    let at: usize = 0;
    do {
      const x = v128.load(cells + at);
      const error = v128.and(f64x2.sub(x, v128.load(row + at)), f64x2.eq(x, x));
      squares = mulAdd64(error, error, squares);
      at += 16;
    } while (at < width << 3);
    sum += 0.5 * sumLanes64(squares);
  }
}

/** Adds x/v + log(v / dataScale) (2009, eq. 5), with one logarithm for the product of four cells. */
export function addItakuraSaito(first: usize, end: usize): void {
  const one = f64x2.splat(1);
  const unit = f64x2.splat(1 / dataScale);
  for (let f = first; f < end; f++) {
    loadDenseRow(f, first);
    let terms = f64x2.splat(0);
    let group: usize = 0;
    do {
      let product = one;
      for (let at = group; at < group + 64; at += 16) {
        const x = v128.load(cells + at);
        const v = v128.load(row + at);
        const seen = f64x2.eq(x, x);
        terms = f64x2.add(terms, v128.and(f64x2.div(x, v), seen));
        product = f64x2.mul(product, v128.bitselect(f64x2.mul(v, unit), one, seen));
      }
      terms = f64x2.add(terms, log64(product));
      group += 64;
    } while (group < width << 3);
    sum += sumLanes64(terms);
  }
}

export function beginPoisson(): void {
  transposeH(turnedH);
  for (let k: usize = 0; k < rank; k++) set(totalsOfH, k, observedTotal(k));
}

/** Adds v − x log v (2009, eq. 4). The zero cells enter through the totals of H. */
export function addPoisson(first: usize, end: usize): void {
  const base = rowStart(first);
  for (let f = first; f < end; f++) {
    if (observedInRow(f) === 0) continue;
    let mean: f64 = 0;
    for (let k: usize = 0; k < rank; k++) mean += get(W, f * rank + k) * get(totalsOfH, k);
    let count: usize = 0;
    for (let cell = rowStart(f) - base, last = rowStart(f + 1) - base; cell < last; cell++) {
      const x = get(values, cell);
      const v = productCell(f, columnOf(cell), turnedH);
      if (x > 0) {
        set(cells, count, x);
        set(row, count++, v);
      } else if (observedInColumn(columnOf(cell)) > 0) mean -= v;
    }
    // Two cells that add nothing fill the last vector, which is the only one in a row of zeros.
    v128.store(cells + (count << 3), f64x2.splat(0));
    v128.store(row + (count << 3), f64x2.splat(1));
    let terms = f64x2.splat(0);
    let at: usize = 0;
    do {
      terms = mulAdd64(v128.load(cells + at), log64(v128.load(row + at)), terms);
      at += 16;
    } while (at < count << 3);
    sum += mean - sumLanes64(terms);
  }
}

/** Σ (power·log x − rate·x) over entries `step` bytes apart, with 1/x in the second term when `inverse`. */
export function priorTerms(array: usize, length: usize, step: usize, power: f64, rate: f64, inverse: bool): f64 {
  let logs = f64x2.splat(0);
  let loads = logs;
  for (let at: usize = 0; at < length; at += 2) {
    const paired = at + 1 < length;
    const x = f64x2(load<f64>(array + at * step), paired ? load<f64>(array + (at + 1) * step) : 1);
    if (power !== 0) logs = f64x2.add(logs, log64(x));
    const term = inverse ? f64x2.div(f64x2.splat(1), x) : x;
    loads = f64x2.add(loads, paired ? term : f64x2.replace_lane(term, 1, 0));
  }
  return power * sumLanes64(logs) - rate * sumLanes64(loads);
}
