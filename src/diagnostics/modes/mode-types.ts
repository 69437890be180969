// What a summary says of modes beyond the draws themselves: the search for them, their weights, and tempering.
import type { KnownOptima } from '../../data/draws.js';

/** The ladder of one tempered chain. Its figures cover the present round of tuning, or all sweeps after warm-up. */
export interface Ladder {
  /** The likelihood's power on each rung, from 0 (the prior) to 1 (the posterior). */
  powers: number[];
  /** For each gap between rungs, the chance that a swap is accepted. */
  swapRates: number[];
  /** How many states went from the prior to the posterior and back. */
  roundTrips: number;
  /** Null during warm-up. */
  evidence: { logEvidence: number; error: number } | null;
}

export interface ModeWeight {
  /** The mode's share of the posterior. Null until the modes are weighed. */
  probability: number | null;
  /** The standard error of `probability`. */
  probabilityError: number | null;
  /** Whether the probability is under 1% by three standard errors. Such a mode does not count against convergence. */
  negligible: boolean;
}

/** An optimum that the search found and no chain holds. */
export interface UnsampledMode extends ModeWeight {
  /** Its 1-based place in `search.optima`. */
  optimum: number;
}

export interface Weighing {
  /** Whether the probabilities come from annealing, or from the shares of a tempered sampler's draws. */
  method: 'annealing' | 'tempering';
  /** The log of the data's marginal density, over all known modes and all orders of the components. */
  logEvidence: number;
  logEvidenceError: number;
  /** False when the errors are too large to say which modes matter, or how much. */
  decided: boolean;
  /** The `--effort` of the annealing; null for tempering. */
  effort: number | null;
}

export interface Optimum {
  /** How many climbs ended here. */
  climbs: number;
  /** How far its log density lies below that of the highest optimum. */
  belowBest: number;
  /** False for an optimum too low to hold any probability, whatever its width. */
  couldMatter: boolean;
  /** The 1-based mode that holds it; null if there is none. */
  mode: number | null;
}

/** The search for modes, which climbs uphill from many starts. */
export interface Search {
  /** All climbs, including those given up because they could not reach a height that matters. */
  climbs: number;
  /** The optima found, highest first. */
  optima: Optimum[];
  /**
   * The Good-Turing estimate of the chance that one more climb finds a new optimum. It says nothing of that optimum's
   * mass.
   */
  chanceOfNew: number;
  /** False if the search was still finding modes that matter when it ended. More draws do not change that. */
  settled: boolean;
}

export interface Tempering {
  /** The ladder of each chain. */
  ladders: Ladder[];
  /** The round trips of all chains together. */
  roundTrips: number;
  /** Whether every chain has made enough round trips for its draws to hold the modes in their true shares. */
  crosses: boolean;
  /** The sum of a ladder's rejection rates, averaged over the chains. */
  barrier: number;
}

/** A mode's integral. `key` says which mode: see `modeKey`. */
export interface ModeEvidence {
  key: string;
  logEvidence: number;
  error: number;
}

/** The search as a run folder keeps it. */
export interface SearchRecord extends Pick<Search, 'climbs' | 'settled'> {
  /** Set where pilot chains crossed between optima, and tempered ones then decided which are apart. */
  tempered?: true;
  /** Those that could matter come first, and have their parameters. If there are several, they were roughly weighed. */
  optima: {
    climbs: number;
    height: number;
    parameters?: Float64Array;
    evidence?: Omit<ModeEvidence, 'key'>;
    /** The mean log density of the pilots' draws around it. */
    level?: number;
  }[];
}

export interface WeighingRecord {
  effort: number;
  modes: ModeEvidence[];
  /** False if the modes overlap too much for a draw to be assigned to one. */
  separable: boolean;
}

/** What a run folder knows of one sampler's modes, beside its draws. */
export interface ModeRecords {
  search?: SearchRecord;
  /** Whether the chains began at the search's optima. */
  startedInModes?: boolean;
  weighing?: WeighingRecord;
  ladders?: Ladder[];
}

/** The optima that could matter. */
export function optimaOf(search: SearchRecord | undefined): Float64Array[] {
  return search?.optima.flatMap(({ parameters }) => (parameters ? [parameters] : [])) ?? [];
}

export function knownOptima(search: SearchRecord | undefined): KnownOptima {
  return { points: optimaOf(search), areApart: search?.tempered === true };
}
