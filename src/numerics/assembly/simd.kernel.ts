// The vector functions applied to arrays in place, so that they can be tested apart from the sweeps that inline them.
import { exp32, exp64, log32, log64 } from './simd-math';
import { doubledCosines, exponentials, fillBits } from './simd-random';

export { randomState } from './generator';
export { fillNormals, seedLanes } from './simd-random';

export function applyLog32(array: usize, bytes: usize): void {
  for (let at = array; at < array + bytes; at += 16) v128.store(at, log32(v128.load(at)));
}

export function applyLog64(array: usize, bytes: usize): void {
  for (let at = array; at < array + bytes; at += 16) v128.store(at, log64(v128.load(at)));
}

export function applyExp32(array: usize, bytes: usize): void {
  for (let at = array; at < array + bytes; at += 16) v128.store(at, exp32(v128.load(at)));
}

export function applyExp64(array: usize, bytes: usize): void {
  for (let at = array; at < array + bytes; at += 16) v128.store(at, exp64(v128.load(at)));
}

/** `count` exponentials, and then `count` draws of 2 cos θ. */
export function fillPolar(lanes: usize, bits: usize, into: usize, count: usize): void {
  fillBits(lanes, bits, count);
  const half = count << 2;
  for (let at: usize = 0; at < half; at += 16) {
    v128.store(into + at, exponentials(v128.load(bits + at), 1));
    v128.store(into + half + at, doubledCosines(v128.load16x4_s(bits + half + (at >> 1))));
  }
}
