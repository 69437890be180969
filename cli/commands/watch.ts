import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import type { FolderState } from '../../src/monitor/folder.js';
import { isInteractive, tell } from '../wait.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PATIENCE_MS = 10_000;

function parting(folder: string, { live, run, study }: FolderState): string {
  const subject = study ? 'The study' : 'The run';
  if (live) return `${subject} goes on. To look again: sada watch ${folder}`;
  const statuses: unknown[] = study?.cells.map(({ status }) => status) ?? [run?.progress.status];
  if (statuses.includes('failed')) return `${subject} failed. To try again: sada resume ${folder}`;
  if (statuses.includes('interrupted') || statuses.includes('pending')) {
    return `${subject} was interrupted. To finish it: sada resume ${folder}`;
  }
  return `${subject} has ended. For the results: sada summary ${folder}`;
}

/** A run started a moment ago with `&` is still reading its data, and writes its manifest last. */
async function awaitStart(folder: string): Promise<void> {
  const { isRunFolder } = await import('../../src/store/manifest.js');
  const { isStudyFolder } = await import('../../src/store/study.js');
  const { hasWriter } = await import('../../src/store/lock.js');
  if (existsSync(folder) && !hasWriter(folder)) return;
  const isReady = (): boolean => isRunFolder(folder) || isStudyFolder(folder);
  if (!isReady()) tell(`Waiting up to ${PATIENCE_MS / 1000} seconds for a run to start in ${folder}.`);
  const deadline = performance.now() + PATIENCE_MS;
  while (!isReady() && performance.now() < deadline) await setTimeout(100);
}

async function watch(folder: string): Promise<void> {
  await awaitStart(folder);
  if (!isInteractive()) {
    const { followPlainly } = await import('../dashboard/plain.js');
    return tell(parting(folder, await followPlainly(folder)));
  }
  const { FolderReader } = await import('../../src/monitor/folder.js');
  const { showDashboard } = await import('../dashboard/show.js');
  const reader = new FolderReader(folder);
  // A wrong folder is refused before the screen changes.
  reader.read();
  const { close, closed } = await showDashboard(folder);
  for (const signal of SIGNALS) process.on(signal, close);
  await closed;
  tell(parting(folder, reader.read()));
}

export function register(program: Command): void {
  program
    .command('watch')
    .description('show the dashboard of a run or study, live or finished, without affecting it')
    .argument('<run>', 'the folder of a run or study')
    .addHelpText(
      'after',
      `
Example:
  nohup sada compare piano.wav --model is-nmf --rank 8 --max-time 8h --out night &
  sada watch night

Press ? for the keys, and q to leave. Without a terminal, it prints plain lines until the run ends.`,
    )
    .action(watch);
}
