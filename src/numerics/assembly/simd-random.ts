// Four xoshiro128+ generators (Blackman and Vigna 2021) side by side, and single-precision noise made from their bits.
// A point of the plane costs 48 bits: 31 for its squared radius (an exponential, at most 21.5), one for a sign, and 16
// for its angle. The angles are midpoints of equal arcs, so trigonometric moments up to order 65,535 are exact.
import { nextBits } from './generator';
import { horner32, scaledLog32 } from './simd-math';

/** Fills the 64 bytes of a vector generator's state from the scalar generator. */
export function seedLanes(lanes: usize): void {
  for (let at: usize = 0; at < 64; at += 8) store<u64>(lanes + at, nextBits());
}

/** Random bits for `points` points, rounded up to 16 bytes: 32-bit radius words first, then 16-bit angles. */
export function fillBits(lanes: usize, bits: usize, points: usize): void {
  let a = v128.load(lanes);
  let b = v128.load(lanes, 16);
  let c = v128.load(lanes, 32);
  let d = v128.load(lanes, 48);
  let at = bits;
  const end = bits + 6 * points;
  do {
    v128.store(at, i32x4.add(a, d));
    const shifted = i32x4.shl(b, 9);
    c = v128.xor(c, a);
    d = v128.xor(d, b);
    b = v128.xor(b, c);
    a = v128.xor(a, d);
    c = v128.xor(c, shifted);
    d = v128.or(i32x4.shl(d, 11), i32x4.shr_u(d, 21));
    at += 16;
  } while (at < end);
  v128.store(lanes, a);
  v128.store(lanes, b, 16);
  v128.store(lanes, c, 32);
  v128.store(lanes, d, 48);
}

/** Four exponentials, from the top 31 bits of four words. */
// @inline
export function exponentials(words: v128, mean: f32): v128 {
  return scaledLog32(f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(words, 1), i32x4.splat(1))), 31, -mean);
}

/** Four 16-bit angles, uniform on (−π/2, π/2) in units of `ARC`. */
// @inline
function centred(angles: v128): v128 {
  return f32x4.add(f32x4.convert_i32x4_s(angles), f32x4.splat(0.5));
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

/** Four draws of 2 cos θ, for θ uniform on the circle. */
// @inline
export function doubledCosines(angles: v128): v128 {
  return sine(centred(angles), 2);
}

/** `count` normals of mean 0, by Box and Muller; `count` is a multiple of 8, and `bits` holds 3·count + 16 bytes. */
export function fillNormals(lanes: usize, bits: usize, into: usize, count: usize, variance: f32): void {
  fillBits(lanes, bits, count >> 1);
  const angles = bits + (count << 1);
  let at: usize = 0;
  do {
    const words = v128.load(bits + at);
    const radius = f32x4.sqrt(exponentials(words, 2 * variance));
    const t = centred(v128.load16x4_s(angles + (at >> 1)));
    v128.store(into + (at << 1), f32x4.mul(radius, sine(t, 1)));
    v128.store(into + (at << 1), v128.xor(f32x4.mul(radius, cosine(t)), i32x4.shl(words, 31)), 16);
    at += 16;
  } while (at < count << 1);
}
