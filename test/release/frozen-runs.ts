// The runs that freeze.ts stores: between them, every kind of file and of sampler state that format 2 has.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type CompareOptions, compare, type Progress, Random, readDataset, study } from '../../src/index.js';
import { readManifest } from '../../src/store/manifest.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { ROOT } from '../support/environment.js';

interface Case {
  options: CompareOptions;
  /** Interrupts the run as soon as this holds. */
  stopWhen?(progress: Progress): boolean;
  /** Whether the folder holds what the case is there for. */
  holds?(folder: string): boolean;
}

const random = new Random(1);
const grid = (rows: number, columns: number, cell: (row: number, column: number) => number | null) =>
  Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, column) => cell(row, column)));
const blocks = (rank: number, high: number, low: number) => (row: number, column: number) =>
  random.poisson(row % rank === column % rank ? high : low);
const wideRange = (row: number, column: number) =>
  column === 5 ? null : random.uniform() * 10 ** (row % 2 === column % 2 ? 12 - row - column : -8);

export const COUNTS = {
  values: grid(5, 4, (row, column) => (row === 1 && column === 2 ? null : blocks(2, 30, 3)(row, column))),
  rowLabels: ['α', 'b', 'c', 'd', 'e'],
  columnLabels: ['p', 'q', 'r', 's'],
};
const KNOWN = grid(5, 2, (row, k) => (row % 2 === k ? 10 : 1)) as number[][];
const fixedW = { count: 2, values: Float64Array.from(KNOWN.flat()), labels: ['odd', 'even'] };
const THREE_MODES = grid(3, 3, (row, column) => (row === column ? 100 + Math.floor(row / 2) : 0));
const LARGER = grid(30, 24, blocks(4, 40, 2));
const FOUR = ['gibbs', 'sada', 'block', 'auto'];

const hasWeights = (folder: string): boolean =>
  ['search.msgpack', 'auto.weights.msgpack'].every((name) => existsSync(join(folder, 'modes', name)));
const hasState = (name: string) => (folder: string) => readFileSync(join(folder, 'chains/auto-1.state')).includes(name);
const hasSwept = (least: number) => (progress: Progress) =>
  progress.activity === 'sampling' && progress.samplers.every(({ sweeps }) => Math.min(...sweeps) > least);
const isInWarmup = (folder: string): boolean =>
  readManifest(folder).samplers.every(({ chains, warmup }) => chains.every(({ sweep }) => sweep > 0 && sweep < warmup));

async function cases(): Promise<Record<string, Case>> {
  const counts = { data: COUNTS, model: 'kl-nmf', rank: 2 };
  const stereo = await readDataset(join(ROOT, 'test/fixtures/audio/antiphase.wav'), 'power', { window: 16, end: 0.01 });
  const predictors = grid(6, 20, (row, column) => (row === 2 && column === 3 ? null : random.normal()));
  const wide = { predictors, response: predictors.map((row) => 3 * (row[1] ?? 0) + random.normal()) };
  const reading = { response: 'outcome', columns: ['age', 'marker3'], na: ['-999'] };
  const coded = await readDataset(join(ROOT, 'examples/patients.csv'), 'regression', reading);
  const larger = { data: LARGER, model: 'kl-nmf', rank: 4, chains: 1, draws: 6 };
  return {
    'weighed-modes': {
      options: { data: THREE_MODES, model: 'kl-nmf', rank: 2, chains: undefined, warmup: 300, draws: 30 },
      holds: hasWeights,
    },
    tempered: { options: { ...counts, samplers: ['tempered'] } },
    'auto-tempered': {
      options: { data: grid(3, 3, (row, column) => (row === column ? 6 : 0)), model: 'kl-nmf', rank: 2, warmup: 300 },
      holds: (folder) => readManifest(folder).samplers[0].kernel === 'tempered',
    },
    'learned-scale': { options: { ...counts, samplers: FOUR, chains: 1, match: { values: KNOWN } } },
    'nb-nmf': {
      options: {
        ...counts,
        model: 'nb-nmf',
        samplers: FOUR,
        chains: 1,
        offset: { rows: 1, columns: 4, values: Float64Array.of(1, 2, 1, 0.5) },
      },
    },
    presence: { options: { ...counts, model: 'nb-nmf', fixedW, samplers: FOUR, chains: 1 } },
    'presence-and-new': { options: { ...counts, fixedW, rank: 'auto', chains: 1 } },
    'learned-rank': { options: { ...counts, rank: 'auto', samplers: FOUR, chains: 1 } },
    'learned-rank-euc': { options: { ...counts, model: 'euc-nmf', rank: 'auto', chains: 1 } },
    'block-mass': { options: larger },
    'block-mass-sparse': { options: { ...larger, data: grid(70, 60, blocks(2, 0.3, 0.01)), rank: 2 } },
    stereo: {
      options: { data: stereo, model: 'is-nmf', rank: 2, samplers: FOUR, chains: 1, draws: 6 },
      holds: (folder) => new StoredRun(folder).inputs.dataset.audio?.channels?.length === 2,
    },
    regression: {
      options: { data: wide, model: 'regression', unpenalized: ['1'], samplers: [...FOUR, 'tempered'], chains: 1 },
    },
    'interrupted-warmup': { options: { ...larger, warmup: 8000 }, stopWhen: hasSwept(0), holds: isInWarmup },
    'interrupted-open-ended': {
      options: { ...counts, untilConverged: true, draws: 2000, thin: 200 },
      stopWhen: hasSwept(1500),
    },
    'low-rank-forces': {
      options: { ...larger, data: grid(64, 64, blocks(2, 40, 2)), model: 'euc-nmf', rank: 2 },
      holds: hasState('roughError'),
    },
    'empty-column': {
      options: { ...larger, data: grid(8, 12, wideRange), model: 'is-nmf', rank: 2 },
      holds: hasState('emptySeed'),
    },
    'held-rank': { options: { ...counts, rank: 'auto', prior: { 'rank.min': 2, 'rank.max': 2 }, chains: 1 } },
    'missing-code': {
      options: { data: coded, model: 'regression', chains: 1 },
      holds: (folder) => new StoredRun(folder).inputs.dataset.missingCodes?.[0] === '-999',
    },
  };
}

/** Makes each run in a folder of its name, and returns the names. */
export async function makeRuns(parent: string): Promise<string[]> {
  const all = await cases();
  for (const [name, { options, stopWhen, holds }] of Object.entries(all)) {
    const out = join(parent, name);
    const run = compare({ samplers: ['auto'], chains: 2, warmup: 60, draws: 12, seed: 1, workers: 1, ...options, out });
    run.on('progress', (progress) => stopWhen?.(progress) && run.stop());
    const { status } = await run.result;
    if (status !== (stopWhen ? 'interrupted' : 'complete') || holds?.(out) === false) {
      throw new Error(`${name} ended as ${status}, without what it is meant to store. Adjust its case.`);
    }
  }
  return Object.keys(all);
}

/** Interrupted once its first run has ended. */
export async function makeStudy(work: string, out: string): Promise<void> {
  const data = [{ name: 'toy', simulate: { rows: 5, columns: 4, rank: 2 } }];
  const schedule = { chains: 2, warmup: 50, draws: 10, thin: 300, seed: 1 };
  const plan = join(work, 'plan.json');
  writeFileSync(plan, JSON.stringify({ model: 'nb-nmf', data, ranks: [1, 2, 'auto'], samplers: 'auto', ...schedule }));
  const running = study(plan, { out, workers: 1 });
  running.on('progress', ({ runsEnded }) => runsEnded > 0 && running.stop());
  if ((await running.result).status !== 'interrupted') throw new Error('The study ended too soon. Lengthen it.');
}
