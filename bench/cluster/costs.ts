import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { readPublishedProgress } from '../../src/store/progress.js';
import { startRedis, startWorker } from '../../test/support/redis.js';
import { spawnSada, waitUntil } from '../../test/support/runs.js';
import { withFolder } from '../support/peer.js';
import { type Cell, printTable } from '../support/table.js';
import { between, readMeters } from './meter.js';

export const GIGABIT_BYTES_PER_SECOND = 117e6;
const SETTLING_SECONDS = 15;

/** The last three have the default thinning and time between checkpoints. */
export const COST_CASES: Record<string, { checkpointSeconds: number; thin: number; sampler: string }> = {
  gibbs: { sampler: 'gibbs', thin: 100, checkpointSeconds: 600 },
  sada: { sampler: 'sada', thin: 1, checkpointSeconds: 60 },
  auto: { sampler: 'auto', thin: 1, checkpointSeconds: 60 },
  tempered: { sampler: 'tempered', thin: 1, checkpointSeconds: 60 },
};

/** One chain on one thread, for a whole number of checkpoints. With no warm-up, every sweep may be kept. */
async function measure(piano: string, name: string, out: string): Promise<Cell[]> {
  const { sampler, thin, checkpointSeconds } = COST_CASES[name];
  const server = await startRedis();
  const worker = await startWorker(['--redis', server.url]);
  const args = ['sample', piano, '--model', 'is-nmf', '--rank', 8, '--sampler', sampler, '--chains', 1, '--seed', 1];
  const schedule = ['--warmup', 0, '--draws', 20_000, '--thin', thin, '--checkpoint-every', checkpointSeconds];
  const { child } = spawnSada([...args, ...schedule, '--out', out, '--redis', server.url]);
  try {
    await waitUntil(() => readPublishedProgress(out)?.samplers[0].cpuSeconds, 600);
    await setTimeout(1000 * SETTLING_SECONDS);
    const before = await readMeters(server, child.pid as number, out);
    await setTimeout(1000 * checkpointSeconds);
    const used = between(before, await readMeters(server, child.pid as number, out));
    const bytesPerCore = used.bytes / used.chains;
    const percents = [used.chains, used.coordinator, used.redis].map((cpu) => (100 * cpu) / used.seconds);
    return [
      `${sampler}, thin ${thin}, saved every ${checkpointSeconds} s`,
      ...percents,
      bytesPerCore / 1e3,
      (2 * GIGABIT_BYTES_PER_SECOND) / bytesPerCore,
    ];
  } finally {
    for (const each of [child, worker.child]) each.kill('SIGKILL');
    await server.stop();
  }
}

/** What one worker thread costs the coordinator, Redis and the link, on the piano at rank 8. */
export async function costs(piano: string, names: string[]): Promise<void> {
  const rows: Cell[][] = [];
  for (const name of names) rows.push(await withFolder((folder) => measure(piano, name, join(folder, 'run'))));
  const shares = ['Chain', 'Coordinator', 'Redis'].map((who) => `${who}, % of a core`);
  printTable(['Sampler', ...shares, 'kB in and out per CPU s of sweeps', 'Cores on a gigabit link'], rows);
}
