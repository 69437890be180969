// The shapes that `--json` prints and the library returns. An undefined number is null.

import type { ComponentMatch } from './catalog/types.js';
import type { ModeWeight, Search, Tempering, UnsampledMode, Weighing } from './modes/mode-types.js';
import type { RankPosterior } from './rank/types.js';

export interface Targets {
  /** The largest R-hat that counts as converged. */
  rhat: number;
  /** Every bulk and tail ESS must reach this times the number of chains. */
  essPerChain: number;
}

export const DEFAULT_TARGETS: Targets = { rhat: 1.01, essPerChain: 100 };

/** The estimates and diagnostics of one scalar parameter. */
export interface ParameterSummary {
  /** The name with 1-based indices, such as `W[3,1]`. */
  name: string;
  /** The name with the data's labels in place of indices, where there are any. */
  label?: string;
  /** Constant by the model's definition, and so left out of the verdict. */
  fixed?: true;
  /** Under the presence prior, the probability that this exposure is above 0. */
  presence?: number;
  /** Under the presence prior, the counts attributed to this component, or exactly 0 if it is judged absent. */
  estimate?: number;
  /** Set when the exposure is present in under 5% of every chain's draws. It then needs no R-hat or ESS. */
  absent?: true;
  mean: number | null;
  sd: number | null;
  /** The 5% quantile. */
  q5: number | null;
  median: number | null;
  /** The 95% quantile. */
  q95: number | null;
  /** The Monte Carlo standard error of `mean`. */
  mcseMean: number | null;
  rhat: number | null;
  essBulk: number | null;
  essTail: number | null;
}

/** Whether the sampling has converged, with the worst diagnostics over all parameters. */
export interface Convergence {
  converged: boolean;
  maxRhat: number | null;
  minEssBulk: number | null;
  minEssTail: number | null;
}

export interface ComponentSummary {
  /** The component's number, counted from 1. */
  component: number;
  label?: string;
  /**
   * The component's share of the sum of the activations, or of their squares where patterns have unit length. For
   * audio, and under `is-nmf`, it is the share of the data's power.
   */
  share: number | null;
  /** The largest rows of its normalized pattern, by posterior mean. */
  top: { row: number; label?: string; weight: number }[];
  /** Present when there is a catalogue to match. Null for a pattern of zeros. */
  match?: ComponentMatch | null;
}

/** One mode of the posterior, with the diagnostics of the chains in it. */
export interface Mode extends Convergence, ModeWeight {
  /** The chains in this mode. Where chains cross between modes, all that have a draw in it. */
  chains: number[];
  /** The mode's share of the kept draws. This is not its probability unless the sampler is tempered. */
  drawShare: number;
  /** The index in `search.optima` of its highest optimum; null if it contains none. */
  optimum: number | null;
  logDensity: number | null;
  fit: number | null;
  /**
   * Under a learned rank, the usual rank of its chains. If that differs from the first mode's, no estimates are listed.
   */
  rank?: number;
  /** The components that differ from those of the first mode. */
  differingComponents?: number[];
  /** Present for models with components. */
  components?: ComponentSummary[];
  /** Estimates from this mode alone. Present when there are several modes, up to 300,000 entries over all modes. */
  parameters?: ParameterSummary[];
}

export interface ChainSummary {
  /** The chain's number, counted from 1. */
  chain: number;
  mode: number;
  logDensity: number | null;
  /** The mean fit over the second half of the kept draws. */
  fit: number | null;
  drifting: boolean;
  frozen: boolean;
  /** How often the numbering of the components changed within the chain. */
  labelSwitches: number;
}

/** The most important finding about a sampler's chains. docs/diagnostics.md explains each state. */
export type State =
  | 'converged'
  | 'mixing'
  | 'slow'
  | 'drifting'
  | 'several modes'
  | 'rank undecided'
  | 'undecided'
  | 'mode missed'
  | 'search open'
  | 'not crossing'
  | 'frozen'
  | 'undefined'
  | 'one chain'
  | 'too few draws';

/** What the draws of one sampler show. */
export interface DrawsSummary extends Convergence {
  chains: number;
  /** The number of kept draws per chain. */
  draws: number;
  state: State;
  /** The modes, most probable first. Until they are weighed, they are ordered by mean log density. */
  modes: Mode[];
  /** Whether chains move between the modes. A chain's `mode` is then the one that most of its draws are in. */
  crossing: boolean;
  /** The optima that could matter and have no chain. */
  unsampledModes: UnsampledMode[];
  /** Null until the modes are weighed. */
  weighing: Weighing | null;
  /** Null if the run has made no search for modes. */
  search: Search | null;
  /** Null unless the sampler is tempered. */
  tempering: Tempering | null;
  /** The posterior of the rank, if it was learned. */
  rank?: RankPosterior;
  /** The components (1-based) that every mode has. */
  sharedComponents?: number[];
  chainSummaries: ChainSummary[];
  /**
   * With several modes, the estimates are the first mode's, never an average. R-hat and ESS are across all chains, or
   * within that mode once the modes are weighed.
   */
  parameters: ParameterSummary[];
}

/** Predictors of a regression that together hold one effect. */
export interface SelectedGroup {
  /** The members' names, the most likely first. No predictor is in two groups. */
  predictors: string[];
  /** Their 1-based indices in `s`. */
  columns: number[];
  /** The share of draws in which the effect is at least one standard error and at least half of its posterior mean. */
  probability: number;
  /** The change in the response for one unit of the first predictor, when the others move with it. */
  effect: { mean: number; q5: number; q95: number };
}

/** The outcome of one check of the model against the data. */
export interface Check {
  name: 'response' | 'prior' | 'outliers' | 'structure' | 'dispersion' | 'rank' | 'divergences';
  passed: boolean;
  /** What was found and, for a failed check, where and what to do. */
  message: string;
}

/** Leave-one-out cross-validation, estimated by Pareto-smoothed importance sampling. */
export interface LeaveOneOut {
  /** The expected log predictive density, summed over the observations. Higher is better. */
  elpd: number | null;
  /** The standard error of `elpd`. */
  se: number | null;
  /** How many evaluated observations have a Pareto k above 0.7. If any do, `elpd` may be too high. */
  unreliable: number;
  /** Up to three of those observations. */
  worst: { place: string; paretoK: number | null }[];
  maxParetoK: number | null;
  /** The number of observed cells, or of a regression's rows. */
  observations: number;
  /** How many observations were left out in turn. If that is not all of them, `elpd` is estimated from this sample. */
  evaluated: number;
  /** The part of `se` that comes from evaluating only a sample. */
  subsamplingSe: number | null;
  draws: number;
}

export interface RSquared {
  /** R² of the posterior mean. */
  fitted: number | null;
  /** R² when each row is predicted from the others. */
  loo: number | null;
}

/** How well the model describes the data. */
export interface Assessment {
  /** True when the sampler has converged and no check has failed. */
  trustworthy: boolean;
  /** Every check that ran. */
  checks: Check[];
  /** Null without draws, for imported draws, and for a model without a likelihood for single cells. */
  loo: LeaveOneOut | null;
  /** Present for a regression. */
  rSquared?: RSquared;
  /** For a regression, the smallest groups of predictors that hold an effect, the clearest first. */
  selection?: SelectedGroup[];
}

/** The results of one sampler. */
export interface SamplerSummary extends DrawsSummary, Assessment {
  sampler: string;
  /** The total over all chains, warm-up included, as is `cpuSeconds`. Null for imported draws. */
  sweeps: number | null;
  cpuSeconds: number | null;
  /** `cpuSeconds` without the time spent measuring and recording draws. Speeds are computed from this. */
  samplingSeconds: number | null;
  warmup: number | null;
  thin: number | null;
  /** The bytes of one chain's state. */
  stateBytes: number | null;
  /** Whether a run with `untilConverged` gave up at `maxSweeps`. */
  capped: boolean;
}

export interface Interval {
  estimate: number | null;
  low: number | null;
  high: number | null;
}

export interface SamplerStanding {
  sampler: string;
  /** The lowest bulk ESS over the parameters, per second of `samplingSeconds` and per sweep, warm-up included. */
  essPerCpuSecond: number | null;
  essPerSweep: number | null;
  /** Whether the thinned draws are nearly independent, in which case the two speeds are lower bounds. */
  essCapped: boolean;
  /** Whether the ESS is too small to estimate, in which case the two speeds are meaningless. */
  essTooSmall: boolean;
  /** How many chains reached the best fit found by any sampler. */
  chainsAtBestFit: number;
  /** Their share of all chains, with a 95% interval. */
  shareAtBestFit: Interval;
  /** The median over the chains that reached the best fit, as is `sweepsToBestFit`. */
  cpuSecondsToBestFit: number | null;
  sweepsToBestFit: number | null;
}

export interface PairedDifference {
  samplers: [string, string];
  /** The first sampler's final fit minus the second's, over chains with the same start, with a 95% interval. */
  fitDifference: Interval;
  /** The sampler with the better fit; null when there is no clear difference. */
  betterFit: string | null;
  /**
   * The first sampler's ESS per CPU second over the second's, with an approximate 95% interval. Where an ESS is too
   * small to estimate, there is at most one bound.
   */
  essRatio: Interval;
  /** The sampler with more ESS per CPU second; null when there is no clear difference. */
  faster: string | null;
}

export interface ModeShares {
  /** `probability` if every mode was judged by its weight; `log density` if some were only by their height. */
  basis: 'probability' | 'log density';
  /** The modes of all samplers, matched. `members` has each sampler's own 1-based number for the mode. */
  modes: { members: { sampler: string; mode: number }[]; probability: number | null; matters: boolean }[];
  /** How many modes matter, counting those that a search found and no chain holds. */
  thatMatter: number;
  samplers: {
    sampler: string;
    /** The chains that end in a mode that matters, and their share with a 95% interval. */
    chains: number;
    share: Interval;
    /** How many of the modes that matter its chains visited. */
    reached: number;
  }[];
}

/** How the samplers of a run compare in fit and speed. */
export interface Comparison {
  /** The median final fit of the best chains of all samplers. Lower is better. */
  bestFit: number | null;
  standings: SamplerStanding[];
  /** One entry for each pair of samplers. The intervals are widened so that together they have 95% coverage. */
  pairs: PairedDifference[];
  /** How many of each sampler's chains end in a mode that matters. Present when there are several samplers. */
  modes?: ModeShares;
}

export const RUN_STATUSES = ['running', 'complete', 'converged', 'time-limit', 'interrupted', 'failed'] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

/** The summary of a run folder, in which the fields that imported draws lack are never null. */
export type StoredRunSummary = RunSummary & {
  [Name in 'model' | 'folder' | 'data' | 'seed' | 'fitLabel']: NonNullable<RunSummary[Name]>;
};

/** The result of a run, as `--json` prints it. */
export interface RunSummary {
  status: RunStatus;
  /** Null for imported draws, as are `folder`, `data` and `seed`. */
  model: string | null;
  folder: string | null;
  data: { name: string; rows: number; columns: number; missing: number } | null;
  seed: number | null;
  /** The number of components. If it was learned, this is the most probable rank, or null until there are draws. */
  rank: number | null;
  /** The prior, with its defaults filled in. */
  prior: Record<string, number>;
  /** What `fit` measures under this model, such as "KL divergence per cell". */
  fitLabel: string | null;
  /** The convergence targets in force. */
  targets: Targets;
  /** All the samplers that the model has, whether they ran or not. Empty for imported draws. */
  availableSamplers: string[];
  samplers: SamplerSummary[];
  /** Absent for imported draws. With one sampler it has no pairs. */
  comparison?: Comparison;
  /** What was read and assumed. */
  notes: string[];
  /** What the user should know before trusting the run: why it ended, damage, further thinning. */
  warnings: string[];
}
