// Matrices are column-major, and their height is a multiple of 4.
import { at, from, plusProduct } from './vectors';

/** Adds four rows of the source, times the packed rows, to a 4×4 tile held in registers. */
function addTile(tile: usize, source: usize, step: usize, packed: usize, packedEnd: usize): void {
  let low0 = v128.load(tile);
  let high0 = v128.load(tile, 16);
  let low1 = v128.load(tile + step);
  let high1 = v128.load(tile + step, 16);
  let low2 = v128.load(tile + 2 * step);
  let high2 = v128.load(tile + 2 * step, 16);
  let low3 = v128.load(tile + 3 * step);
  let high3 = v128.load(tile + 3 * step, 16);
  let left = source;
  let right = packed;
  do {
    const low = v128.load(left);
    const high = v128.load(left, 16);
    let factor = v128.load64_splat(right);
    low0 = plusProduct(low0, low, factor);
    high0 = plusProduct(high0, high, factor);
    factor = v128.load64_splat(right, 8);
    low1 = plusProduct(low1, low, factor);
    high1 = plusProduct(high1, high, factor);
    factor = v128.load64_splat(right, 16);
    low2 = plusProduct(low2, low, factor);
    high2 = plusProduct(high2, high, factor);
    factor = v128.load64_splat(right, 24);
    low3 = plusProduct(low3, low, factor);
    high3 = plusProduct(high3, high, factor);
    left += step;
    right += 32;
  } while (right < packedEnd);
  v128.store(tile, low0);
  v128.store(tile, high0, 16);
  v128.store(tile + step, low1);
  v128.store(tile + step, high1, 16);
  v128.store(tile + 2 * step, low2);
  v128.store(tile + 2 * step, high2, 16);
  v128.store(tile + 3 * step, low3);
  v128.store(tile + 3 * step, high3, 16);
}

/** Columns of the source taken at a time, so that they stay in cache while every tile of a panel uses them. */
const CHUNK = 128;
const PACKED: usize = memory.data(CHUNK * 32, 16);

/**
 * Adds Σ_k weight_k a_k a_kᵀ, over the source's columns `first` to `end`, to the target's four columns from `panel`,
 * on and below their diagonal tile. With `trapezoid`, the source is zero below its diagonal, and that part is skipped.
 */
export function addPanelProducts(
  target: usize,
  source: usize,
  weights: usize,
  height: i32,
  panel: i32,
  first: i32,
  end: i32,
  trapezoid: bool,
): void {
  for (let start = first; start < end; start += CHUNK) {
    const stop = min(start + CHUNK, end);
    for (let k = start; k < stop; k++) {
      const weight = f64x2.splat(at(weights, k));
      const entries = from(source, k * height + panel);
      v128.store(from(PACKED, 4 * (k - start)), f64x2.mul(weight, v128.load(entries)));
      v128.store(from(PACKED, 4 * (k - start)), f64x2.mul(weight, v128.load(entries, 16)), 16);
    }
    const rowEnd = trapezoid ? min(height, stop) : height;
    for (let row = panel; row < rowEnd; row += 4) {
      const k = trapezoid ? max(start, row) : start;
      const tile = from(target, panel * height + row);
      const packed = from(PACKED, 4 * (k - start));
      addTile(tile, from(source, k * height + row), usize(height) << 3, packed, from(PACKED, 4 * (stop - start)));
    }
  }
}

/** Adds A·diag(weights)·Aᵀ to the target's lower tiles, for an A that is zero below its diagonal. */
export function addTrapezoidProducts(target: usize, source: usize, weights: usize, height: i32, columns: i32): void {
  for (let first = 0; first < columns; first += CHUNK) {
    const end = min(first + CHUNK, columns);
    for (let panel = 0; panel < min(height, end); panel += 4) {
      addPanelProducts(target, source, weights, height, panel, max(first, panel), end, true);
    }
  }
}
