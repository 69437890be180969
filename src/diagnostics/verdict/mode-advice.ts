// What to try about modes. Chains that agree are no evidence of one mode, so no sampler is named for agreeing.
import { MIN_ROUND_TRIPS } from '../modes/weighed.js';
import { MAX_PROBABILITY_ERROR } from '../modes/weights.js';
import type { RunSummary, SamplerSummary } from '../summary-types.js';
import { fewestRoundTrips } from './mode-phrases.js';
import { modesThatMatter, unsampledThatMatter } from './mode-rules.js';
import { commandOn, roundUp, suggest } from './suggestions.js';

/** Weighing needs the model's density, as tempering does. */
export const hasDensity = ({ availableSamplers }: RunSummary): boolean => availableSamplers.includes('tempered');

export function weighCommand(run: RunSummary, { sampler }: SamplerSummary, ...flags: string[]): string {
  return commandOn(run, 'weigh', ...(run.samplers.length > 1 ? ['--sampler', sampler] : []), ...flags);
}

/** With more parameters than this, tempered chains make no round trips in a run of any usual length. */
const MOST_PARAMETERS_TO_TEMPER = 200;

function temperedFlag(run: RunSummary, { tempering, parameters }: SamplerSummary): string | false {
  return hasDensity(run) && !tempering && parameters.length <= MOST_PARAMETERS_TO_TEMPER && '--sampler tempered';
}

function autoFlag(run: RunSummary, { search }: SamplerSummary): string | false {
  const canPlace = search !== null && !run.samplers.some(({ sampler }) => sampler === 'auto');
  return canPlace && '--sampler auto (it starts chains in each mode)';
}

function longer(run: RunSummary, { draws }: SamplerSummary, factor: number): string {
  return commandOn(run, 'resume', '--draws', String(roundUp(Math.max(2, factor) * draws)));
}

/** With a search, chains are started in each mode. Without one they fall at random, so many more are needed. */
export function adviseMoreChains(run: RunSummary, sampler: SamplerSummary): string {
  const modes = modesThatMatter(sampler).length + unsampledThatMatter(sampler).length;
  if (sampler.tempering) return suggest([longer(run, sampler, 4), `--chains ${2 * sampler.chains}`]);
  const isPlaced = sampler.search && sampler.sampler === 'auto';
  const missed = unsampledThatMatter(sampler);
  // There were chains for every mode, so they have left these. More would leave too, and only weighing can decide.
  const wereLeft = isPlaced && missed.length > 0 && sampler.chains >= 2 * modes;
  if (wereLeft && missed.some(({ probabilityError }) => (probabilityError ?? 1) > MAX_PROBABILITY_ERROR)) {
    const effort = String(Math.ceil(4 * (sampler.weighing?.effort ?? 0.25)));
    return suggest([`${weighCommand(run, sampler, '--effort', effort)} to see whether they matter`]);
  }
  const chains = isPlaced ? Math.max(2 * modes, sampler.chains + 2) : 4 * Math.max(modes, sampler.chains);
  const auto = autoFlag(run, sampler);
  return suggest([auto, `${auto ? '' : 'a new run with '}--chains ${chains}`, temperedFlag(run, sampler)]);
}

export function adviseOnUnweighed(run: RunSummary, sampler: SamplerSummary, moreWarmup: string): string {
  // Without components to permute, Gibbs chains that stay apart are most often just stuck.
  const isStuck = run.rank === null && sampler.sampler === 'gibbs' && run.availableSamplers.includes('sada');
  return suggest([
    isStuck && '--sampler sada',
    hasDensity(run) && `${weighCommand(run, sampler)} for their probabilities`,
    sampler.rank && `a run with --rank ${sampler.rank.estimate} (its prior differs, but its modes can be weighed)`,
    temperedFlag(run, sampler),
    sampler.modes.every(({ converged }) => !converged) && moreWarmup,
    sampler.modes.some(({ chains }) => chains.length === 1) && `--chains ${4 * sampler.chains}`,
    !hasDensity(run) && '--mode N to use one mode at a time',
  ]);
}

export function adviseOnUndecided(run: RunSummary, sampler: SamplerSummary): string {
  const effort = sampler.weighing?.effort;
  if (effort)
    return suggest([
      unsampledThatMatter(sampler).length > 0 && autoFlag(run, sampler),
      weighCommand(run, sampler, '--effort', String(Math.ceil(4 * effort))),
      temperedFlag(run, sampler),
    ]);
  const error = Math.max(...sampler.modes.map(({ probabilityError }) => probabilityError ?? 0));
  return suggest([longer(run, sampler, 1.5 * (error / MAX_PROBABILITY_ERROR) ** 2), weighCommand(run, sampler)]);
}

/** The search has a share of every chain's warm-up, and too high a rank makes many optima. */
export function adviseOnSearch(run: RunSummary, { warmup }: SamplerSummary): string {
  return suggest([
    `a new run with --warmup ${roundUp(4 * (warmup ?? 0))} for a longer search`,
    (run.rank ?? 1) > 2 && 'a lower --rank',
  ]);
}

export function adviseOnRoundTrips(run: RunSummary, sampler: SamplerSummary): string {
  const fewest = sampler.tempering ? fewestRoundTrips(sampler.tempering) : 0;
  return suggest([
    longer(run, sampler, (2 * MIN_ROUND_TRIPS) / Math.max(1, fewest)),
    `${weighCommand(run, sampler)} to weigh the modes found so far`,
  ]);
}
