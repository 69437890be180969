// Updates (s_k, v_k) when everything else gives s_k the Gaussian likelihood exp(−precision·s²/2 + pull·s).
// Alternating their conditionals crawls between a coefficient's spike at zero and its slab; these jumps do not.
import { gamma, normal } from '../../../../numerics/assembly/continuous';
import { uniform } from '../../../../numerics/assembly/generator';
import { logGamma } from '../../../../numerics/assembly/special';
import { drawVariance } from '../conditionals';
import { alpha, beta, bounded } from '../memory';

/** The v_k that goes with the coefficient that `drawPair` returned. */
export let pairedVariance: f64 = 0;

/** The Student t density at zero, for β = 1. */
let peak: f64 = 0;

export function preparePairs(): void {
  peak = Math.exp(logGamma(alpha + 0.5) - logGamma(alpha)) / Math.sqrt(2 * Math.PI);
}

// @inline
function priorVariance(): f64 {
  if (alpha !== 0.5) return bounded(beta() / gamma(alpha));
  const z = normal();
  return bounded((2 * beta()) / (z * z));
}

/** Whether bound < exp(x), mostly without the exponential. */
// @inline
function belowExp(bound: f64, x: f64): bool {
  return bound < 1 + x || ((x > 0 || bound * (1 - x + 0.5 * x * x) < 1) && bound < Math.exp(x));
}

/** Metropolis on v_k with s_k integrated out, proposing from the prior; then s_k given v_k. */
function jumpFromPrior(variance: f64, precision: f64, pull: f64): f64 {
  const proposal = priorVariance();
  const kept = 1 / (1 + variance * precision);
  const keptThen = 1 / (1 + proposal * precision);
  const u = uniform();
  const accepted = belowExp(
    u * u * kept * (1 + proposal * precision),
    pull * pull * (proposal * keptThen - variance * kept),
  );
  pairedVariance = accepted ? proposal : variance;
  const spread = accepted ? proposal * keptThen : variance * kept;
  return spread * pull + Math.sqrt(spread) * normal();
}

/** The proposal's density over the target's: (t + n)/(t·n), for the prior t and the normalised likelihood n. */
// @inline
function inverseWeight(s: f64, centre: f64, precision: f64, ofPrior: f64, ofData: f64): f64 {
  const base = 1 + (0.5 * s * s) / beta();
  const tail = alpha === 0.5 ? base : Math.exp((alpha + 0.5) * Math.log(base));
  return ofPrior * tail + ofData * Math.exp(0.5 * precision * (s - centre) * (s - centre));
}

/** Metropolis on s_k with v_k integrated out, proposing from the prior or from the likelihood with equal odds. */
function jumpBetweenModes(coefficient: f64, precision: f64, pull: f64): f64 {
  const sd = 1 / Math.sqrt(precision);
  const centre = pull * sd * sd;
  const ofPrior = Math.sqrt(beta()) / peak;
  const ofData = Math.sqrt(2 * Math.PI) * sd;
  const proposal = uniform() < 0.5 ? centre + sd * normal() : Math.sqrt(priorVariance()) * normal();
  const before = inverseWeight(coefficient, centre, precision, ofPrior, ofData);
  return uniform() * inverseWeight(proposal, centre, precision, ofPrior, ofData) < before ? proposal : coefficient;
}

/** `coefficient` must be a draw given `variance`. The choice of move depends on neither, which keeps it exact. */
export function drawPair(coefficient: f64, variance: f64, precision: f64, pull: f64): f64 {
  const sharpness = precision * beta();
  if (sharpness < alpha && pull * pull <= 4 * precision) return jumpFromPrior(variance, precision, pull);
  let drawn: f64;
  if (sharpness < alpha) {
    drawn = jumpBetweenModes(coefficient, precision, pull);
  } else {
    const spread = variance / (1 + variance * precision);
    drawn = spread * pull + Math.sqrt(spread) * normal();
  }
  pairedVariance = drawVariance(drawn);
  return drawn;
}
