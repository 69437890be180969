// The command loads these tables as it starts, so the checks, which need zod, are in check-options.ts.

import type { DataInput } from '../data/input.js';
import { InputError } from '../errors.js';
import { FIT_METHODS } from '../models/fitter.js';
import type { Declaration, OptionsOf, OptionTable, Value } from '../options/declaration.js';
import type { MatchOptions } from '../options/match.js';
import { MODEL_OPTIONS } from '../options/model.js';
import { CHAIN_OPTIONS, CONTROL_OPTIONS, MAX_CHAINS, SINGLE_RUN_OPTIONS } from '../options/run.js';
import { boolean, numberBetween, oneOf, wholeNumber } from '../options/values.js';

/** Both ends included. */
export interface RankRange {
  from: number;
  to: number;
}

export interface FitProgress {
  /** How many optimizer runs have ended, out of `total` over all ranks, restarts and folds. */
  finished: number;
  total: number;
  /** The iterations made so far by all of those runs. */
  iterations: number;
}

const rankOrRange: Value<number | RankRange> = {
  schema: (z) =>
    z.union([z.int(), z.strictObject({ from: z.int(), to: z.int() })], {
      error: 'must be a whole number or { from, to }',
    }),
  parse(text) {
    const match = /^(\d+)(?:\.\.(\d+))?$/.exec(text.trim());
    if (text.trim() === 'auto') throw new InputError('That is for sada sample. Here, give a range such as 2..10.');
    if (!match) throw new InputError('Give a whole number, or a range such as 2..10.');
    return match[2] === undefined ? Number(match[1]) : { from: Number(match[1]), to: Number(match[2]) };
  },
};

type All = typeof MODEL_OPTIONS;
type SamplingOnly = { [Name in keyof All]: All[Name] extends { samplingOnly: true } ? Name : never }[keyof All];

/** The model options that fitting shares with sampling. */
export const FIT_MODEL_OPTIONS = Object.fromEntries(
  Object.entries<Declaration>(MODEL_OPTIONS).filter(([, { samplingOnly }]) => !samplingOnly),
) as Omit<All, SamplingOnly>;

export const FIT_OPTIONS = {
  /** NMF: the number of components, fixed ones included, or a range to choose it from. */
  rank: {
    flag: '--rank <k|a..b>',
    help: 'NMF: the number of components, or a range to choose from',
    heading: 'Model:',
    value: rankOrRange,
  },
  /** Default: `mu` for NMF, `vb` over a range of ranks, and `sage` for regression. */
  method: {
    flag: '--method <name>',
    help: 'the algorithm (default: mu for NMF, vb over a range of ranks, sage for regression)',
    value: oneOf(FIT_METHODS),
  },
  /** Maximize the posterior density in place of the likelihood. */
  map: { flag: '--map', help: 'maximize the posterior density in place of the likelihood', value: boolean },
  /** `mu`: the β-divergence to minimize. Default: the model's own. */
  beta: {
    flag: '--beta <b>',
    help: "mu: the β-divergence to minimize (default: the model's)",
    value: numberBetween(-10, 10),
  },
  /** `vb`: set the prior keys that were not given so as to maximize the bound. Default true. */
  optimizePrior: {
    flag: '--no-optimize-prior',
    help: 'vb: keep the default prior (keys given with --prior are always kept)',
    value: boolean,
  },
  /** Independent starts for each rank. Default 4. */
  restarts: {
    flag: '--restarts <n>',
    help: 'independent starts for each rank',
    value: wholeNumber(1, MAX_CHAINS),
    default: 4,
  },
  /** The maximum number of iterations from each start. Default 5,000. */
  iterations: {
    flag: '--iterations <n>',
    help: 'the maximum number of iterations from each start',
    value: wholeNumber(1),
    default: 5000,
  },
  /** Stop when an iteration improves the objective by less than this fraction. Default 1e-7; 0 never stops early. */
  tolerance: {
    flag: '--tolerance <x>',
    help: 'stop at this relative gain per iteration; 0 never stops early',
    value: numberBetween(0, 1),
    default: 1e-7,
  },
  /** NMF: make one run from these row-major values by parameter name, such as an earlier fit's `start`. */
  start: {
    ...SINGLE_RUN_OPTIONS.start,
    help: 'NMF: continue from the fit that `sada fit --out` saved in this folder',
    heading: 'Method:',
  },
  /** The seed, which fixes the result. Default: a random one, which the result reports. */
  seed: CHAIN_OPTIONS.seed,
  /** The number of threads. Default: the number of cores that the process may use. */
  workers: CONTROL_OPTIONS.workers,
  /** How to choose among a range of ranks. Default: `bound` for `vb`, and `held-out` otherwise. */
  criterion: {
    flag: '--criterion <name>',
    help: 'how to score each rank (default: bound for vb, held-out otherwise)',
    heading: 'Rank choice:',
    value: oneOf(['bound', 'held-out']),
  },
  /** Over a range of ranks: the number of parts that the cells are split into, each held out in turn. Default 5. */
  folds: {
    flag: '--folds <n>',
    help: 'split the cells into this many parts, and hold out each in turn',
    heading: 'Rank choice:',
    value: wholeNumber(2, 20),
    default: 5,
  },
  /** A new or empty folder for the CSV files and fit.json. Default: nothing is written. */
  out: {
    ...SINGLE_RUN_OPTIONS.out,
    help: 'a new folder for the results (default: one under sada-runs/, or none with --json)',
    heading: 'Output:',
  },
  /** Aborting stops the fit. The result is then the best so far, with `interrupted` set. */
  signal: CONTROL_OPTIONS.signal,
} satisfies OptionTable;

export interface FitOptions extends OptionsOf<typeof FIT_MODEL_OPTIONS>, OptionsOf<typeof FIT_OPTIONS>, MatchOptions {
  data: DataInput;
  model: string;
}
