import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Model, Problem } from '../../src/chain/model.js';
import { denseMatrix } from '../../src/data/matrix.js';
import { formatBytes } from '../../src/data/text.js';
import { InputError } from '../../src/errors.js';
import { loadModel, MODEL_NAMES } from '../../src/models/registry.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';
import { type Growth, growthsOf, type Order, orderOf, type Size } from '../scaling/orders.js';
import { secondsPerCall } from '../support/measure.js';
import { type Cell, printTable } from '../support/table.js';

/** Caches alone can double the cost of a cell between the two sizes. */
const ALLOWED_EXCESS = 2;
const WARMUP = 20;
const PIANO = { F: 513, N: 674, share: 1 };

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

/** Typed arrays and WebAssembly memories. The second collection waits for the first to free its arrays. */
function heldBytes(): number {
  collectGarbage();
  collectGarbage();
  return process.memoryUsage().external;
}

function problemOf(model: Model, { F, N, K, share }: Size): Problem {
  const random = new Random(deriveSeed(1, 'data'));
  if (model.name === 'kl-nmf') {
    // The counts keep their size as the matrix grows, since the cost of splitting one depends on it.
    const counts = new Float64Array(F * N).map(() => (random.uniform() < share ? 1 + random.poisson(20) : 0));
    return model.prepare({ name: 'simulated', matrix: denseMatrix(F, N, counts), notes: [] }, { rank: K });
  }
  const shape = model.input === 'regression' ? { rows: N, columns: K, snr: 20 } : { rows: F, columns: N, rank: K };
  const simulation = model.simulate?.(shape, random);
  if (!simulation) throw new Error(`${model.name} has no simulator`);
  return model.prepare(simulation.dataset, simulation.options);
}

/** Nothing measured is let go, or freeing it late would be taken off the next measurement. */
const kept: unknown[] = [];

/** One chain, and the bytes that it holds beside the data. */
function openChain(model: Model, problem: Problem, name: string): { sweep(): void; bytes: number } {
  const start = model.initialize(problem, new Random(deriveSeed(1, 'start')));
  const before = heldBytes();
  const sampler = model.samplers[name].create(problem);
  sampler.start(start, deriveSeed(1, 'chain'));
  kept.push(problem, start, sampler);
  let number = 0;
  const sweep = (): void => sampler.sweep(++number, WARMUP);
  sweep();
  return { sweep, bytes: heldBytes() - before };
}

function costsOf(model: Model, size: Size): Order[] {
  const problem = problemOf(model, size);
  return Object.keys(model.samplers).map((name) => {
    const { sweep, bytes } = openChain(model, problem, name);
    for (let done = 1; done < WARMUP; done++) sweep();
    return { time: secondsPerCall(sweep, 0.15), memory: bytes };
  });
}

function growthRows(model: Model, { label, from, to }: Growth, known: Map<Size, Order[]>): Cell[][] {
  const [before, after] = [known.get(from) ?? costsOf(model, from), costsOf(model, to)];
  known.set(from, before);
  return Object.keys(model.samplers).map((name, at) => {
    const [small, large] = [from, to].map((size) => orderOf(model.name, name, size));
    const growth = (['time', 'memory'] as const).map((cost) => ({
      cost,
      measured: after[at][cost] / before[at][cost],
      predicted: large[cost] / small[cost],
    }));
    const over = growth.filter(({ measured, predicted }) => !(measured > 0 && measured <= ALLOWED_EXCESS * predicted));
    const ratios = growth.flatMap(({ measured, predicted }) => [measured, predicted]);
    const base = [1000 * before[at].time, formatBytes(before[at].memory)];
    return [name, label, ...base, ...ratios, over.map(({ cost }) => cost).join(', ')];
  });
}

function savingRow(model: Model, size: Size): Cell[] {
  const problem = problemOf(model, size);
  const [gibbs, sada] = ['gibbs', 'sada'].map((name) => openChain(model, problem, name).bytes);
  const [gibbsState, sadaState] = ['gibbs', 'sada'].map((name) => model.samplers[name].memory(problem).state);
  const sizes = (a: number, b: number): Cell[] => [formatBytes(a), formatBytes(b), a / b];
  return [model.name, String(size.K), ...sizes(gibbs, sada), ...sizes(gibbsState, sadaState)];
}

/** How the time of a sweep and the memory of a chain grow when one size grows tenfold. Arguments name models. */
export async function run(args: string[]): Promise<void> {
  const unknown = args.find((name) => !MODEL_NAMES.includes(name));
  if (unknown) throw new InputError(`There is no model "${unknown}". Give any of ${MODEL_NAMES.join(', ')}.`);
  const models = await Promise.all((args.length > 0 ? args : MODEL_NAMES).map(loadModel));
  console.log(
    `Growth at ten times one size. "Over" names a cost that grew ${ALLOWED_EXCESS} times more than its order.\n`,
  );
  for (const model of models) {
    const known = new Map<Size, Order[]>();
    const rows = growthsOf(model.name).flatMap((growth) => growthRows(model, growth, known));
    printTable(
      [model.name, 'Growth', 'ms a sweep', 'Memory', 'Time ×', 'Order ×', 'Memory ×', 'Order ×', 'Over'],
      rows,
    );
  }
  const factorisations = models.filter((model) => model.input !== 'regression');
  if (factorisations.length === 0) return;
  console.log(
    `Memory at ${PIANO.F} × ${PIANO.N}: held by a worker (measured), and the state that each further chain adds.\n`,
  );
  printTable(
    ['Model', 'K', 'Gibbs', 'SADA', 'Saving ×', 'Gibbs state', 'SADA state', 'Saving ×'],
    factorisations.flatMap((model) => [8, 50].map((K) => savingRow(model, { ...PIANO, K }))),
  );
}
