// What the dashboard costs, in a real pseudo-terminal. Needs tmux and Linux.
// Usage: npm run bench -- dashboard [throughput] [keys] [memory] [SECONDS]
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { defaultWorkers } from '../../src/coordinator/threads/pool.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { openTerminal, sadaLine } from '../../test/dashboard/terminal.js';
import { needsProgram, sada } from '../../test/support/environment.js';
import { waitUntil } from '../../test/support/runs.js';
import { median } from '../support/measure.js';
import { withFolder } from '../support/peer.js';
import { type Cell, printTable } from '../support/table.js';

const SIZES = [
  [80, 24],
  [200, 50],
];
const PRESSES = 40;
const TICKS_A_SECOND = 100;
const SIGNALS = ['SIGINT', 'SIGTERM'];

interface Reading {
  seconds: number;
  sweeps: number;
  /** CPU seconds inside sweeps, and of the whole process. */
  sampling: number;
  process: number;
}

interface Trial {
  terminal: ReturnType<typeof openTerminal>;
  read(): Reading;
  /** The process's peak resident memory so far, in MB. */
  peak(): number;
}

/** Starts a long comparison in a terminal, lends it to `measure` once it is sampling, and then ends it. */
function withRun<T>(
  data: string,
  size: number[],
  flags: (string | number)[],
  measure: (trial: Trial) => Promise<T>,
): Promise<T> {
  return withFolder(async (folder) => {
    const terminal = openTerminal(folder, ...size);
    const args = ['compare', data, '--model', 'is-nmf', '--rank', 4, '--seed', 1, '--warmup', 200, '--thin', 2];
    writeFileSync(
      join(folder, 'start'),
      `echo $$ > pid; exec ${sadaLine(...args, '--draws', 50_000, '--out', 'run', ...flags)}`,
    );
    terminal.type('sh start');
    try {
      const run: StoredRun = await waitUntil(() => new StoredRun(join(folder, 'run')));
      const pid = Number(readFileSync(join(folder, 'pid'), 'utf8'));
      // A run outlives its terminal, so an interrupted benchmark would leave it sampling.
      const abandon = (): void => {
        process.kill(pid, 'SIGKILL');
        terminal.close();
        process.exit(130);
      };
      for (const signal of SIGNALS) process.once(signal, abandon);
      const read = (): Reading => {
        const { samplers } = run.progress();
        const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
        return {
          seconds: performance.now() / 1000,
          sweeps: samplers.flatMap(({ sweeps }) => sweeps).reduce((sum, sweeps) => sum + sweeps),
          sampling: samplers.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0),
          process: (Number(user) + Number(system)) / TICKS_A_SECOND,
        };
      };
      const peak = (): number => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
      await terminal.shows(flags.includes('--no-dashboard') ? /sweeps/ : /\[1 Overview\]/);
      return await measure({ terminal, read, peak }).finally(() => {
        for (const signal of SIGNALS) process.off(signal, abandon);
        process.kill(pid, 'SIGKILL');
      });
    } finally {
      terminal.close();
    }
  });
}

/** The CPU that is not spent sweeping is the steadier figure: other programs barely move it. */
async function throughput(data: string, seconds: number): Promise<void> {
  const pace = (size: number[], flags: string[]): Promise<{ sweeps: number; overhead: number; start: number }> =>
    withRun(data, size, flags, async ({ read }) => {
      await setTimeout(5000);
      const before = read();
      await setTimeout(1000 * seconds);
      const after = read();
      const rate = (key: keyof Reading): number => (after[key] - before[key]) / (after.seconds - before.seconds);
      const overhead = (100 * (rate('process') - rate('sampling'))) / defaultWorkers();
      return { sweeps: rate('sweeps'), overhead, start: before.process - before.sampling };
    });
  const plain = await pace(SIZES[0], ['--no-dashboard']);
  const rows: Cell[][] = [['none', plain.sweeps, 1, plain.overhead, plain.start]];
  for (const size of SIZES) {
    const { sweeps, overhead, start } = await pace(size, []);
    rows.push([size.join('×'), sweeps, sweeps / plain.sweeps, overhead, start]);
  }
  printTable(['Dashboard', 'Sweeps per second', 'Ratio', 'CPU outside sweeps, % of all cores', 'CPU s to start'], rows);
}

/** From asking tmux to send a key until tmux has the new view, through a control client: no process is started. */
async function keyLatencies({ terminal }: Trial): Promise<number[]> {
  const client = spawn('tmux', ['-S', terminal.socket, '-C', 'attach'], { stdio: ['pipe', 'pipe', 'ignore'] });
  let awaited: { text: string; resolve(): void } | undefined;
  createInterface(client.stdout).on('line', (line) => awaited && line.includes(awaited.text) && awaited.resolve());
  const latencies: number[] = [];
  for (let press = 1; press <= PRESSES; press++) {
    await setTimeout(250);
    const view = (press % 4) + 1;
    const began = performance.now();
    await new Promise<void>((resolve, reject) => {
      AbortSignal.timeout(10_000).onabort = () => reject(new Error('A key got no answer. Has the run ended?'));
      awaited = { text: `[${view} ${'OCPM'[view - 1]}`, resolve };
      client.stdin.write(`send-keys ${view}\n`);
    });
    latencies.push(performance.now() - began);
  }
  client.stdin.end();
  return latencies;
}

async function keys(data: string): Promise<void> {
  const rows: Cell[][] = [];
  for (const [size, chains] of [
    [SIZES[0], 4],
    [SIZES[1], 128],
  ] as [number[], number][]) {
    const latencies = await withRun(
      data,
      size,
      ['--chains', chains, '--draws', 2000, '--thin', chains > 4 ? 4 : 100],
      async (trial) => {
        await trial.terminal.shows(/gibbs · worst[\s\S]*sada · worst/);
        return keyLatencies(trial);
      },
    );
    rows.push([size.join('×'), String(2 * chains), median(latencies), Math.max(...latencies)]);
  }
  printTable(['Terminal', 'Chains', `Key to view, median of ${PRESSES} (ms)`, 'Slowest (ms)'], rows);
}

async function memory(data: string, seconds: number): Promise<void> {
  const rows = await withRun(data, SIZES[1], ['--thin', 20], async ({ read, peak }) => {
    await setTimeout(1000 * seconds);
    const first = { sweeps: read().sweeps, peak: peak() };
    while (read().sweeps < 10 * first.sweeps) await setTimeout(500);
    return [
      [first.sweeps, first.peak, 1],
      [read().sweeps, peak(), peak() / first.peak],
    ];
  });
  printTable(['Sweeps', 'Peak memory (MB)', 'Ratio'], rows);
}

const PARTS: Record<string, (data: string, seconds: number) => Promise<void>> = { throughput, keys, memory };

export async function run(args: string[]): Promise<void> {
  const lacking = needsProgram('tmux') || (process.platform !== 'linux' && 'needs Linux');
  if (lacking) return console.error(`Left out: the dashboard benchmark ${lacking}.`);
  const named = args.filter((name) => name in PARTS);
  const seconds = args.map(Number).find((number) => number > 0) ?? 30;
  await withFolder(async (folder) => {
    sada([
      'simulate',
      '--model',
      'is-nmf',
      '--rows',
      100,
      '--columns',
      100,
      '--seed',
      1,
      '--out',
      join(folder, 'data'),
    ]);
    for (const name of named.length > 0 ? named : Object.keys(PARTS))
      await PARTS[name](join(folder, 'data/data.csv'), seconds);
  });
}
