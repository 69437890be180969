import type { Model, ModelOptions, Problem, SimulationOptions } from '../../src/chain/model.js';
import type { Dataset } from '../../src/data/dataset.js';
import { readDataset } from '../../src/formats/read.js';
import { loadModel } from '../../src/models/registry.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';
import { findData } from '../support/paths.js';

export const CHAINS = 4;

/** How Stan runs a case. `--stan-form` tries the other parameterisations. */
export interface StanSettings {
  /** The parameterisation: `decoupled` in nmf.stan, `form` in regression.stan. */
  form: number;
  /** Kept a chain, after as many of warm-up. */
  draws: number;
  metric?: 'dense_e';
  /** Stan's own random starts, where they serve it better than ours. */
  ownStart?: boolean;
}

export interface Case {
  model: string;
  data:
    | { file: string; response?: string; transpose?: boolean; options?: ModelOptions }
    | { simulate: SimulationOptions };
  stan: StanSettings;
}

const BREAST = { rank: 4, prior: { 'w.shape': 1, 'w.rate': 1, 'h.shape': 1, 'h.rate': 0.04 } };
const SMALL = { rows: 50, columns: 50, rank: 4 };
const PAPER = { rows: 100, columns: 200 };

export const CASES: Record<string, Case> = {
  'kl-breast': {
    model: 'kl-nmf',
    data: { file: 'signatures/Samples_SBS.txt', options: BREAST },
    stan: { form: 0, draws: 800 },
  },
  'kl-cohort': {
    model: 'kl-nmf',
    data: { file: 'signatures/counts_119breast.csv', transpose: true, options: BREAST },
    stan: { form: 0, draws: 2000 },
  },
  'is-sim': { model: 'is-nmf', data: { simulate: SMALL }, stan: { form: 1, draws: 1000 } },
  'euc-sim': { model: 'euc-nmf', data: { simulate: SMALL }, stan: { form: 0, draws: 1200 } },
  'paper-50db': {
    model: 'regression',
    data: { simulate: { ...PAPER, snr: 50 } },
    stan: { form: 1, draws: 250 },
  },
  'paper-10db': {
    model: 'regression',
    data: { simulate: { ...PAPER, snr: 10 } },
    stan: { form: 3, draws: 400 },
  },
  diabetes: {
    model: 'regression',
    data: { file: 'regression/diabetes.tsv', response: 'Y' },
    stan: { form: 1, draws: 1000, metric: 'dense_e' },
  },
  eyedata: {
    model: 'regression',
    data: { file: 'regression/eyedata.csv', response: 'y' },
    stan: { form: 3, draws: 500 },
  },
};

export interface Posterior {
  model: Model;
  dataset: Dataset;
  problem: Problem;
}

/** Undefined when the case's public data is not at hand. */
export async function loadPosterior({ model: name, data }: Case): Promise<Posterior | undefined> {
  const model = await loadModel(name);
  if ('simulate' in data) {
    if (!model.simulate) throw new Error(`${name} has no simulator`);
    const { dataset, options } = model.simulate(data.simulate, new Random(deriveSeed(1, 'data')));
    return { model, dataset, problem: model.prepare(dataset, options) };
  }
  const path = findData(data.file);
  if (!path) return undefined;
  const dataset = await readDataset(path, model.input, { response: data.response, transpose: data.transpose });
  return { model, dataset, problem: model.prepare(dataset, data.options ?? {}) };
}

/** The dispersed start that `sada sample` gives this chain. */
export function startOf({ model, problem }: Posterior, seed: number, chain: number): Float64Array {
  return model.initialize(problem, new Random(deriveSeed(seed, 'start', chain)));
}

/** One sampler's chains from one seed. */
export interface Run {
  /** For each chain, its draws one after another, in the problem's layout. */
  chains: Float64Array[];
  /** Over all chains, warm-up included. */
  seconds: number;
  /** Sweeps or iterations a chain, warm-up included. */
  sweeps: number;
  /** Stan's divergent transitions, and its mean number of gradients an iteration, after warm-up. */
  divergent?: number;
  leapfrogs?: number;
}
