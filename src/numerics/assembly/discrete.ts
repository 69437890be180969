import { uniform } from './generator';
import { logGamma } from './special';

const TABULATED: f64 = 2048;
const LOG_FACTORIALS: usize = memory.data(2048 * 8, 16);

/** log n!, tabulated on first use for small n. */
function logFactorial(n: f64): f64 {
  if (!(n < TABULATED)) return logGamma(n + 1);
  if (n < 2) return 0;
  const entry = LOG_FACTORIALS + (usize(i32(n)) << 3);
  if (load<f64>(entry) === 0) store<f64>(entry, logGamma(n + 1));
  return load<f64>(entry);
}

/** (1 − p)^trials. Squaring is the faster way, and loses at most three digits. */
// @inline
function chanceOfNone(trials: f64, p: f64): f64 {
  if (trials >= 1024) return Math.exp(trials * Math.log1p(-p));
  let result: f64 = 1;
  for (let bits = i32(trials), square = 1 - p; bits > 0; bits >>= 1, square *= square) {
    result *= select<f64>(square, 1, bits & 1);
  }
  return result;
}

/** Walks up the distribution function; for a mean below about 10. */
function binomialByInversion(trials: f64, p: f64): f64 {
  let u = uniform();
  // Bernoulli's inequality settles most draws of a small mean.
  if (u <= 1 - trials * p) return 0;
  const odds = p / (1 - p);
  const first = chanceOfNone(trials, p);
  while (true) {
    let mass = first;
    for (let count: f64 = 0; mass > 0; count += 1) {
      if (!(u > mass)) return count;
      u -= mass;
      mass *= (odds * (trials - count)) / (count + 1);
    }
    // Rounding can leave u above the whole sum; the draw is then repeated.
    u = uniform();
  }
}

/** Hörmann's transformed rejection with squeeze (1993), for p ≤ 1/2 and a mean of at least 10. */
function binomialByRejection(trials: f64, p: f64): f64 {
  const sd = Math.sqrt(trials * p * (1 - p));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const squeeze = 0.92 - 4.2 / b;
  while (true) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - abs<f64>(u);
    const count = floor<f64>(((2 * a) / margin + b) * u + trials * p + 0.5);
    if (count < 0 || count > trials) continue;
    if (margin >= 0.07 && v <= squeeze) return count;
    const mode = floor<f64>((trials + 1) * p);
    const atMode = logFactorial(mode) + logFactorial(trials - mode);
    const logRatio =
      atMode - logFactorial(count) - logFactorial(trials - count) + (count - mode) * Math.log(p / (1 - p));
    if (!(Math.log((v * (2.83 + 5.1 / b) * sd) / (a / (margin * margin) + b)) > logRatio)) return count;
  }
}

/** Exact, at a cost that does not grow with `trials`. */
export function binomial(trials: f64, p: f64): f64 {
  if (!(p > 0 && trials > 0)) return 0;
  if (p > 0.5) return trials - binomial(trials, 1 - p);
  return trials * p < 10 ? binomialByInversion(trials, p) : binomialByRejection(trials, p);
}

/** By a product of uniforms for small means, and by Hörmann's transformed rejection (1993) from 10. */
export function poisson(mean: f64): f64 {
  if (!(mean >= 10)) {
    const limit = Math.exp(-mean);
    let arrivals: f64 = 0;
    for (let product = uniform(); product > limit; product *= uniform()) arrivals += 1;
    return arrivals;
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  while (true) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - abs<f64>(u);
    const count = floor<f64>(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const hat = Math.log((v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b));
    if (!(hat > count * Math.log(mean) - mean - logFactorial(count))) return count;
  }
}
