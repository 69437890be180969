import { uniform } from './generator';
import { logGamma } from './special';

/** Walks up the distribution function; for a mean below about 10. */
function binomialByInversion(trials: f64, p: f64): f64 {
  const odds = p / (1 - p);
  const first = Math.exp(trials * Math.log1p(-p));
  while (true) {
    let u = uniform();
    let mass = first;
    // Rounding can leave u above the whole sum; the draw is then repeated.
    for (let count: f64 = 0; mass > 0; count += 1) {
      if (!(u > mass)) return count;
      u -= mass;
      mass *= (odds * (trials - count)) / (count + 1);
    }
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
    const atMode = logGamma(mode + 1) + logGamma(trials - mode + 1);
    const logRatio =
      atMode - logGamma(count + 1) - logGamma(trials - count + 1) + (count - mode) * Math.log(p / (1 - p));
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
    if (!(hat > count * Math.log(mean) - mean - logGamma(count + 1))) return count;
  }
}
