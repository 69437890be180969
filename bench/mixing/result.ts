import {
  alignedParameters,
  cellsOfProduct,
  comparableParameters,
  type Mixing,
  mixingOf,
  type Quantity,
} from './assess.js';
import type { Posterior, Run } from './cases.js';
import { DRAWS, runOurs } from './ours.js';
import { chainLevels, type Level } from './poor-modes.js';

/** Of 4,000 draws: thinned enough that recording them costs a cheap sampler little, but not so far as to lose ESS. */
const WANTED_ESS = 1500;
const PILOT_SEED = 0;
/** A pilot of a few hundredths of a second ends before V8 has compiled it, so it is repeated for this long. */
const JIT_SECONDS = 1;

/** What is kept of a run once its draws are gone. */
export interface Result extends Omit<Run, 'chains'> {
  parameters: Mixing;
  /** Of the cells of WH. */
  cells?: Mixing;
  comparable: Quantity[];
  levels: Level[];
}

export function assess(posterior: Posterior, run: Run): Result {
  const { layout } = posterior.problem;
  const { chains: _, ...costs } = run;
  const cells = cellsOfProduct(layout, run);
  return {
    ...costs,
    parameters: mixingOf(alignedParameters(layout, run)),
    cells: cells.length > 0 ? mixingOf(cells) : undefined,
    comparable: [...cells, ...comparableParameters(layout, run)],
    levels: chainLevels(posterior, run),
  };
}

/**
 * The thinning at which a sampler's chains should hold enough effective draws, or else take `budget` CPU seconds.
 * The pilot has its own seed and is not charged; it also leaves the JIT warm, as Stan's compiler is not charged.
 */
export function chooseThinning(posterior: Posterior, sampler: string, budget: number): number {
  const pilot = runOurs(posterior, sampler, PILOT_SEED, 1);
  for (let spent = pilot.seconds; spent < JIT_SECONDS; ) spent += runOurs(posterior, sampler, PILOT_SEED, 1).seconds;
  const { ess } = mixingOf(alignedParameters(posterior.problem.layout, pilot));
  // An ESS of a few dozen is mostly noise, and tends to be too high.
  const wanted = ess > 40 ? Math.ceil(WANTED_ESS / ess) : Number.POSITIVE_INFINITY;
  if (wanted === 1) return 1;
  const [short, thin] = [DRAWS / 100, 20];
  const secondsAThin = (runOurs(posterior, sampler, PILOT_SEED, thin, short).seconds / (short * thin)) * DRAWS;
  return Math.max(1, Math.min(wanted, Math.floor(budget / secondsAThin)));
}
