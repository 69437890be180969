import { drawsBy } from '../chain/schedule.js';
import { layoutSize } from '../data/layout.js';
import { formatCount } from '../data/text.js';
import { InputError } from '../errors.js';
import { loadModel, resolveModel } from '../models/registry.js';
import type { Manifest, SamplerEntry } from '../store/manifest.js';
import type { StoredRun } from '../store/stored-run.js';
import type { ResumeOptions, StopOptions } from './options.js';
import type { Plan } from './plan.js';
import { bytesADraw } from './resources.js';
import { stopRule } from './stopping.js';

function setDraws(sampler: SamplerEntry, draws: number): void {
  const made = Math.max(...sampler.chains.map((chain) => drawsBy(sampler, chain.sweep)));
  if (draws < made) {
    throw new InputError(
      `--draws is the new total a chain, and ${sampler.name} already has ${formatCount(made)}. Give at least that.`,
    );
  }
  sampler.draws = draws;
}

/** Applies what `resume` was asked for. With nothing asked, the run goes on as it was planned. */
function changeStop(manifest: Manifest, options: StopOptions, drawBytes: number): void {
  const { stop, samplers, elapsedSeconds } = manifest;
  const { draws, maxSeconds, maxSweeps, maxDiskBytes } = options;
  const timeIsUp = stop.maxSeconds !== null && elapsedSeconds >= stop.maxSeconds;
  const targets = { rhat: options.targets?.rhat ?? stop.targets.rhat, ess: options.targets?.ess ?? stop.targets.ess };
  const untilConverged = options.untilConverged ?? (draws === undefined && stop.rule === 'converged');
  const unfinishedLength = stop.rule === 'draws' && samplers.some((sampler) => sampler.outcome === null);
  const limit = maxSeconds === undefined ? undefined : elapsedSeconds + maxSeconds;

  if (draws !== undefined) for (const sampler of samplers) setDraws(sampler, draws);
  const sameRule =
    draws === undefined &&
    options.untilConverged === undefined &&
    maxSweeps === undefined &&
    maxDiskBytes === undefined;
  if (sameRule && (maxSeconds === undefined || unfinishedLength)) {
    // A fixed length that ran out of time is finished; an open end stays closed until it is given more time.
    manifest.stop = { ...stop, targets, maxSeconds: limit ?? (timeIsUp && unfinishedLength ? null : stop.maxSeconds) };
    if (targets.rhat === stop.targets.rhat && targets.ess === stop.targets.ess) return;
  } else {
    const longest = samplers.reduce((a, b) => (b.draws * b.thin > a.draws * a.thin ? b : a));
    const earlierLimit = timeIsUp || draws !== undefined ? undefined : (stop.maxSeconds ?? undefined);
    const wanted = { draws, untilConverged, targets, maxSweeps, maxDiskBytes, maxSeconds: limit ?? earlierLimit };
    manifest.stop = stopRule(wanted, longest, longest.chains.length, drawBytes);
    if (maxDiskBytes === undefined && stop.rule !== 'draws') manifest.stop.maxDraws = stop.maxDraws;
  }
  for (const sampler of samplers) sampler.outcome = null;
}

export async function replanRun(run: StoredRun, options: ResumeOptions): Promise<Plan> {
  const { inputs, manifest } = run;
  manifest.model = resolveModel(options.model ?? manifest.model);
  const model = await loadModel(manifest.model);
  const problem = model.name === manifest.modelName ? model.prepare(inputs.dataset, inputs.options) : undefined;
  if (!problem || layoutSize(problem.layout) !== layoutSize(inputs.layout)) {
    throw new InputError(
      `${manifest.model} is not the model "${manifest.modelName}" that made ${run.folder}. Give that one with --model.`,
    );
  }
  const chains = manifest.samplers.reduce((sum, sampler) => sum + sampler.chains.length, 0);
  changeStop(manifest, options, chains * bytesADraw(inputs.layout));
  return { model, problem, inputs, manifest };
}
