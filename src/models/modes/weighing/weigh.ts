import type { ModeEvidence } from '../../../diagnostics/modes/mode-types.js';
import { weightsOf } from '../../../diagnostics/modes/weights.js';
import { sumOf } from '../../../numerics/arithmetic.js';
import { deriveSeed, type Seed } from '../../../numerics/random.js';
import type { TaskRunner } from '../subject.js';
import { anneal, buildBridge, divideSpace, type Paths, SETTLING_SHARE } from './annealing.js';
import { type Estimate, estimateFrom } from './estimate.js';

export const WEIGHING_TASKS = { divideSpace, buildBridge, anneal };

/** How many of a mode's draws the weighing wants. */
export const DRAWS_PER_MODE = 64;
/** A round has this many tasks, each with at least one path in each direction. */
const TASKS = 8;
/** Above this lag the error follows the paths' length and not their number, so half as many are made. */
const LONG_LAG = 3;
const BRIDGE_TRAJECTORIES = { share: 0.06, min: 90, max: 2000 };
const MIN_STEPS = 12;
/** Paths are lengthened until the two directions' means are within twice this. More of them then serve as well. */
const MAX_LAG = 1;
const MAX_GROWTH = 8;
/** Those rounds grow less, as each may show a mode to be negligible. */
const FAR_GROWTH = 3;
/** An extension is not worth its cost unless it can bring the lag down to this. */
const MAX_EXTENDED_LAG = 6;
const USEFUL_ERROR = 1;
/** Modes can be told apart if each region holds this share of its mode's draws. */
const MIN_SHARE_INSIDE = 0.85;
/** The error of a mode to which no path could be followed. */
const UNKNOWN_ERROR = 1e6;

export interface WeighingSettings {
  seed: Seed;
  /** The usual limit for each mode. */
  trajectories: number;
  /** How many times that limit a mode may have while the answer is undecided, or its error above a nat. */
  extension: number;
  /** A mode is done when its log integral has this standard error. */
  targetError: number;
  /** Whether all is done once a single mode is left that is not negligible. */
  untilOneIsLeft?: boolean;
}

type Integral = Omit<ModeEvidence, 'key'>;

/** The work on one mode so far. */
interface Progress {
  spent: number;
  steps: number;
  paths: Paths[];
  estimate?: Estimate;
}

interface Round {
  steps: number;
  tasks: number;
  /** Of paths, in each task. */
  pairs: number;
}

const costOf = ({ steps, tasks, pairs }: Round): number => tasks * pairs * steps * (2 + SETTLING_SHARE);

/** Longer paths while the two directions disagree, and then more of them; undefined when the mode is done. */
function nextRound({ spent, steps, paths, estimate }: Progress, limit: number, targetError: number): Round | undefined {
  if (paths.length === 0) return { steps, tasks: TASKS, pairs: 1 };
  const affordable = (limit - spent) / costOf({ steps, tasks: TASKS, pairs: 1 });
  const lag = estimate?.lag;
  if (lag !== undefined && lag > LONG_LAG && affordable >= 0.75) {
    const wanted = Math.min(FAR_GROWTH, Math.max(2, lag / LONG_LAG));
    const growth = affordable < wanted ? 2 * affordable : wanted;
    return { steps: Math.floor(steps * growth), tasks: TASKS / 2, pairs: 1 };
  }
  if ((lag ?? Number.POSITIVE_INFINITY) > MAX_LAG && affordable >= 1.5) {
    const wanted = Math.min(MAX_GROWTH, (2 * (lag ?? MAX_GROWTH)) / MAX_LAG);
    // What would be left after that round is too little for a longer one, so this one takes it all.
    return { steps: Math.floor(steps * (affordable < 3 * wanted ? affordable : wanted)), tasks: TASKS, pairs: 1 };
  }
  if (!estimate || affordable < 1) return undefined;
  const made = sumOf(paths.map(({ forward }) => forward.length)) / TASKS;
  // An error from few paths is itself rough, so it cannot end the work alone.
  const wanted = Math.max(2, 1.2 * made * (estimate.error / targetError) ** 2) - made;
  if (estimate.error <= targetError && made >= 2) return undefined;
  return { steps, tasks: TASKS, pairs: Math.ceil(Math.min(Math.floor(affordable), MAX_GROWTH * made, wanted)) };
}

/**
 * Each mode's log integral, over all orders of the components. `draws` has some of each mode's, or just its optimum.
 * Modes are worked on in rounds, and one that proves negligible is left there. The result follows from the arguments.
 */
export async function weigh(
  run: TaskRunner<typeof WEIGHING_TASKS>,
  draws: Float64Array[][],
  { seed, trajectories, extension, targetError, untilOneIsLeft }: WeighingSettings,
): Promise<{ integrals: Integral[]; separable: boolean }> {
  const { centers, shares, logOrders } = await run('divideSpace', draws);
  const { share, min, max } = BRIDGE_TRAJECTORIES;
  const tuning = Math.ceil(Math.min(max, Math.max(min, share * trajectories)));
  const bridges = await Promise.all(
    draws.map((own, mode) =>
      run('buildBridge', { centers, mode, draws: own, trajectories: tuning, seed: deriveSeed(seed, 'bridge', mode) }),
    ),
  );
  const modes = draws.map((): Progress => ({ spent: tuning, steps: MIN_STEPS, paths: [] }));
  const integrals = (): Integral[] => {
    const fallback = modes.find(({ estimate }) => estimate)?.estimate?.logEvidence ?? 0;
    return modes.map(({ estimate }) => ({
      logEvidence: (estimate?.logEvidence ?? fallback) + logOrders,
      error: estimate?.error ?? UNKNOWN_ERROR,
    }));
  };

  for (let round = 0; ; round++) {
    const { modes: weights, decided } = weightsOf(integrals());
    const isDone = untilOneIsLeft && weights.filter(({ negligible }) => !negligible).length === 1;
    const worked = await Promise.all(
      modes.map(async (progress, mode) => {
        const { estimate, spent } = progress;
        const isOpen = estimate && (!decided || estimate.error > USEFUL_ERROR);
        const mayExtend = isOpen && estimate.lag * spent <= MAX_EXTENDED_LAG * extension * trajectories;
        const next =
          nextRound(progress, trajectories, targetError) ??
          (mayExtend && nextRound(progress, extension * trajectories, targetError));
        const built = bridges[mode];
        if (isDone || !next || !built || weights[mode].negligible) return false;
        const paths = await Promise.all(
          Array.from({ length: next.tasks }, (_, task) => {
            const own = built.starts.filter((_start, at) => (at + round) % next.tasks === task);
            const starts = own.map((_start, at) => own[(at + round) % own.length]).slice(0, next.pairs);
            const taskSeed = deriveSeed(seed, 'paths', mode, round, task);
            return run('anneal', {
              centers,
              mode,
              bridge: built.bridge,
              starts,
              steps: next.steps,
              pairs: next.pairs,
              seed: taskSeed,
            });
          }),
        );
        progress.paths = next.steps === progress.steps ? [...progress.paths, ...paths] : paths;
        progress.steps = next.steps;
        progress.spent += costOf(next);
        progress.estimate = estimateFrom(progress.paths);
        return true;
      }),
    );
    if (!worked.includes(true))
      return { integrals: integrals(), separable: shares.every((own) => own >= MIN_SHARE_INSIDE) };
  }
}
