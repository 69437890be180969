import { DEFAULT_TARGETS } from '../diagnostics/summary-types.js';
import type { OptionsOf, OptionTable, Value } from './declaration.js';
import { boolean, bytes, numberAbove, objectOf, seconds, text, wholeNumber } from './values.js';

/** Fewer draws in each chain tell nothing about drift or convergence. */
export const LEAST_DRAWS = 20;
export const MAX_CHAINS = 4096;
/** Without a number of chains, `auto` adds some for the modes that it finds, up to this many in all. */
export const MAX_DEFAULT_CHAINS = 16;
const MAX_WORKERS = 1024;

/** When a run ends. `resume` takes these too. */
export const STOP_OPTIONS = {
  /** The draws to keep from each chain. Under `untilConverged` this is the length of the first stage. Default 1,000. */
  draws: { flag: '--draws <n>', help: 'draws to keep from each chain', value: wholeNumber(1), default: 1000 },
  /** Lengthen the run in stages until it meets `targets`. */
  untilConverged: {
    flag: '--until-converged',
    help: 'lengthen the run until it meets the targets; exit 3 if it does not',
    value: boolean,
  },
  /** What counts as converged. */
  targets: {
    value: objectOf({
      /** The largest R-hat. Default 1.01, rising to 1.02 between 1,000 and 100,000 parameters. */
      rhat: {
        flag: '--target-rhat <x>',
        help: 'the largest R-hat that counts as converged (default: 1.01; up to 1.02 for over 1,000 parameters)',
        value: numberAbove(1),
      },
      /** The least bulk and tail ESS, divided by the number of chains. Default 100. */
      essPerChain: {
        flag: '--target-ess-per-chain <n>',
        help: 'the smallest bulk and tail ESS per chain that counts as converged',
        value: numberAbove(0),
        default: DEFAULT_TARGETS.essPerChain,
      },
    }),
  },
  /** Sweeps per chain at which `untilConverged` gives up. Default: 100 times the first stage; none with `maxSeconds`. */
  maxSweeps: {
    flag: '--max-sweeps <n>',
    help: 'sweeps per chain at which --until-converged gives up (default: 100 times its first stage)',
    value: wholeNumber(1),
  },
  /** A limit on wall time, within which all samplers get equal CPU time. Without `draws`, the run lasts this long. */
  maxSeconds: {
    flag: '--max-time <time>',
    help: 'time limit, such as 45m or 8h; samplers get equal CPU time',
    value: seconds,
  },
  /** An open-ended run thins further so as to keep no more draws per chain than this. Default 10,000. */
  maxDraws: {
    flag: '--max-draws <n>',
    help: 'draws per chain beyond which an open-ended run thins further',
    value: wholeNumber(LEAST_DRAWS),
    default: 10_000,
  },
  /** An open-ended run thins further so that its draws take no more disk than this. Default 8 GB. */
  maxDiskBytes: {
    flag: '--max-disk <size>',
    help: 'disk space beyond which an open-ended run thins further (default: 8GB)',
    value: bytes,
  },
} satisfies OptionTable;

/** How the chains run. With the stop options, these are the top-level keys of a study plan. */
export const CHAIN_OPTIONS = {
  /** The number of chains for each sampler. Default 4; `auto` then adds chains until each mode has two, up to 16. */
  chains: {
    flag: '--chains <n>',
    help: 'number of chains for each sampler',
    value: wholeNumber(1, MAX_CHAINS),
    default: 4,
  },
  /** The sweeps to discard at the start. Default 1,000, or 200 when the only limit is a time under ten minutes. */
  warmup: {
    flag: '--warmup <sweeps>',
    help: 'sweeps to discard at the start of each chain',
    value: wholeNumber(0),
    default: 1000,
  },
  /**
   * Keep every nth sweep. Default 1, except that large open-ended runs and comparisons of no given length choose it.
   */
  thin: { flag: '--thin <n>', help: 'keep every nth sweep', value: wholeNumber(1), default: 1 },
  /** The seed, which fixes every draw. Default: a random one, which the result reports. */
  seed: {
    flag: '--seed <n>',
    help: 'the seed, which fixes the result (default: random, and printed)',
    value: wholeNumber(0, Number.MAX_SAFE_INTEGER),
  },
  /** The time between checkpoints, in seconds. Default 60. */
  checkpointSeconds: {
    flag: '--checkpoint-every <time>',
    help: 'time between checkpoints, in seconds or with a unit, such as 5m',
    value: seconds,
    default: 60,
  },
} satisfies OptionTable;

const valuesByName: Value<Record<string, number[]>> = {
  schema: (z) => z.record(z.string(), z.array(z.number({ error: 'must be a finite number' }))),
};

/** What belongs to one run alone, and so is no key of a study plan. */
export const SINGLE_RUN_OPTIONS = {
  /** Starting values for every chain, row-major and by parameter name, such as the `start` of a fit's result. */
  start: {
    flag: '--init <folder>',
    help: 'start every chain from the fit that `sada fit --out` saved in this folder',
    heading: 'Chains:',
    value: valuesByName,
    file: {},
  },
  /** The run folder, which must be new or empty. Default: a new folder among the temporary files. */
  out: { flag: '--out <folder>', help: 'a new folder for the results (default: one under sada-runs/)', value: text },
} satisfies OptionTable;

const abortSignal: Value<AbortSignal> = {
  schema: (z) => z.instanceof(AbortSignal, { error: 'must be an AbortSignal' }),
};

/** Where work runs, and how it is stopped. None of them changes a draw, and none is stored. */
export const CONTROL_OPTIONS = {
  /** The number of threads on this machine. Default: the number of cores that the process may use. */
  workers: {
    flag: '--workers <n>',
    help: 'number of threads (default: the usable cores)',
    value: wholeNumber(1, MAX_WORKERS),
  },
  /** The URL of a Redis server. The chains then run on the `sada worker` processes that are connected to it. */
  redis: {
    flag: '--redis [url]',
    help: 'run the chains on the workers of this Redis server (default URL: $SADA_REDIS_URL)',
    value: text,
  },
  /** Aborting stops and saves the run; its result then has the status `interrupted`. */
  signal: { value: abortSignal },
} satisfies OptionTable;

/** Of `weigh`. */
export const WEIGH_OPTIONS = {
  /** Weigh only this sampler's modes. Default: every sampler that has draws. */
  sampler: { flag: '--sampler <name>', help: "weigh only this sampler's modes (default: all)", value: text },
  /** A multiple of the usual amount of work. Four times the effort roughly halves the errors. Default 1. */
  effort: {
    flag: '--effort <x>',
    help: 'a multiple of the usual work; four times the effort roughly halves the errors',
    value: numberAbove(0),
    default: 1,
  },
} satisfies OptionTable;

export type StopOptions = OptionsOf<typeof STOP_OPTIONS>;
export type ChainOptions = OptionsOf<typeof CHAIN_OPTIONS> & StopOptions;
export type SingleRunOptions = OptionsOf<typeof SINGLE_RUN_OPTIONS>;
export type ControlOptions = OptionsOf<typeof CONTROL_OPTIONS>;
