import { resolve } from 'node:path';
import type { StoredRunSummary } from '../diagnostics/summary-types.js';
import type { MatchOptions } from '../options/match.js';
import { checkOptions } from '../options/schemas.js';
import type { Progress } from '../store/progress.js';
import { StoredRun } from '../store/stored-run.js';
import { createHandle, type RunHandle } from './handle.js';
import {
  type ResumeOptions,
  type RunOptions,
  resumeSchema,
  runSchema,
  summarySchema,
  type WeighOptions,
  weighSchema,
} from './plan/options.js';
import { DEFAULT_SAMPLERS, planRun } from './plan/plan.js';
import { launch, relaunch } from './run/launch.js';
import { weighRun } from './run/weigh-run.js';
import { summarizeStored } from './summary/analysis.js';
import { type Weights, weightsOfRun } from './summary/weights.js';
import { withCatalog } from './summary/with-catalog.js';
import { withThreads, withWorkers } from './workers.js';

export type Run = RunHandle<StoredRunSummary, Progress>;

export interface SampleOptions extends RunOptions {
  /** The sampler's name. Default: `auto`, or `sada` for a model that has no `auto`. */
  sampler?: string;
}

export interface CompareOptions extends RunOptions {
  /**
   * The samplers to compare. Default: `gibbs` and `sada`. One that is listed twice runs again with other random
   * numbers.
   */
  samplers?: string[];
}

function begin(options: CompareOptions): Run {
  return createHandle(options.signal, async (controls) => {
    checkOptions(runSchema, options);
    const began = performance.now() - 1000 * (options.spentSeconds ?? 0);
    const plan = await planRun(options);
    return withWorkers(options, (workers) => launch(plan, options.out, workers, controls, began));
  });
}

/** Runs chains of one sampler. */
export function sample({ sampler, ...options }: SampleOptions): Run {
  return begin(sampler === undefined ? options : { ...options, samplers: [sampler] });
}

/** Runs several samplers on the same data. Chain i of every sampler has the same start. */
export function compare(options: CompareOptions): Run {
  return begin({ ...options, samplers: options.samplers ?? DEFAULT_SAMPLERS });
}

/** Finishes, repairs or extends a run. `draws` is the new total for each chain; `maxSeconds` is further time. */
export function resume(folder: string, options: ResumeOptions = {}): Run {
  return createHandle(options.signal, async (controls) => {
    checkOptions(resumeSchema, options);
    return withWorkers(options, (workers) => relaunch(folder, options, workers, controls));
  });
}

/** Verifies and summarizes a run folder, whether the run is still going or has ended. */
export async function summarizeRun(
  folder: string,
  { workers, match }: { workers?: number } & MatchOptions = {},
): Promise<StoredRunSummary> {
  checkOptions(summarySchema, { workers, match });
  // This reads the inputs, so that damage is an InputError rather than a worker's failure.
  const run = await withCatalog(new StoredRun(resolve(folder)), { match });
  return withThreads(workers, (threads) => summarizeStored(threads, run));
}

/**
 * Estimates the posterior probability of each mode of a run, and the log evidence. The result is stored in the run
 * folder, where later summaries, predictions and exports use it.
 */
export async function weigh(folder: string, options: WeighOptions = {}): Promise<Weights> {
  checkOptions(weighSchema, options);
  return weightsOfRun(await withWorkers(options, (workers) => weighRun(folder, options, workers)));
}
