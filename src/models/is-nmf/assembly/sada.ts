// 2011, Algorithm 2. `scratch` holds WH less the component visited last.
import { mulAdd32, sumLanes32 } from '../../../numerics/assembly/simd-math';
import { fillPolar } from '../../../numerics/assembly/simd-random';
import { get, rank, width } from '../../nmf/assembly/problem';
import { drawPattern, leastGrowthOfH } from './factors';
import { growth, lanes, normals, power, ratios, rowOf, scaledH, scaledW, scratch, staging } from './work';

/** A difference keeps the rounding error of its terms. Once a component shrinks by more than this, a row is summed anew. */
const LEAST_SAFE_GROWTH: f64 = 1.0 / 16;

/** Row f of WH without component `left`. The row's noise is yet to be drawn, so `staging` is free to hold the weights. */
function sumOthers(f: usize, left: usize): void {
  const rest = rowOf(scratch, f);
  const stride = width << 2;
  const end = staging + (rank << 4);
  for (let k: usize = 0; k < rank; k++) v128.store(staging + (k << 4), k === left ? f32x4.splat(0) : scaledW(f, k));
  for (let at: usize = 0; at < stride; at += 32) {
    let low = f32x4.splat(0);
    let high = low;
    let h = scaledH + at;
    let w = staging;
    do {
      low = mulAdd32(v128.load(w), v128.load(h), low);
      high = mulAdd32(v128.load(w), v128.load(h, 16), high);
      h += stride;
      w += 16;
    } while (w < end);
    v128.store(rest + at, low);
    v128.store(rest + at, high, 16);
  }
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
  const s = f32x4.mul(f32x4.mul(f32x4.pmax(f32x4.sub(total, own), f32x4.splat(0)), exponential), inverse);
  const root = f32x4.sqrt(f32x4.mul(m, s));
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
    const low = ratioOf(v128.load(x), totalLow, ownLow, v128.load(noise), v128.load(noise, 16));
    const high = ratioOf(v128.load(x, 16), totalHigh, ownHigh, v128.load(noise, 32), v128.load(noise, 48));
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
    fillPolar(lanes, staging, normals, width);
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
