import { nextBits, uniform, unitInterval } from './generator';

// The ziggurat of Marsaglia and Tsang (2000): 256 layers of equal area under the half-normal density.
const TAIL_START: f64 = 3.654152885361009;
const LAYER_AREA: f64 = 0.004928673233974655;
const EDGES: usize = memory.data(257 * 8, 16);
const HEIGHTS: usize = memory.data(257 * 8, 16);

function buildZiggurat(): void {
  let edge = TAIL_START;
  let height = Math.exp(-0.5 * edge * edge);
  store<f64>(EDGES, LAYER_AREA / height);
  for (let layer: usize = 1; layer < 256; layer++) {
    store<f64>(EDGES + (layer << 3), edge);
    store<f64>(HEIGHTS + (layer << 3), height);
    height += LAYER_AREA / edge;
    edge = Math.sqrt(-2 * Math.log(height));
  }
  store<f64>(HEIGHTS + 256 * 8, 1);
}
buildZiggurat();

export function exponential(): f64 {
  return -Math.log(uniform());
}

/** How far a standard normal lies beyond `bound` ≥ 0, given that it does (Robert 1995). */
function normalExcess(bound: f64): f64 {
  const offset = 2 / (bound + Math.hypot(bound, 2));
  let excess: f64;
  do {
    excess = exponential() / (bound + offset);
  } while (2 * exponential() < (excess - offset) * (excess - offset));
  return excess;
}

function normalBeyondCore(layer: usize, x: f64): f64 {
  if (layer === 0) return copysign<f64>(TAIL_START + normalExcess(TAIL_START), x);
  const low = load<f64>(HEIGHTS + layer);
  const height = low + uniform() * (load<f64>(HEIGHTS + layer, 8) - low);
  return height < Math.exp(-0.5 * x * x) ? x : normal();
}

export function normal(): f64 {
  const bits = nextBits();
  const layer = usize(bits & 255) << 3;
  const x = (2 * unitInterval(bits) - 1) * load<f64>(EDGES + layer);
  return abs<f64>(x) < load<f64>(EDGES + layer, 8) ? x : normalBeyondCore(layer, x);
}

/** A normal restricted to positive values. Far in the tail it is drawn as an excess, so that no digit cancels. */
export function positiveNormal(mean: f64, sd: f64): f64 {
  if (mean < 0) return sd * normalExcess(-mean / sd);
  let x: f64;
  do {
    x = mean + sd * normal();
  } while (x <= 0 && sd > 0);
  return x;
}

/** Marsaglia and Tsang (2000), for shape ≥ 1. */
function gammaAboveOne(shape: f64): f64 {
  const d = shape - 1.0 / 3.0;
  const c = 1 / Math.sqrt(9 * d);
  while (true) {
    const z = normal();
    const step = c * z;
    if (step <= -1) continue;
    const cube = (1 + step) * (1 + step) * (1 + step);
    const u = uniform();
    if (u < 1 - 0.0331 * z * z * z * z) return d * cube;
    // 1 − cube + log cube, expanded so that it keeps its digits at large shapes.
    const gap = 3 * (Math.log1p(step) - step) - step * step * (3 + step);
    if (!(Math.log(u) >= 0.5 * z * z + d * gap)) return d * cube;
  }
}

/** Gamma of rate 1. At tiny shapes the true value may underflow; it is then the least normal number, never 0. */
export function gamma(shape: f64): f64 {
  if (shape >= 1) return gammaAboveOne(shape);
  return max<f64>(gammaAboveOne(shape + 1) * Math.exp(-exponential() / shape), f64.MIN_NORMAL_VALUE);
}

/** The logarithm of a Gamma draw, exact at any shape. */
export function logOfGamma(shape: f64): f64 {
  if (shape >= 1) return Math.log(gammaAboveOne(shape));
  return Math.log(gammaAboveOne(shape + 1)) - exponential() / shape;
}
