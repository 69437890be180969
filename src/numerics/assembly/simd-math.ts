// Elementary functions of whole vectors, without a branch or a table, so that every machine gets the same bits.
// Call them from do-while loops: V8 hoists vector constants only out of a loop that is sure to run once.

/** a·b + c, rounded twice. */
// @inline
export function mulAdd32(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

// @inline
export function mulAdd64(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** One step of Horner's rule: sum·x + coefficient. */
// @inline
export function horner32(sum: v128, x: v128, coefficient: f32): v128 {
  return mulAdd32(sum, x, f32x4.splat(coefficient));
}

// @inline
function horner64(sum: v128, x: v128, coefficient: f64): v128 {
  return mulAdd64(sum, x, f64x2.splat(coefficient));
}

// @inline
export function sumLanes32(x: v128): f64 {
  return sumLanes64(f64x2.add(f64x2.promote_low_f32x4(x), f64x2.promote_low_f32x4(i64x2.shuffle(x, x, 1, 1))));
}

// @inline
export function sumLanes64(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}

// A logarithm in three steps, which a loop may take apart. With x = 2^e·m and m between √½ and √2,
// log x = e·log 2 + 2 atanh((m − 1)/(m + 1)).

/** The e of x / 2^shift, above the bits that give m. */
// @inline
export function logOffset32(x: v128, shift: i32): v128 {
  return i32x4.sub(x, i32x4.splat(0x3f3504f3 + (shift << 23)));
}

// @inline
export function logRatio32(offset: v128): v128 {
  const m = i32x4.add(v128.and(offset, i32x4.splat(0x007fffff)), i32x4.splat(0x3f3504f3));
  return f32x4.div(f32x4.sub(m, f32x4.splat(1)), f32x4.add(m, f32x4.splat(1)));
}

/** `size` times the logarithm; it costs nothing in a loop. */
// @inline
export function finishLog32(offset: v128, ratio: v128, size: f32): v128 {
  const exponent = f32x4.convert_i32x4_s(i32x4.shr_s(offset, 23));
  const z = f32x4.mul(ratio, ratio);
  const series = horner32(horner32(f32x4.splat(size * 0.4129619), z, size * 0.66652229), z, size * 2.0000002);
  return mulAdd32(exponent, f32x4.splat(size * Mathf.LN2), f32x4.mul(ratio, series));
}

/** The logarithms of four positive normal numbers, to 4e-7 relative. */
// @inline
export function log32(x: v128): v128 {
  const offset = logOffset32(x, 0);
  return finishLog32(offset, logRatio32(offset), 1);
}

/** The logarithms of two positive normal numbers, to 1e-15 relative. */
// @inline
export function log64(x: v128): v128 {
  const offset = i64x2.add(x, i64x2.splat(0x3ff0000000000000 - 0x3fe6a09e00000000));
  // The biased exponent becomes the low bits of 2^52: there is no conversion from 64-bit lanes.
  const biased = v128.or(i64x2.shr_u(offset, 52), i64x2.splat(0x4330000000000000));
  const exponent = f64x2.sub(biased, f64x2.splat(4503599627370496.0 + 1023));
  const m = i64x2.add(v128.and(offset, i64x2.splat(0x000fffffffffffff)), i64x2.splat(0x3fe6a09e00000000));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const z = f64x2.mul(s, s);
  let series = horner64(horner64(f64x2.splat(2.0 / 19), z, 2.0 / 17), z, 2.0 / 15);
  series = horner64(horner64(horner64(series, z, 2.0 / 13), z, 2.0 / 11), z, 2.0 / 9);
  series = horner64(horner64(horner64(horner64(series, z, 2.0 / 7), z, 2.0 / 5), z, 2.0 / 3), z, 2);
  return mulAdd64(exponent, f64x2.splat(Math.LN2), f64x2.mul(s, series));
}

/** exp of four numbers, to 4e-7 relative. Arguments are held within ±87, so the result is a normal number. */
// @inline
export function exp32(x: v128): v128 {
  const held = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-87)), f32x4.splat(87));
  // Adding 1.5·2^23 rounds to a whole number and leaves it in the low bits.
  const rounded = horner32(held, f32x4.splat(Mathf.LOG2E), 12582912);
  const n = f32x4.sub(rounded, f32x4.splat(12582912));
  const r = mulAdd32(n, f32x4.splat(2.1219444e-4), mulAdd32(n, f32x4.splat(-0.693359375), held));
  let series = horner32(horner32(horner32(f32x4.splat(1.0 / 720), r, 1.0 / 120), r, 1.0 / 24), r, 1.0 / 6);
  series = horner32(horner32(horner32(series, r, 0.5), r, 1), r, 1);
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

/** exp of two numbers, to 1e-15 relative. Arguments are held within ±708, so the result is a normal number. */
// @inline
export function exp64(x: v128): v128 {
  const held = f64x2.pmin(f64x2.pmax(x, f64x2.splat(-708)), f64x2.splat(708));
  const rounded = horner64(held, f64x2.splat(Math.LOG2E), 6755399441055744.0);
  const n = f64x2.sub(rounded, f64x2.splat(6755399441055744.0));
  const r = mulAdd64(n, f64x2.splat(-1.9082149292705877e-10), mulAdd64(n, f64x2.splat(-0.6931471803691238), held));
  let series = horner64(horner64(f64x2.splat(1.0 / 479001600), r, 1.0 / 39916800), r, 1.0 / 3628800);
  series = horner64(horner64(horner64(series, r, 1.0 / 362880), r, 1.0 / 40320), r, 1.0 / 5040);
  series = horner64(horner64(horner64(series, r, 1.0 / 720), r, 1.0 / 120), r, 1.0 / 24);
  series = horner64(horner64(horner64(horner64(series, r, 1.0 / 6), r, 0.5), r, 1), r, 1);
  return i64x2.add(series, i64x2.shl(rounded, 52));
}
