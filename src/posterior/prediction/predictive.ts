import type { DrawSource } from '../../data/draws.js';
import { mean, variance } from '../../diagnostics/statistics/moments.js';
import { sortedQuantile } from '../../diagnostics/statistics/quantiles.js';
import { spacedCount, spacedDraws } from '../spaced-draws.js';
import type { Predictor } from './predictors.js';

export interface PredictiveSummary {
  /** The posterior mean of the expectation, which is also the predictive mean. */
  mean: number;
  /** The standard deviation of a new observation, noise included. `low`, `median` and `high` are its quantiles. */
  sd: number;
  low: number;
  median: number;
  high: number;
  /**
   * With `meanHigh`, the credible interval of the expectation alone. NaN if the model does not state its expectation.
   */
  meanLow: number;
  meanHigh: number;
}

/** The draws used fall from `max` to `min` as the targets grow. A mean with heavy tails needs all that there are. */
const DRAWS = { min: 4000, max: 40_000, timesTargets: 4e6 };
/** A short run observes each draw several times, so that the noise at least is well explored. */
const MIN_OBSERVATIONS = 2000;
/** The numbers held at once (64 MB), twice over. */
const BATCH_NUMBERS = 2 ** 23;

function describe(means: Float64Array, observations: Float64Array, level: number): PredictiveSummary {
  const [below, above] = [(1 - level) / 2, (1 + level) / 2];
  means.sort();
  observations.sort();
  return {
    mean: mean(Number.isNaN(means[0]) ? observations : means),
    sd: Math.sqrt(variance(observations)),
    low: sortedQuantile(observations, below),
    median: sortedQuantile(observations, 0.5),
    high: sortedQuantile(observations, above),
    meanLow: sortedQuantile(means, below),
    meanHigh: sortedQuantile(means, above),
  };
}

/** Each target's posterior predictive distribution, by simulation. The draws are read again for each batch of targets. */
export function* summarizePredictive(
  source: DrawSource,
  { expect, observe }: Predictor,
  targets: number[],
  level: number,
): Generator<PredictiveSummary> {
  const draws = spacedCount(
    source,
    Math.max(DRAWS.min, Math.min(DRAWS.max, Math.floor(DRAWS.timesTargets / targets.length))),
  );
  const repeats = Math.ceil(MIN_OBSERVATIONS / draws);
  const each = draws * repeats;
  const batchLength = Math.min(targets.length, Math.floor(BATCH_NUMBERS / each));
  const [means, observations] = [new Float64Array(batchLength * draws), new Float64Array(batchLength * each)];
  for (let first = 0; first < targets.length; first += batchLength) {
    const batch = targets.slice(first, first + batchLength);
    let index = 0;
    for (const draw of spacedDraws(source, draws)) {
      for (let at = 0; at < batch.length; at++) {
        const place = at * draws + index;
        means[place] = expect?.(draw, batch[at]) ?? Number.NaN;
        for (let again = 0; again < repeats; again++)
          observations[place * repeats + again] = observe(draw, means[place], batch[at], again);
      }
      index++;
    }
    for (let at = 0; at < batch.length; at++) {
      yield describe(
        means.subarray(at * draws, (at + 1) * draws),
        observations.subarray(at * each, (at + 1) * each),
        level,
      );
    }
  }
}
