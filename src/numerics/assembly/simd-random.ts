// Four xoshiro128+ generators (Blackman and Vigna 2021) side by side, and single-precision noise made from their bits.
// A point of the plane costs 48 bits: 32 for its squared radius (an exponential, at most 21.5), and 16 for its
// angle. The angles are midpoints of equal arcs, so trigonometric moments up to order 65,535 are exact.
import { nextBits } from './generator';
import { finishLog32, horner32, logOffset32, logRatio32 } from './simd-math';

/** Fills the 64 bytes of a vector generator's state from the scalar generator. */
export function seedLanes(lanes: usize): void {
  for (let at: usize = 0; at < 64; at += 8) store<u64>(lanes + at, nextBits());
}

// @inline
function rotated(words: v128): v128 {
  return v128.or(i32x4.shl(words, 11), i32x4.shr_u(words, 21));
}

/**
 * Draws `points` points, a multiple of 4, into 10·points + 8 bytes: half-taken logarithms, and then angles, whose address
 * it returns. The generator fills the wait for each division, and a whole logarithm would be too long a chain to overlap.
 */
function stagePoints(lanes: usize, staging: usize, points: usize): usize {
  let a = v128.load(lanes);
  let b = v128.load(lanes, 16);
  let c = v128.load(lanes, 32);
  let d = v128.load(lanes, 48);
  let at = staging;
  const angles = staging + 8 * points;
  const end = angles + 2 * points;
  do {
    const odd = v128.or(i32x4.shr_u(i32x4.add(a, d), 1), i32x4.splat(1));
    const offset = logOffset32(f32x4.convert_i32x4_s(odd), 31);
    v128.store(at, offset);
    v128.store(at, logRatio32(offset), 16);
    const ac = v128.xor(a, c);
    const bd = v128.xor(b, d);
    a = v128.xor(a, bd);
    c = v128.xor(ac, i32x4.shl(b, 9));
    b = v128.xor(b, ac);
    d = rotated(bd);
    at += 32;
  } while (at < angles);
  // The step is spelt out again because a function could not hand four vectors back in registers.
  do {
    v128.store(at, i32x4.add(a, d));
    const ac = v128.xor(a, c);
    const bd = v128.xor(b, d);
    a = v128.xor(a, bd);
    c = v128.xor(ac, i32x4.shl(b, 9));
    b = v128.xor(b, ac);
    d = rotated(bd);
    at += 16;
  } while (at < end);
  v128.store(lanes, a);
  v128.store(lanes, b, 16);
  v128.store(lanes, c, 32);
  v128.store(lanes, d, 48);
  return angles;
}

// @inline
function exponentials(staged: usize, mean: f32): v128 {
  return finishLog32(v128.load(staged), v128.load(staged, 16), -mean);
}

/** Four angles, uniform on (−π/2, π/2) in units of `ARC`. The lowest of their 16 bits is left for the half of the circle. */
// @inline
function centred(angles: v128): v128 {
  return f32x4.convert_i32x4_s(v128.or(angles, i32x4.splat(1)));
}

// Least squares at Chebyshev points, good to 6e-7. The coefficients are for angles in quarter turns, of which ARC is one step.
const ARC: f32 = 1.0 / 32768;
const ARC2: f32 = ARC * ARC;

// @inline
function sine(t: v128, size: f32): v128 {
  const z = f32x4.mul(t, t);
  const unit = size * ARC;
  const high = horner32(f32x4.splat(-4.3328817e-3 * unit * ARC2 * ARC2 * ARC2), z, 7.9433971e-2 * unit * ARC2 * ARC2);
  return f32x4.mul(t, horner32(horner32(high, z, -0.64589266 * unit * ARC2), z, 1.570791 * unit));
}

// @inline
function cosine(t: v128): v128 {
  const z = f32x4.mul(f32x4.mul(t, t), f32x4.splat(ARC2));
  const high = horner32(horner32(f32x4.splat(8.5816254e-4), z, -2.0810571e-2), z, 0.25365071);
  return horner32(horner32(high, z, -1.2336982), z, 0.99999995);
}

/** For every 4 of `points` points, 4 standard exponentials and then 4 draws of 2 cos θ, for θ uniform on the circle. */
export function fillPolar(lanes: usize, staging: usize, into: usize, points: usize): void {
  let angles = stagePoints(lanes, staging, points);
  const end = into + 8 * points;
  do {
    v128.store(into, exponentials(staging, 1));
    v128.store(into, sine(centred(v128.load16x4_s(angles)), 2), 16);
    staging += 32;
    angles += 8;
    into += 32;
  } while (into < end);
}

/** `count` normals of mean 0, by Box and Muller, from count/2 points; `count` is a multiple of 8. */
export function fillNormals(lanes: usize, staging: usize, into: usize, count: usize, variance: f32): void {
  let angles = stagePoints(lanes, staging, count >> 1);
  const end = into + 4 * count;
  do {
    const radius = f32x4.sqrt(exponentials(staging, 2 * variance));
    const bits = v128.load16x4_s(angles);
    const t = centred(bits);
    v128.store(into, f32x4.mul(radius, sine(t, 1)));
    v128.store(into, v128.xor(f32x4.mul(radius, cosine(t)), i32x4.shl(bits, 31)), 16);
    staging += 32;
    angles += 8;
    into += 32;
  } while (into < end);
}
