// 2011, Algorithm 2. `scratch` holds WH less the component visited last.
import { mulAdd32, sumLanes32 } from '../../../numerics/assembly/simd-math';
import { doubledCosines, exponentials, fillBits } from '../../../numerics/assembly/simd-random';
import { get, rank, width } from '../../nmf/assembly/problem';
import { drawPattern, leastGrowthOfH } from './factors';
import { addScaledRow, bits, growth, lanes, normals, power, ratios, rowOf, scaledH, scaledW, scratch } from './work';

/** A difference keeps the rounding error of its terms. Once a component shrinks by more than this, a row is summed anew. */
const LEAST_SAFE_GROWTH: f64 = 1.0 / 16;

/** Row f of WH without component `left`. */
function sumOthers(f: usize, left: usize): void {
  const rest = rowOf(scratch, f);
  memory.fill(rest, 0, width << 2);
  for (let k: usize = 0; k < rank; k++) if (k !== left) addScaledRow(rest, scaledW(f, k), rowOf(scaledH, k));
}

/** For every 8 cells of a row, 8 of E and then 8 of 2 cos θ. Short loops keep their constants in registers. */
function drawNoise(): void {
  fillBits(lanes, bits, width);
  const end = rowOf(normals, 2);
  let from = bits;
  let to = normals;
  do {
    v128.store(to, exponentials(v128.load(from), 1));
    v128.store(to, exponentials(v128.load(from, 16), 1), 16);
    from += 32;
    to += 64;
  } while (to < end);
  to = normals;
  do {
    v128.store(to, doubledCosines(v128.load16x4_s(from)), 32);
    v128.store(to, doubledCosines(v128.load16x4_s(from, 8)), 48);
    from += 16;
    to += 64;
  } while (to < end);
}

/**
 * c ~ N(g·x, (1 − g)·wh) with g = wh/WH (2011, §5.2). Only |c|² matters, and by symmetry
 * q = m + s + 2√(m·s)·cos θ, where m = g·|x|²/WH and s = (1 − g)·E.
 */
// @inline
function ratioOf(power: v128, total: v128, own: v128, exponential: v128, doubledCosine: v128): v128 {
  const inverse = f32x4.div(f32x4.splat(1), total);
  const gain = f32x4.mul(own, inverse);
  const m = f32x4.mul(gain, f32x4.mul(power, inverse));
  const s = f32x4.mul(f32x4.mul(f32x4.sub(total, own), inverse), exponential);
  const root = f32x4.sqrt(f32x4.pmax(f32x4.mul(m, s), f32x4.splat(0)));
  // This maximum takes its first argument where the second is NaN, as it is in a missing cell.
  return f32x4.pmax(f32x4.splat(0), mulAdd32(root, doubledCosine, f32x4.add(m, s)));
}

function drawRatios(x: usize, rest: usize, w: v128, h: usize, lastW: v128, lastH: usize): f64 {
  const end = rowOf(ratios, 1);
  let q = ratios;
  let noise = normals;
  let sum = f32x4.splat(0);
  do {
    const totalLow = mulAdd32(lastW, v128.load(lastH), v128.load(rest));
    const totalHigh = mulAdd32(lastW, v128.load(lastH, 16), v128.load(rest, 16));
    const ownLow = f32x4.mul(w, v128.load(h));
    const ownHigh = f32x4.mul(w, v128.load(h, 16));
    v128.store(rest, f32x4.sub(totalLow, ownLow));
    v128.store(rest, f32x4.sub(totalHigh, ownHigh), 16);
    const low = ratioOf(v128.load(x), totalLow, ownLow, v128.load(noise), v128.load(noise, 32));
    const high = ratioOf(v128.load(x, 16), totalHigh, ownHigh, v128.load(noise, 16), v128.load(noise, 48));
    v128.store(q, low);
    v128.store(q, high, 16);
    sum = f32x4.add(sum, f32x4.add(low, high));
    x += 32;
    rest += 32;
    h += 32;
    lastH += 32;
    q += 32;
    noise += 64;
  } while (q < end);
  return sumLanes32(sum);
}

export function sadaRows(k: usize, first: usize, end: usize): void {
  const last = (k + rank - 1) % rank;
  for (let f = first; f < end; f++) {
    if (k === 0 || get(growth, f) * leastGrowthOfH < LEAST_SAFE_GROWTH) sumOthers(f, last);
    drawNoise();
    const x = rowOf(power, f - first);
    const sum = drawRatios(
      x,
      rowOf(scratch, f),
      scaledW(f, k),
      rowOf(scaledH, k),
      scaledW(f, last),
      rowOf(scaledH, last),
    );
    drawPattern(f, k, sum);
  }
}
