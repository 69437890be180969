// What a cluster costs, and how far it scales. Needs Redis and Linux.
// Usage: npm run bench -- cluster [gibbs] [sada] [auto] [tempered] [scale] [thousand] [uneven] [delay] [watch]
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { sumOf } from '../../src/numerics/arithmetic.js';
import { openTerminal, sadaLine } from '../../test/dashboard/terminal.js';
import { needsProgram } from '../../test/support/environment.js';
import { COST_CASES, costs } from '../cluster/costs.js';
import { processSeconds } from '../cluster/meter.js';
import { againInNamespace, delayed } from '../cluster/namespaces.js';
import { AS_GIBBS, AS_SIXTEEN, type Cluster, direct, type Route, runWaiting } from '../cluster/scale.js';
import { findData } from '../support/paths.js';
import { withFolder } from '../support/peer.js';
import { type Cell, printTable } from '../support/table.js';

const SECONDS = 120;
const alike = (chains: number): Cluster => ({
  groups: Array.from({ length: 4 }, () => ({ workers: 16, threads: 1, slowness: 1 })),
  chains,
  seconds: SECONDS,
  traffic: AS_GIBBS,
});
const uneven = (chains: number): Cluster => ({
  groups: [1, 3].map((slowness) => ({ workers: 4, threads: 2, slowness })),
  chains,
  seconds: SECONDS,
  traffic: AS_GIBBS,
});

async function throughput(clusters: Cluster[], route: Route): Promise<void> {
  const rows: Cell[][] = [];
  for (const cluster of clusters) {
    const { used, shareOfIdeal } = await withFolder((folder) => runWaiting(folder, cluster, route));
    const workers = sumOf(cluster.groups.map((group) => group.workers));
    const percents = [shareOfIdeal, used.coordinator / used.seconds, used.redis / used.seconds].map(
      (share) => 100 * share,
    );
    rows.push([
      workers,
      workers * cluster.groups[0].threads,
      cluster.chains,
      ...percents,
      used.bytes / used.seconds / 1e6,
    ]);
  }
  const shares = ['Coordinator', 'Redis'].map((who) => `${who}, % of a core`);
  printTable(['Workers', 'Threads', 'Chains', '% of ideal', ...shares, 'MB/s in and out'], rows);
}

/** The share of a core that `sada watch` takes in a terminal, once it has started. */
async function watchingShare(out: string): Promise<number> {
  const terminal = openTerminal(dirname(out), 120, 40);
  try {
    terminal.type(`echo $$ > pid; exec ${sadaLine('watch', out)}`);
    await setTimeout(0.25 * 1000 * SECONDS);
    const pid = Number(readFileSync(join(dirname(out), 'pid'), 'utf8'));
    const before = processSeconds(pid);
    await setTimeout(0.7 * 1000 * SECONDS);
    return (processSeconds(pid) - before) / (0.7 * SECONDS);
  } finally {
    terminal.close();
  }
}

async function watching(): Promise<void> {
  // Every chain soon has enough draws to be diagnosed.
  const traffic = { waitMs: 200, thin: 2, checkpointSeconds: 600 };
  const rows: Cell[][] = [];
  for (const cluster of [{ ...alike(4), groups: [{ workers: 4, threads: 1, slowness: 1 }] }, alike(256)]) {
    const { observed = Number.NaN } = await withFolder((folder) =>
      runWaiting(folder, { ...cluster, traffic }, direct, watchingShare),
    );
    rows.push([cluster.chains, 100 * observed]);
  }
  printTable(['Chains', 'Dashboard and live diagnostics, % of a core'], rows);
}

export async function run(args: string[]): Promise<void> {
  const lack = needsProgram('redis-server');
  if (lack) return console.error(`Left out: ${lack}.`);
  const wants = (part: string): boolean => args.length === 0 || args.includes(part);
  const [piano, samplers] = [findData('audio/Piano.wav'), Object.keys(COST_CASES).filter(wants)];
  if (piano && samplers.length > 0) await costs(piano, samplers);
  if (wants('scale')) await throughput([alike(256)], direct);
  if (wants('thousand')) await throughput([{ ...alike(256), seconds: SECONDS / 2, traffic: AS_SIXTEEN }], direct);
  if (wants('uneven')) await throughput([uneven(16), uneven(64)], direct);
  if (wants('delay') && !againInNamespace(['cluster', 'delay'])) await throughput([alike(256)], delayed(20));
  if (wants('watch') && !needsProgram('tmux')) await watching();
}
