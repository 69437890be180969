import { join } from 'node:path';
import { Random, sample } from '../../src/index.js';
import { loadModel } from '../../src/models/registry.js';
import { median } from '../support/measure.js';
import { withFolder } from '../support/peer.js';
import { printTable } from '../support/table.js';
import { type Throughput, timeSampling } from '../support/throughput.js';

const REPEATS = 2;
const SWEEPS = 60;

/** 64 chains of Itakura-Saito SADA at the size of the piano, on one worker and on two. */
export async function run(): Promise<void> {
  const model = await loadModel('is-nmf');
  const data = model.simulate?.({ rows: 513, columns: 674, rank: 8 }, new Random(1)).dataset ?? [];
  const options = {
    model: model.name,
    data,
    rank: 8,
    sampler: 'sada',
    chains: 64,
    warmup: SWEEPS - 10,
    draws: 1,
    thin: 10,
    seed: 1,
  };
  const timings: Throughput[][] = [[], []];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const workers of [1, 2]) {
      timings[workers - 1].push(
        await withFolder((folder) => timeSampling(sample({ ...options, workers, out: join(folder, 'run') }))),
      );
    }
  }
  const seconds = timings.map((runs) => median(runs.map((timing) => timing.seconds)));
  printTable(
    ['Workers', 'Seconds', 'Speed-up', 'CPU outside the chains, %'],
    timings.map((runs, at) => [
      String(at + 1),
      seconds[at],
      seconds[0] / seconds[at],
      median(runs.map(({ processSeconds, chainSeconds }) => 100 * (1 - chainSeconds / processSeconds))),
    ]),
  );
  console.log(
    `\nMedians of ${REPEATS} runs of 64 chains × ${SWEEPS} sweeps, from the threads' start to the last draw on disk.`,
  );
}
