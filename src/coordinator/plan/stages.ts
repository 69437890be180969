// The stages of an open-ended run. Their lengths and thinning follow from the draws and never from the clock.
import { lastSweep, type Schedule } from '../../chain/schedule.js';
import type { StopRule } from '../../store/manifest.js';

/** How much longer in all a stage makes the chains: where nothing says how much they lack, and at least. */
const GROWTH = { usual: 1.5, least: 1.2 };
/** The worst ESS of short chains understates how fast it will grow, so a stage makes up only this power of the shortfall. */
const SHORTFALL_POWER = 0.75;
const MOST_GROWTH_OF_DRAWS = 4;
/** Thinning until the worst quantity has this ESS per draw costs it about 4% of its ESS. */
const MOST_ESS_PER_DRAW = 1 / 3;

/** How the worst quantities of a stage mix. */
export interface Mixing {
  essPerDraw: number;
  maxRhat: number;
}

/** The schedule that ends as near to `end` as the rule's bounds allow, thinning by doubling so that old draws serve. */
function stageTo(end: number, warmup: number, leastThin: number, { maxSweeps, drawCap }: StopRule): Schedule {
  const span = Math.min(end, maxSweeps ?? end) - warmup;
  let thin = leastThin;
  while (Math.floor(span / thin) > drawCap) thin *= 2;
  return { warmup, thin, draws: Math.floor(span / thin) };
}

export function firstStage(first: Schedule, stop: StopRule): Schedule {
  if (stop.rule === 'draws') return first;
  // A timed run may end at any moment, so it must not start out thinned for a length that it will never reach.
  const draws = stop.rule === 'time' ? Math.min(first.draws, stop.drawCap) : first.draws;
  return stageTo(lastSweep({ ...first, draws }), first.warmup, first.thin, stop);
}

/** Whether the next stage might keep enough draws for its thinning to be worth measuring. */
export function mayThinByMixing(schedule: Schedule, { leastDraws }: StopRule): boolean {
  return (
    leastDraws !== undefined && GROWTH.usual * lastSweep(schedule) - schedule.warmup >= 2 * leastDraws * schedule.thin
  );
}

function nextEnd(schedule: Schedule, { rule, targets }: StopRule, mixing: Mixing | undefined): number {
  const { warmup, thin, draws } = schedule;
  const last = lastSweep(schedule);
  // R-hat − 1 falls with the length as ESS rises, but is much the noisier.
  const shortfall =
    rule === 'converged' && mixing
      ? Math.max(
          targets.essPerChain / (mixing.essPerDraw * draws),
          Math.sqrt(Math.max(0, mixing.maxRhat - 1) / (targets.rhat - 1)),
        )
      : 0;
  const growth = Math.min(MOST_GROWTH_OF_DRAWS, shortfall ** SHORTFALL_POWER);
  // On a large problem a few draws cost more than all of warm-up, so only as much of it counts as there are draws.
  const least = last + (GROWTH.least - 1) * Math.min(last, 2 * draws * thin);
  const end = shortfall > 1 ? Math.max(least, warmup + growth * draws * thin) : GROWTH.usual * last;
  return Math.max(Math.ceil(end), last + 4 * thin);
}

/** The next stage, or undefined at the cap. Drift turns half the draws into warm-up. */
export function nextStage(
  schedule: Schedule,
  stop: StopRule,
  drifting: boolean,
  mixing?: Mixing,
): Schedule | undefined {
  const warmup = schedule.warmup + (drifting ? Math.floor(schedule.draws / 2) * schedule.thin : 0);
  const last = lastSweep(schedule);
  const end = Math.min(
    nextEnd(schedule, stop, drifting ? undefined : mixing),
    stop.maxSweeps ?? Number.POSITIVE_INFINITY,
  );
  const { leastDraws = Number.POSITIVE_INFINITY } = stop;
  // A time limit may end the run as soon as it is thinned, so some draws must be left even then.
  const span = Math.min(end - warmup, MOST_GROWTH_OF_DRAWS * (last - warmup));
  const mayKeepEvery = (thin: number): boolean =>
    span / thin >= leastDraws && ((mixing?.essPerDraw ?? 1) * thin) / schedule.thin <= MOST_ESS_PER_DRAW;
  let { thin } = schedule;
  while (mayKeepEvery(2 * thin)) thin *= 2;
  const next = stageTo(end, warmup, thin, stop);
  return lastSweep(next) > last ? next : undefined;
}
