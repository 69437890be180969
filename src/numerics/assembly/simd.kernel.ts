// The vector functions applied to arrays in place, so that they can be tested apart from the sweeps that inline them.
import { exp32, exp64, log32, log64 } from './simd-math';

export { randomState } from './generator';
export { fillNormals, fillPolar, seedLanes } from './simd-random';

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
