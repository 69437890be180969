// Reversible jumps (Green 1995): a new smallest component is born, or the smallest dies. Its shapes, pattern and activation
// come from the prior, so only its size and the likelihood enter the ratio. The other moves then let it grow or shrink.
import type { Prior } from '../../../chain/model.js';
import type { Random } from '../../../numerics/random.js';
import { logGamma } from '../../../numerics/scalar.js';
import { entryOf, multiply, positive, totalOf } from '../factors.js';
import type { LearnedRates } from '../priors/learned-rates.js';
import { noiseAt } from '../problem.js';
import type { FixedRank } from './fixed-rank.js';
import { drawShape, FACTOR_NAMES } from './shapes.js';

/** A newborn's log size lies below the smallest component's by an exponential gap of this mean. */
const MEAN_GAP = 3;

export const lowestRank = (prior: Prior): number => prior['rank.min'] ?? 1;

/** Poisson, apart from a constant. */
export const logRankPrior = (prior: Prior, rank: number): number =>
  rank * Math.log(prior['rank.mean']) - logGamma(rank + 1);

const patternTotals = ({ draw, factors }: FixedRank): Float64Array => (factors.w.learned as LearnedRates).sum(draw);

/** Copies a draw between neighboring ranks. Component `extra` of the larger has no partner. */
export function copyOthers(from: FixedRank, to: FixedRank, extra: number): void {
  const grows = to.factors.rank > from.factors.rank;
  for (const name of FACTOR_NAMES) {
    const [source, target] = [from.factors[name], to.factors[name]];
    for (let k = 0; k < Math.min(from.factors.rank, to.factors.rank); k++) {
      const [a, b] = grows ? [k, k + Number(k >= extra)] : [k + Number(k >= extra), k];
      target.powers[b] = source.powers[a];
      for (let i = 0; i < source.length; i++) to.draw[entryOf(target, b, i)] = from.draw[entryOf(source, a, i)];
    }
  }
  if (to.posterior.inferredNoise) to.draw[noiseAt(to.posterior.data)] = from.draw[noiseAt(from.posterior.data)];
}

/** The log ratio of the birth of component k of `larger`, the likelihood aside. The rank's factorial cancels the choice of k. */
function logBirthRatio(smaller: FixedRank, larger: FixedRank, k: number): number {
  const size = patternTotals(larger)[k];
  const gap = Math.log(Math.min(...patternTotals(smaller)) / size);
  const ofSize = (larger.factors.w.learned as LearnedRates).priors[k].logDensityOfLog(size);
  return Math.log(smaller.posterior.prior['rank.mean']) + ofSize + Math.log(MEAN_GAP) + gap / MEAN_GAP;
}

/** Writes the draw of `from` into `to` with a new component k, and returns the log ratio without the likelihood. */
export function proposeBirth(from: FixedRank, to: FixedRank, k: number, random: Random): number {
  const { w, h } = to.factors;
  const size = Math.min(...patternTotals(from)) * Math.exp(-MEAN_GAP * random.exponential());
  const rates = (from.factors.h.learned as LearnedRates).draw(from.draw, random);
  copyOthers(from, to, k);
  for (const name of FACTOR_NAMES) to.factors[name].powers[k] = drawShape(from.posterior.prior, name, random);
  for (let n = 0; n < h.length; n++) to.draw[entryOf(h, k, n)] = positive(random.gamma(h.powers[k], rates[n]));
  for (let f = 0; f < w.length; f++) to.draw[entryOf(w, k, f)] = random.gamma(w.powers[k]);
  multiply(to.draw, w, k, size / totalOf(to.draw, w, k));
  return logBirthRatio(from, to, k);
}

/** The reverse, for the smallest component, which is `k`. */
export function proposeDeath(from: FixedRank, to: FixedRank): { k: number; logRatio: number } {
  const totals = patternTotals(from);
  const k = totals.indexOf(Math.min(...totals));
  copyOthers(from, to, k);
  return { k, logRatio: -logBirthRatio(to, from, k) };
}
