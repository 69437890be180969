// Vectors are pointers to float64. The SIMD routines take lengths that are multiples of 4: callers pad with zeros.

// @inline
export function padded(length: i32): i32 {
  return (length + 3) & ~3;
}

// @inline
export function from(vector: usize, index: i32): usize {
  return vector + (usize(index) << 3);
}

// @inline
export function at(vector: usize, index: i32): f64 {
  return load<f64>(from(vector, index));
}

// @inline
export function put(vector: usize, index: i32, value: f64): void {
  store<f64>(from(vector, index), value);
}

// @inline
export function copy(target: usize, source: usize, length: i32): void {
  for (let offset: usize = 0; offset < usize(length) << 3; offset += 32) {
    v128.store(target + offset, v128.load(source + offset));
    v128.store(target + offset, v128.load(source + offset, 16), 16);
  }
}

// @inline
export function clear(vector: usize, length: i32): void {
  memory.fill(vector, 0, usize(length) << 3);
}

/** sum + a·b in each lane. */
// @inline
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

// @inline
export function total(low: v128, high: v128): f64 {
  const sum = f64x2.add(low, high);
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

// @inline
export function dot(a: usize, b: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  const end = from(a, length);
  for (let left = a, right = b; left < end; left += 32, right += 32) {
    low = plusProduct(low, v128.load(left), v128.load(right));
    high = plusProduct(high, v128.load(left, 16), v128.load(right, 16));
  }
  return total(low, high);
}

/** target += scale · source */
// @inline
export function addScaled(target: usize, source: usize, scale: f64, length: i32): void {
  const factor = f64x2.splat(scale);
  const end = from(target, length);
  for (let to = target, entry = source; to < end; to += 32, entry += 32) {
    v128.store(to, plusProduct(v128.load(to), factor, v128.load(entry)));
    v128.store(to, plusProduct(v128.load(to, 16), factor, v128.load(entry, 16)), 16);
  }
}

/** Σ log x over any length, with few logarithms; each x must lie within 1e±150. */
export function sumOfLogs(vector: usize, length: i32): f64 {
  let sum: f64 = 0;
  let product: f64 = 1;
  for (let index = 0; index < length; index++) {
    product *= at(vector, index);
    if (product > 1e-150 && product < 1e150) continue;
    sum += Math.log(product);
    product = 1;
  }
  return sum + Math.log(product);
}
