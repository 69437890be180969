// Changes of the factor in cholesky.ts when weight·xxᵀ is added to its matrix.
import { at, from, plusProduct, put } from './vectors';

/** Gentleman's rotations (1973), accurate for any positive weight. It destroys x. */
export function addOuterProduct(lower: usize, inverse: usize, size: i32, x: usize, weight: f64): void {
  let remaining = weight;
  for (let j = 0; j < size; j++) {
    const entry = at(x, j);
    if (entry === 0) continue;
    const kept = 1 / (1 + remaining * entry * entry * at(inverse, j));
    put(inverse, j, at(inverse, j) * kept);
    const gain = remaining * entry * at(inverse, j);
    remaining *= kept;
    const column = from(lower, j * size);
    for (let row = j + 1; row < size; row++) {
      const old = at(column, row);
      put(column, row, kept * old + gain * at(x, row));
      put(x, row, at(x, row) - entry * old);
    }
  }
}

/** Takes one column's share out of `rest`, and gives the column its share of what is left. */
// @inline
function exchange(entry: usize, rest: v128, solved: v128, gain: v128): v128 {
  const old = v128.load(entry);
  const left = f64x2.sub(rest, f64x2.mul(solved, old));
  v128.store(entry, plusProduct(old, gain, left));
  return left;
}

/**
 * Method C1 of Gill, Golub, Murray and Saunders (1974), for a weight of either sign that changes the determinant by a
 * moderate factor. `solved` is L⁻¹x, and both are zero before `first`. It keeps `carried` = L⁻¹y true for the new L,
 * and destroys x. `gains` holds `size` numbers.
 */
export function modifyFactor(
  lower: usize,
  inverse: usize,
  size: i32,
  x: usize,
  solved: usize,
  first: i32,
  weight: f64,
  carried: usize,
  gains: usize,
): void {
  let ratio: f64 = 1;
  let moved: f64 = 0;
  for (let j = first & ~3; j < size; j++) {
    const entry = at(solved, j);
    const pull = weight * entry * at(inverse, j);
    const next = ratio + pull * entry;
    const reciprocal = 1 / next;
    put(inverse, j, at(inverse, j) * ratio * reciprocal);
    put(gains, j, pull * reciprocal);
    put(carried, j, at(carried, j) - entry * moved);
    moved += pull * reciprocal * at(carried, j);
    ratio = next;
  }
  const step = usize(size) << 3;
  const end = from(x, size);
  for (let panel = first & ~3; panel < size; panel += 4) {
    let tile = from(lower, panel * size + panel);
    for (let row = 1; row < 4; row++) {
      let rest = at(x, panel + row);
      for (let column = 0; column < row; column++) {
        const old = at(tile, column * size + row);
        rest -= at(solved, panel + column) * old;
        put(tile, column * size + row, old + at(gains, panel + column) * rest);
      }
    }
    const solved0 = f64x2.splat(at(solved, panel));
    const solved1 = f64x2.splat(at(solved, panel + 1));
    const solved2 = f64x2.splat(at(solved, panel + 2));
    const solved3 = f64x2.splat(at(solved, panel + 3));
    const gain0 = f64x2.splat(at(gains, panel));
    const gain1 = f64x2.splat(at(gains, panel + 1));
    const gain2 = f64x2.splat(at(gains, panel + 2));
    const gain3 = f64x2.splat(at(gains, panel + 3));
    tile += 32;
    for (let entry = from(x, panel + 4); entry < end; entry += 16, tile += 16) {
      let rest = exchange(tile, v128.load(entry), solved0, gain0);
      rest = exchange(tile + step, rest, solved1, gain1);
      rest = exchange(tile + 2 * step, rest, solved2, gain2);
      v128.store(entry, exchange(tile + 3 * step, rest, solved3, gain3));
    }
  }
}
