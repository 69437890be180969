import type { Controls } from '../coordinator/controls.js';
import { createHandle, type RunHandle } from '../coordinator/handle.js';
import { createOutputFolder } from '../coordinator/run/output-folder.js';
import { defaultWorkers } from '../coordinator/threads/pool.js';
import { RunError } from '../errors.js';
import { pickOptions } from '../options/declaration.js';
import { FIT_MODEL_OPTIONS, type FitOptions, type FitProgress } from './options.js';
import { type FitPlan, planFit } from './plan.js';
import { compareRanks, decidingVerdict } from './rank-choice.js';
import { fitRank, type RankFit } from './restarts.js';
import { resultOf } from './result.js';
import type { FitResult, NmfFitResult } from './result-types.js';
import { withRunner } from './runner.js';
import { saveFit } from './saved-fit.js';

export type Fit<Result extends FitResult = FitResult> = Omit<RunHandle<Result, FitProgress>, 'pause' | 'unpause'>;

/** In the order of the plan's ranks, with a hole where one was halted before it began. */
function fitRanks(
  options: FitOptions,
  plan: FitPlan,
  controls: Controls<FitProgress>,
): Promise<(RankFit | undefined)[]> {
  const runsPerRank = plan.restarts + plan.folds;
  const workers = options.workers ?? defaultWorkers();
  return withRunner(controls, workers, runsPerRank * plan.ranks.length, async (run) => {
    const fits: (RankFit | undefined)[] = plan.ranks.map(() => undefined);
    const waiting = plan.ranks.entries();
    // Only enough ranks are under way to keep the threads busy, so memory does not grow with the range.
    const lanes = Array.from({ length: 1 + Math.ceil(workers / runsPerRank) }, async () => {
      for (const [at, rank] of waiting) if (!controls.stopped) fits[at] = await fitRank(plan, rank, run);
    });
    await Promise.all(lanes);
    return fits;
  });
}

function conclude(options: FitOptions, plan: FitPlan, all: (RankFit | undefined)[]): FitResult {
  const interrupted = all.some((fit) => !fit || fit.interrupted);
  // Ranks are compared on equal terms or not at all.
  const fits = all.flatMap((fit) => (!fit || (plan.folds > 0 && fit.interrupted) ? [] : fit));
  if (fits.length === 0) throw new RunError('The fit was interrupted before it had any result.');
  if (plan.folds === 0) return resultOf(plan, fits[0], null, interrupted);
  const hasBound = plan.settings.method === 'vb';
  const choice = compareRanks(fits, hasBound, options.criterion ?? (hasBound ? 'bound' : 'held-out'));
  const chosen = fits.find(({ rank }) => rank === decidingVerdict(choice)?.chosen);
  if (!chosen) throw new RunError('No rank gave held-out cells a finite likelihood. Use --method vb.');
  return resultOf(plan, chosen, choice, interrupted);
}

/**
 * Finds a point estimate or a variational posterior. It returns the best of several restarts and, given a range of
 * ranks, chooses one of them.
 */
export function fit(options: FitOptions & { model: `${string}-nmf` }): Fit<NmfFitResult>;
export function fit(options: FitOptions): Fit;
export function fit(options: FitOptions): Fit {
  const { result, on, stop } = createHandle<FitResult, FitProgress>(options.signal, async (controls) => {
    const plan = await planFit(options);
    const folder = options.out === undefined ? undefined : createOutputFolder(options.out);
    if (folder) controls.started(folder);
    const best = conclude(options, plan, await fitRanks(options, plan, controls));
    if (folder)
      await saveFit(folder, best, { dataset: plan.dataset, options: pickOptions(FIT_MODEL_OPTIONS, options) });
    return best;
  });
  return { result, on, stop };
}
