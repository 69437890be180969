import type { Prior } from '../chain/model.js';
import type { ComponentMatch } from '../diagnostics/catalog/types.js';
import type { FitMethod } from '../models/fitter.js';

export type RankCriterion = 'bound' | 'held-out';

interface RestartRun {
  /** `null` if it stopped being finite. */
  objective: number | null;
  iterations: number;
  converged: boolean;
  /** Restarts whose objectives agree share a number; 1 is the best. */
  optimum: number | null;
}

/** How the objective varied over the restarts. */
export interface Restarts {
  best: number;
  median: number;
  worst: number;
  distinctOptima: number;
  runs: RestartRun[];
}

/** How well one rank of a range fits. */
export interface RankScore {
  rank: number;
  /** The divergence of the best restart, which `bound` also describes. */
  divergence: number;
  bound: number | null;
  /** `vb`: each restart's bound. */
  bounds: (number | null)[];
  /** The log likelihood of a held-out cell, averaged over all of them. */
  heldOut: number | null;
  /** That average within each fold. */
  folds: (number | null)[];
  /** The standard error, over folds, of this rank's difference from the rank with the best `heldOut`. */
  heldOutError: number | null;
  distinctOptima: number;
  /** Whether the best restart and every fold converged. */
  converged: boolean;
}

/** The rank that one criterion chooses. */
export interface RankVerdict {
  /** The smallest of `tied`. */
  chosen: number;
  /** The best rank, and those that the criterion cannot distinguish from it. */
  tied: number[];
  /** The best rank by each restart (bound) or each fold (held-out) alone. */
  votes: number[];
}

export interface RankChoice {
  criterion: RankCriterion;
  ranks: RankScore[];
  bound: RankVerdict | null;
  heldOut: RankVerdict | null;
}

export interface FactorResult {
  /** Arrays of rows. Fixed columns of W come first, as given; the others sum to 1, the largest share of WH first. */
  W: number[][];
  H: number[][];
  componentLabels: string[];
  /** For audio, and under `is-nmf`: each component's share of the data's power. */
  powerShares?: number[];
  rowLabels: string[] | null;
  columnLabels: string[] | null;
  /** Given with a catalogue to match: one for each component, or null for a pattern of zeros. */
  matches?: (ComponentMatch | null)[];
}

export interface RegressionResult {
  /** Each coefficient's mean given the fitted variances, and its prior variance v, in the data's units. */
  coefficients: { name: string; estimate: number; priorVariance: number }[];
  intercept: number | null;
}

/**
 * The result of `fit`, as plain JSON. An NMF fit has the fields of `FactorResult`, and a regression those of
 * `RegressionResult`.
 */
export interface FitResult extends Partial<FactorResult>, Partial<RegressionResult> {
  model: string;
  method: FitMethod;
  map: boolean;
  /** The β of the divergence, if one was given. */
  beta: number | null;
  data: { name: string; rows: number; columns: number; missing: number };
  seed: number;
  /** Whether the fit was stopped early, so that this is only the best result so far. */
  interrupted: boolean;
  rank: number | null;
  /** The divergence summed over the observed cells. For β = 2 and for regression it is half the sum of squares. */
  divergence: number;
  /** What was minimized: the divergence, or minus the log likelihood, log posterior or bound. */
  objective: number;
  /** `vb`: the lower bound on the log evidence. */
  bound: number | null;
  /** The iterations of the best restart, which `converged` and `trace` also describe. */
  iterations: number;
  converged: boolean;
  trace: { iteration: number; objective: number }[];
  noiseVariance: number | null;
  /** nb-nmf only: φ, where a cell's variance is mean + φ·mean². */
  dispersion?: number;
  /** The prior with its defaults filled in. Under `vb` it has the optimized values. */
  prior: Prior;
  restarts: Restarts;
  /** The scores of each rank; null unless a range of ranks was given. */
  rankChoice: RankChoice | null;
  notes: string[];
  warnings: string[];
  /** The raw parameters, row-major and lifted off zero. Pass them as the `start` of `sample` or `fit`. */
  start: Record<string, number[]>;
}

export type NmfFitResult = FitResult & FactorResult & { rank: number };
