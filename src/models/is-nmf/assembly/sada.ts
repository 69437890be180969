// 2011, Algorithm 2. `scratch` holds WH less the component visited last.
import { mulAdd32, sumLanes32 } from '../../../numerics/assembly/simd-math';
import { doubledCosines, fillBits, logUniforms } from '../../../numerics/assembly/simd-random';
import { get, rank, width } from '../../nmf/assembly/problem';
import { drawPattern, leastGrowthOfH } from './factors';
import { bits, growth, lanes, normals, power, ratios, rowOf, scaledH, scaledW, scratch, whereObserved } from './work';

/** A difference keeps the rounding error of its terms. Once a component shrinks by more than this, a row is summed anew. */
const LEAST_SAFE_GROWTH: f64 = 1.0 / 16;

/** Row f of WH without component `left`. */
function sumOthers(f: usize, left: usize): void {
  const rest = rowOf(scratch, f);
  const end = rowOf(rest, 1);
  memory.fill(rest, 0, width << 2);
  for (let k: usize = 0; k < rank; k++) {
    if (k === left) continue;
    const w = scaledW(f, k);
    for (let at = rest, h = rowOf(scaledH, k); at < end; at += 32, h += 32) {
      v128.store(at, mulAdd32(w, v128.load(h), v128.load(at)));
      v128.store(at, mulAdd32(w, v128.load(h, 16), v128.load(at, 16)), 16);
    }
  }
}

/** −E and 2 cos θ for a row. A loop of its own keeps its constants, and the next loop's, in registers. */
function drawNoise(): void {
  fillBits(lanes, bits, width);
  const end = rowOf(bits, 1);
  for (let word = bits, to = normals; word < end; word += 16, to += 32) v128.store(to, logUniforms(v128.load(word)));
  for (let angle = end, to = normals, last = rowOf(normals, 2); to < last; angle += 8, to += 32) {
    v128.store(to, doubledCosines(angle), 16);
  }
}

/**
 * c ~ N(g·x, (1 − g)·wh) with g = wh/WH (2011, §5.2). Only |c|² matters, and by symmetry
 * q = m + s + 2√(m·s)·cos θ, where m = g·|x|²/WH and s = (1 − g)·E.
 */
function drawRatios(x: usize, rest: usize, w: v128, h: usize, lastW: v128, lastH: usize): f64 {
  const q = ratios;
  const noise = normals;
  const one = f32x4.splat(1);
  let sum = f32x4.splat(0);
  for (let at: usize = 0, end = width << 2; at < end; at += 16) {
    const total = mulAdd32(lastW, v128.load(lastH + at), v128.load(rest + at));
    const own = f32x4.mul(w, v128.load(h + at));
    v128.store(rest + at, f32x4.sub(total, own));
    const inverse = f32x4.div(one, total);
    const gain = f32x4.mul(own, inverse);
    const cells = v128.load(x + at);
    const m = f32x4.mul(gain, f32x4.mul(cells, inverse));
    const s = f32x4.mul(f32x4.sub(gain, one), v128.load(noise + (at << 1)));
    const root = f32x4.sqrt(f32x4.pmax(f32x4.mul(m, s), f32x4.splat(0)));
    const ratio = whereObserved(mulAdd32(root, v128.load(noise + (at << 1), 16), f32x4.add(m, s)), cells);
    v128.store(q + at, ratio);
    sum = f32x4.add(sum, ratio);
  }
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
