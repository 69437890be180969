/** Which sweeps of a chain are kept: after `warmup` sweeps, one in every `thin`, until there are `draws`. */
export interface Schedule {
  warmup: number;
  thin: number;
  draws: number;
}

/** A warm-up cut short by a time limit: the sweeps after `after` are a warm-up of their own, to sweep `warmup`. */
export interface WarmupCut {
  after: number;
  warmup: number;
}

/** The sweep of the 0-based `draw`. */
export function sweepOfDraw(schedule: Schedule, draw: number): number {
  return schedule.warmup + (draw + 1) * schedule.thin;
}

export function lastSweep(schedule: Schedule): number {
  return sweepOfDraw(schedule, schedule.draws - 1);
}

/** How many draws a chain has kept once it has made `sweep`. */
export function drawsBy(schedule: Schedule, sweep: number): number {
  return Math.min(schedule.draws, Math.max(0, Math.floor((sweep - schedule.warmup) / schedule.thin)));
}

const TRACE_POINTS_PER_DOUBLING = 64;

/** The trace takes each of the first 128 sweeps, then 64 for each doubling: it stays small however long the run. */
export function sweepOfTracePoint(point: number): number {
  const doublings = Math.max(0, Math.floor((point + 1) / TRACE_POINTS_PER_DOUBLING) - 1);
  return (point + 1 - doublings * TRACE_POINTS_PER_DOUBLING) * 2 ** doublings;
}

export function tracePointsBy(sweep: number): number {
  let doublings = 0;
  while (sweep >= 2 * TRACE_POINTS_PER_DOUBLING * 2 ** doublings) doublings++;
  return doublings * TRACE_POINTS_PER_DOUBLING + Math.floor(sweep / 2 ** doublings);
}
