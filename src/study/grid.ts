import { basename, resolve } from 'node:path';
import type { ModelOptions, Prior } from '../chain/model.js';
import { type Plan, planRun } from '../coordinator/plan/plan.js';
import { checkMemory } from '../coordinator/plan/resources.js';
import { DEFAULT_MAX_DISK_BYTES } from '../coordinator/plan/stopping.js';
import type { Dataset } from '../data/dataset.js';
import { formatCount } from '../data/text.js';
import { InputError } from '../errors.js';
import { readModelOptions } from '../formats/option-files.js';
import { readDataset } from '../formats/read.js';
import { readOptionsSchema } from '../formats/read-options.js';
import { isModulePath, loadModel, MODEL_NAMES } from '../models/registry.js';
import { simulate } from '../models/simulate.js';
import { deriveSeed } from '../numerics/random.js';
import { optionsFrom } from '../options/declaration.js';
import { CHAIN_OPTIONS, STOP_OPTIONS } from '../options/run.js';
import type { StudyCell } from '../store/study.js';
import type { DataEntry, StudyPlan } from './plan-schema.js';

const MOST_RUNS = 2000;
/** Runs overlap, and a thread keeps the samplers of the last few. */
const RUNS_IN_MEMORY = 3;

export interface PlannedCell extends Pick<Plan, 'inputs' | 'manifest'> {
  cell: StudyCell;
}

interface Context {
  plan: StudyPlan & { seed: number; samplers: string[] };
  /** What the plan's relative paths are relative to. */
  base: string;
  workers: number;
  /** Whether the chains are to run on a cluster. */
  holdsStates: boolean;
}

interface Source {
  name: string;
  model: string;
  ranks: ModelOptions['rank'][];
  /** The path of a catalogue. */
  match?: string;
  /** A simulation is drawn afresh for each replicate; a file is read once. */
  load(replicate: number): Promise<{ dataset: Dataset; options: ModelOptions }>;
}

async function openSource({ plan, base }: Context, entry: DataEntry, at: number): Promise<Source> {
  const { name, file, simulate: shape, model: given = plan.model } = entry;
  if (given === undefined) throw new InputError(`data[${at + 1}] has no model. Add "model:" to the plan, or to it.`);
  const model = MODEL_NAMES.includes(given) ? given : resolve(base, given);
  const { input } = await loadModel(isModulePath(given) ? model : given);
  const ranks = input === 'regression' ? [undefined] : (plan.ranks ?? [undefined]);
  const match = typeof entry.match === 'string' ? resolve(base, entry.match) : undefined;
  const settle = async (dataset: Dataset, own: ModelOptions): Promise<{ dataset: Dataset; options: ModelOptions }> => ({
    dataset,
    options: { ...own, ...(await readModelOptions(entry, dataset, (path) => resolve(base, path))) },
  });
  if (file !== undefined) {
    const reading = readOptionsSchema.strip().parse(entry);
    const responseFile = reading.responseFile && resolve(base, reading.responseFile);
    const dataset = await readDataset(resolve(base, file), input, { ...reading, responseFile });
    const loaded = await settle(dataset, {});
    return { name: name ?? basename(file), model, ranks, match, load: async () => loaded };
  }
  const label = name ?? `simulation ${at + 1}`;
  const load: Source['load'] = async (replicate) => {
    const { dataset, options } = await simulate({
      ...shape,
      model,
      seed: deriveSeed(plan.seed, 'data', at, replicate),
    });
    return settle({ ...dataset, name: label }, options);
  };
  return { name: label, model, ranks, match, load };
}

function namedPriors({ priors = [{}] }: StudyPlan): { name: string; prior: Prior }[] {
  return priors.map(({ name, ...prior }) => {
    const entries = Object.entries(prior).map(([key, value]) => `${key}=${value}`);
    return { name: name ?? (entries.join(',') || 'default'), prior: prior as Prior };
  });
}

/**
 * A plan's prior is laid over a simulation's own, and replaces its way of treating the noise. A learned rank has a
 * prior of its own on W and H, so it takes none of the simulation's keys for those.
 */
function overlay(own: Prior = {}, given: Prior, learnsRank: boolean): Prior {
  const setsNoise = Object.keys(given).some((key) => key.startsWith('noise.'));
  const isReplaced = (key: string): boolean =>
    (setsNoise && key.startsWith('noise.')) || (learnsRank && /^[wh]\./.test(key));
  return { ...Object.fromEntries(Object.entries(own).filter(([key]) => !isReplaced(key))), ...given };
}

/** Plans every run of the grid, so that a fault anywhere is found before anything is written. */
export async function planGrid(context: Context): Promise<PlannedCell[]> {
  const { data, priors, samplers, replicates = 1, seed } = context.plan;
  const settings = optionsFrom({ ...CHAIN_OPTIONS, ...STOP_OPTIONS }, context.plan);
  const sources: Source[] = [];
  for (const [at, entry] of data.entries()) sources.push(await openSource(context, entry, at));
  const size = sources.reduce((sum, source) => sum + source.ranks.length, 0) * (priors?.length ?? 1) * replicates;
  if (size > MOST_RUNS) {
    throw new InputError(
      `the grid has ${formatCount(size)} runs; the limit is ${formatCount(MOST_RUNS)}. Split the plan.`,
    );
  }
  const maxDiskBytes = (settings.maxDiskBytes ?? DEFAULT_MAX_DISK_BYTES) / size;
  const cells: PlannedCell[] = [];
  for (const { name, model, ranks: sourceRanks, match, load } of sources) {
    const loaded = await Promise.all(Array.from({ length: replicates }, (_, replicate) => load(replicate)));
    const points = sourceRanks.flatMap((rank) => namedPriors(context.plan).map((named) => ({ rank, ...named })));
    for (const point of points) {
      for (const [replicate, { dataset, options }] of loaded.entries()) {
        const { inputs, manifest, ...bound } = await planRun({
          ...{ ...settings, ...options, maxDiskBytes, samplers, model, match, data: dataset },
          rank: point.rank ?? options.rank,
          prior: overlay(options.prior, point.prior, point.rank === 'auto'),
          seed: deriveSeed(seed, 'run', cells.length)[0],
        }).catch((error: unknown) => {
          if (error instanceof InputError) error.message = `${name}, prior ${point.name}: ${error.message}`;
          throw error;
        });
        checkMemory(bound.model, bound.problem, manifest, context, Math.min(size, RUNS_IN_MEMORY));
        const run = String(cells.length + 1).padStart(String(size).length, '0');
        const identity = { run, data: name, model: manifest.modelName, rank: manifest.rank, prior: point.name };
        const cell: StudyCell = { ...identity, replicate: replicate + 1, status: 'pending', results: [], warnings: [] };
        cells.push({ cell, inputs, manifest });
      }
    }
  }
  return cells;
}
