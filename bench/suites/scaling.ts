import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Model, Problem } from '../../src/chain/model.js';
import { denseMatrix } from '../../src/data/matrix.js';
import { formatBytes } from '../../src/data/text.js';
import { InputError } from '../../src/errors.js';
import { loadModel, MODEL_NAMES } from '../../src/models/registry.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';
import { type Growth, growthsOf, orderOf, type Size } from '../scaling/orders.js';
import { median, secondsPerCall } from '../support/measure.js';
import { type Cell, printTable } from '../support/table.js';

/** Caches alone can double the cost of a cell between the two sizes. */
const ALLOWED_EXCESS = 2;
const WARMUP = 20;
const ROUNDS = 5;
const PIANO = { F: 513, N: 674, share: 1 };

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

/** Typed arrays and WebAssembly memories. The second collection waits for the first to free its arrays. */
function heldBytes(): number {
  collectGarbage();
  collectGarbage();
  return process.memoryUsage().external;
}

/** Nothing made here is let go, or freeing it late would be taken off the next measurement. */
const kept: unknown[] = [];

function problemOf(model: Model, { F, N, K, share }: Size): Problem {
  const random = new Random(deriveSeed(1, 'data'));
  if (model.name === 'kl-nmf') {
    // The counts keep their size as the matrix grows, since the cost of splitting one depends on it.
    const counts = new Float64Array(F * N).map(() => (random.uniform() < share ? 1 + random.poisson(20) : 0));
    kept.push(counts);
    return model.prepare({ name: 'simulated', matrix: denseMatrix(F, N, counts), notes: [] }, { rank: K });
  }
  const shape = model.input === 'regression' ? { rows: N, columns: K, snr: 20 } : { rows: F, columns: N, rank: K };
  const simulation = model.simulate?.(shape, random);
  if (!simulation) throw new Error(`${model.name} has no simulator`);
  kept.push(simulation);
  return model.prepare(simulation.dataset, simulation.options);
}

interface Chain {
  sweep(): void;
  /** Held beside the data. */
  bytes: number;
}

function openChain(model: Model, problem: Problem, name: string): Chain {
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

/** `tempered` is `auto` on a ladder whose length is tuned, so it has no order of its own, and it is very slow at these sizes. */
const samplersOf = (model: Model): string[] => Object.keys(model.samplers).filter((name) => name !== 'tempered');

function warmChains(model: Model, size: Size): Chain[] {
  const problem = problemOf(model, size);
  return samplersOf(model).map((name) => {
    const chain = openChain(model, problem, name);
    for (let done = 1; done < WARMUP; done++) chain.sweep();
    return chain;
  });
}

function growthRows(model: Model, { label, from, to }: Growth, known: Map<Size, Chain[]>): Cell[][] {
  const [before, after] = [known.get(from) ?? warmChains(model, from), warmChains(model, to)];
  known.set(from, before);
  return samplersOf(model).map((name, at) => {
    const [small, large] = [from, to].map((size) => orderOf(model.name, name, size));
    // The two sizes take turns, so that a change in the machine's speed falls on both.
    const rounds = Array.from({ length: ROUNDS }, () =>
      [before, after].map((chains) => secondsPerCall(chains[at].sweep, 0.05)),
    );
    const measured = { time: median(rounds.map(([a, b]) => b / a)), memory: after[at].bytes / before[at].bytes };
    const growth = (['time', 'memory'] as const).map((cost) => ({
      cost,
      measured: measured[cost],
      predicted: large[cost] / small[cost],
    }));
    const over = growth.filter(({ measured, predicted }) => !(measured > 0 && measured <= ALLOWED_EXCESS * predicted));
    const ratios = growth.flatMap(({ measured, predicted }) => [measured, predicted]);
    const base = [1000 * median(rounds.map(([seconds]) => seconds)), formatBytes(before[at].bytes)];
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
    const known = new Map<Size, Chain[]>();
    const rows = growthsOf(model.name).flatMap((growth) => growthRows(model, growth, known));
    printTable(
      [model.name, 'Growth', 'ms per sweep', 'Memory', 'Time ×', 'Order ×', 'Memory ×', 'Order ×', 'Over'],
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
