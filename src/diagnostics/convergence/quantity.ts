// The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), as R's posterior package computes them.

import { sortedQuantile } from '../statistics/quantiles.js';
import { loadNormalScores } from './normal-scores.js';
import { SplitChains } from './split-chains.js';
import { type Workspace, workspace } from './workspace.js';

/** NaN where undefined: for too few draws, for constant draws, and for draws that are not all finite. */
export interface QuantitySummary {
  mean: number;
  sd: number;
  q5: number;
  median: number;
  q95: number;
  mcseMean: number;
  rhat: number;
  essBulk: number;
  essTail: number;
}

const UNDEFINED: QuantitySummary = {
  mean: Number.NaN,
  sd: Number.NaN,
  q5: Number.NaN,
  median: Number.NaN,
  q95: Number.NaN,
  mcseMean: Number.NaN,
  rhat: Number.NaN,
  essBulk: Number.NaN,
  essTail: Number.NaN,
};

/** R-hat needs two draws in each half of a chain. */
const MIN_DRAWS_FOR_RHAT = 4;
/** ESS needs three. */
export const MIN_DRAWS_FOR_ESS = 6;

/** Sorts the workspace's values, and writes their moments and quantiles. */
function describe({ run, arrays }: Workspace, count: number, summary: QuantitySummary): void {
  const { values, records, spare, centered, lagSums } = arrays;
  summary.mean = run.center(values.byteOffset, count, centered.byteOffset);
  run.lagProducts(centered.byteOffset, 1, count, 0, 0, lagSums.byteOffset);
  summary.sd = Math.sqrt(lagSums[0] / (count - 1));
  run.sortValues(values.byteOffset, count, records.byteOffset, spare.byteOffset);
  summary.q5 = sortedQuantile(records, 0.05, count, 2);
  summary.median = sortedQuantile(records, 0.5, count, 2);
  summary.q95 = sortedQuantile(records, 0.95, count, 2);
}

function diagnose(space: Workspace, chains: number, draws: number, summary: QuantitySummary): void {
  const { run } = space;
  const { values, records, spare, series } = space.arrays;
  const count = chains * draws;
  const ranked = count - chains * (draws % 2);
  const scores = loadNormalScores(space, ranked);
  const normalized = (sorted: Float64Array): SplitChains => {
    run.scoreRanks(sorted.byteOffset, ranked, scores, series.byteOffset);
    return new SplitChains(space, series, chains, draws);
  };
  const essBelow = (limit: number): number => {
    run.indicate(values.byteOffset, count, limit, series.byteOffset);
    return new SplitChains(space, series, chains, draws).ess();
  };

  if (ranked < count) run.dropMiddles(records.byteOffset, count, draws);
  const bulk = normalized(records);
  const bulkRhat = bulk.rhat();
  summary.essBulk = bulk.ess();
  run.fold(records.byteOffset, ranked, summary.median, spare.byteOffset);
  summary.rhat = Math.max(bulkRhat, normalized(spare).rhat());
  summary.essTail = Math.min(essBelow(summary.q5), essBelow(summary.q95));
  summary.mcseMean = summary.sd / Math.sqrt(new SplitChains(space, values, chains, draws).ess());
}

/** Everything about one quantity from a single sort. The chains have one length. */
export function summarizeQuantity(chains: ArrayLike<number>[]): QuantitySummary {
  const summary = { ...UNDEFINED };
  const draws = chains[0]?.length ?? 0;
  if (chains.some((chain) => chain.length !== draws)) throw new RangeError('The chains must have one length');
  if (draws === 0) return summary;
  const count = chains.length * draws;
  const space = workspace(chains.length, draws);
  const { values } = space.arrays;
  for (let chain = 0; chain < chains.length; chain++) values.set(chains[chain], chain * draws);

  const magnitude = space.run.magnitude(values.byteOffset, count);
  if (!Number.isFinite(magnitude)) return summary;
  // A power of two changes no digit, and keeps squares from overflowing or vanishing.
  const unit = magnitude > 1e100 ? 2 ** 600 : magnitude < 1e-100 ? 2 ** -600 : 1;
  if (unit !== 1) space.run.rescale(values.byteOffset, count, 1 / unit);

  describe(space, count, summary);
  if (draws >= MIN_DRAWS_FOR_RHAT && summary.sd > 0) diagnose(space, chains.length, draws, summary);
  if (unit !== 1) for (const key of ['mean', 'sd', 'q5', 'median', 'q95', 'mcseMean'] as const) summary[key] *= unit;
  return summary;
}

/** Returns the rank-normalized split R-hat, the larger of its bulk and folded forms; NaN if it is undefined. */
export function rhat(chains: ArrayLike<number>[]): number {
  return summarizeQuantity(chains).rhat;
}

/** Returns the bulk effective sample size of one quantity, given its draws in each chain; NaN if it is undefined. */
export function essBulk(chains: ArrayLike<number>[]): number {
  return summarizeQuantity(chains).essBulk;
}

/** Returns the lesser effective sample size of the 5% and 95% quantiles; NaN if it is undefined. */
export function essTail(chains: ArrayLike<number>[]): number {
  return summarizeQuantity(chains).essTail;
}

/** Returns the Monte Carlo standard error of the mean; NaN if it is undefined. */
export function mcseMean(chains: ArrayLike<number>[]): number {
  return summarizeQuantity(chains).mcseMean;
}
