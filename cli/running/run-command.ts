import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { Run } from '../../src/coordinator/api.js';
import type { RunOptions } from '../../src/coordinator/plan/options.js';
import type { RunStatus, StoredRunSummary } from '../../src/diagnostics/summary-types.js';
import { optionsFrom } from '../../src/options/declaration.js';
import { CHAIN_OPTIONS, SINGLE_RUN_OPTIONS, STOP_OPTIONS } from '../../src/options/run.js';
import { readManifest } from '../../src/store/manifest.js';
import { loadInput } from '../options/model.js';
import { type RunFlags, type WorkFlags, workerOptionsOf } from '../options/run.js';
import { progressLine } from '../print/progress-lines.js';
import { printSummary } from '../print/result.js';
import { follow } from './follow.js';
import { openingLines } from './opening.js';

/** Such as `sada-runs/piano-3`: the first number that is free. */
export function defaultFolder(file: string): string {
  const stem = parse(file.replace(/\.gz$/i, ''))
    .name.replace(/[^\p{L}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '');
  for (let number = 1; ; number++) {
    const folder = join('sada-runs', `${stem.slice(0, 40) || 'run'}-${number}`);
    if (!existsSync(folder)) return folder;
  }
}

/** The arguments, without those that belong to this machine or this folder. The Redis URL may hold a password. */
function repeatableArguments(flags: RunFlags): string[] {
  const valued = ['--out', '--workers', ...(typeof flags.redis === 'string' ? ['--redis'] : [])];
  const all = process.argv.slice(2);
  return all.filter((word, at) => !/^--(out|workers|redis)(=|$)/.test(word) && !valued.includes(all[at - 1]));
}

export async function runOptionsOf(file: string, flags: RunFlags): Promise<RunOptions> {
  return {
    ...(await loadInput(file, flags)),
    ...optionsFrom({ ...CHAIN_OPTIONS, ...STOP_OPTIONS, ...SINGLE_RUN_OPTIONS }, flags),
    ...workerOptionsOf(flags),
    out: flags.out ?? defaultFolder(file),
    command: repeatableArguments(flags),
    spentSeconds: process.uptime(),
  };
}

export function exitCodeOf(status: RunStatus, wantedConvergence: boolean, interruption: number): number {
  if (status === 'failed') return 1;
  if (status === 'interrupted') return interruption;
  return wantedConvergence && status !== 'converged' ? 3 : 0;
}

/** Shows a run until it ends, and sets the exit code. */
export async function awaitRun(run: Run, flags: WorkFlags): Promise<StoredRunSummary> {
  const { result, interruption } = await follow(run, {
    dashboard: flags.dashboard,
    opening: openingLines,
    line: progressLine,
    isSaved: ({ activity }) => activity === 'summarizing',
  });
  const { stop } = readManifest(result.folder as string);
  // A time limit can end a stage early whose draws already meet the targets.
  const hasMet = result.status === 'time-limit' && result.samplers.every(({ converged }) => converged);
  process.exitCode = exitCodeOf(result.status, stop.rule === 'converged' && !hasMet, interruption);
  return result;
}

export async function followRun(run: Run, flags: WorkFlags): Promise<void> {
  printSummary(await awaitRun(run, flags), flags);
}
