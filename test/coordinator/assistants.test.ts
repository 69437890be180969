// Idle threads assist a chain with its gradients, and change none of its bits.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import t from 'tap';
import { PartBoard } from '../../src/chain/part-board.js';
import { Assistants } from '../../src/coordinator/threads/assistants.js';
import { sample, simulate } from '../../src/index.js';
import { loadModel } from '../../src/models/registry.js';
import { Random } from '../../src/numerics/random.js';
import { onlyInFull, scratch } from '../support/environment.js';
import { fingerprint } from '../support/runs.js';

const DIVISION = { parts: 4, inputLength: 1, outputLength: 1 };

t.test('a chain gets the right parts from an assistant that is often late, and never waits for one', async (t) => {
  const board = new PartBoard(PartBoard.allocate(DIVISION, 1));
  const code = `
    const { workerData: { url, memory } } = require('node:worker_threads');
    let input;
    const compute = (part, output) => {
      output[0] = NaN;
      if (input % 7 === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      output[0] = 10 * input + part;
    };
    import(url).then(({ PartBoard }) => new PartBoard(memory).assist({ load: ([x]) => (input = x), compute }, 0));`;
  const url = new URL('../../src/chain/part-board.js', import.meta.url).href;
  const worker = new Worker(code, { eval: true, workerData: { url, memory: board.memory } });
  const exited = new Promise((resolve) => worker.on('exit', resolve));
  const pause = new Int32Array(new SharedArrayBuffer(4));
  let [assisted, wrong] = [0, 0];
  for (let round = 1; assisted < 200 && round < 1e5; round++) {
    board.input[0] = round;
    board.open();
    Atomics.wait(pause, 0, 0, 0.2);
    for (let part = 0; part < DIVISION.parts; part++) {
      const output = board.take(part, 0.05);
      if (output) assisted++;
      if (output && output[0] !== 10 * round + part) wrong++;
    }
  }
  board.close();
  t.equal(await exited, 0);
  t.ok(assisted >= 200);
  t.equal(wrong, 0);
});

t.test('a sweep has the same bits when another instance does some parts of its slopes', async (t) => {
  for (const name of ['kl-nmf', 'nb-nmf', 'is-nmf', 'euc-nmf']) {
    const model = await loadModel(name);
    const { dataset } = await simulate({ model: name, rows: 300, columns: 138, rank: 13, seed: 1 });
    const problem = model.prepare(dataset, { rank: 13 });
    const [chain, assistant] = [0, 1].map(() => model.samplers.auto.create(problem));
    chain.start(model.initialize(problem, new Random(1)), [1, 2, 3, 4, 5, 6, 7, 8], true);
    t.equal(chain.divided.division.parts, 4, name);
    const saved = Object.values(chain.state).map((array) => array.slice());
    const sweepWith = (board) => {
      for (const [at, array] of Object.values(chain.state).entries()) array.set(saved[at]);
      chain.restored();
      chain.divided.board = board;
      chain.sweep(1, 0);
      return chain.state.parameters.slice();
    };
    const [input, output] = ['inputLength', 'outputLength'].map((key) => new Float32Array(chain.divided.division[key]));
    let taken = 0;
    const take = (part) => {
      if (part % 2 === 0) return undefined;
      assistant.divided.compute(part, output);
      taken++;
      return output;
    };
    const assisted = sweepWith({ input, open: () => assistant.divided.load(input), take });
    t.ok(taken > 0 && Buffer.from(assisted.buffer).equals(Buffer.from(sweepWith(undefined).buffer)), name);
  }
});

t.test('only idle cores are lent, and evenly', async (t) => {
  const seatsOf = async (maxThreads, cores, chains) => {
    const assistants = new Assistants({ maxThreads }, cores);
    assistants.runs.add(() => chains);
    const seats = new Array(chains).fill(0);
    const later = () => new Promise((resolve) => setImmediate(resolve));
    await Promise.all(seats.map((_, chain) => assistants.beside(DIVISION, later, () => later(seats[chain]++))));
    await assistants.gone();
    return seats;
  };
  t.strictSame(await seatsOf(4, 4, 4), [0, 0, 0, 0]);
  t.strictSame(await seatsOf(8, 8, 4), [1, 1, 1, 1]);
  t.strictSame(await seatsOf(6, 8, 4), [1, 1, 0, 0]);
  t.strictSame(await seatsOf(8, 2, 2), [0, 0], 'threads beyond the cores are not idle cores');
  t.strictSame(await seatsOf(64, 64, 1), [3], 'the chain does one part itself');
});

t.test('a chain on two threads has the bits of a chain on one', onlyInFull, async (t) => {
  const root = scratch(t);
  const { dataset: data } = await simulate({ model: 'euc-nmf', rows: 256, columns: 256, rank: 4, seed: 1 });
  const options = { data, model: 'euc-nmf', rank: 4, chains: 1, warmup: 0, draws: 20, thin: 8, seed: 1 };
  const prints = [];
  for (const workers of [1, 2]) {
    prints.push(fingerprint((await sample({ ...options, workers, out: join(root, `${workers}`) }).result).folder));
  }
  t.equal(prints[0], prints[1]);
});
