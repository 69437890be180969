import { mkdirSync, mkdtempSync, readdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { RunSummary } from '../diagnostics/summary-types.js';
import { InputError, RunError } from '../errors.js';
import { chainsFolder } from '../store/chain-files.js';
import { writeInputs } from '../store/inputs.js';
import { lockFolder } from '../store/lock.js';
import { isRunFolder, readManifest, writeManifest } from '../store/manifest.js';
import { StoredRun } from '../store/stored-run.js';
import { isStudyFolder } from '../store/study.js';
import { conduct, describeFault } from './conduct.js';
import type { Controls } from './controls.js';
import type { ResumeOptions } from './options.js';
import { createOutputFolder } from './output-folder.js';
import type { Plan } from './plan.js';
import { replanRun } from './replan.js';
import { checkDisk, checkMemory, checkTransfers, diskBytes } from './resources.js';
import type { Workforce } from './workforce.js';

/** Holds the folder's lock around `write`, and explains a failure of the disk. */
export async function asWriter<T>(folder: string, write: () => Promise<T>): Promise<T> {
  const unlock = await lockFolder(folder);
  try {
    return await write();
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? new RunError(describeFault(folder, error)) : error;
  } finally {
    unlock();
  }
}

/** A new folder for a run or study: `out`, or one among the temporary files. */
export function claimFolder(out: string | undefined): string {
  if (out === undefined) return mkdtempSync(join(tmpdir(), 'sada-'));
  if (!isRunFolder(out) && !isStudyFolder(out)) return createOutputFolder(out);
  throw new InputError(
    `${out} already holds a run, which is never overwritten. Give --out a new name, or go on with: sada resume ${out}`,
  );
}

/** Makes an empty folder into a run that has yet to sweep. */
export async function writeRun(folder: string, { inputs, manifest }: Pick<Plan, 'inputs' | 'manifest'>): Promise<void> {
  // This fails if another process took the same empty folder a moment ago.
  mkdirSync(chainsFolder(folder));
  await writeInputs(folder, inputs);
  await writeManifest(folder, manifest);
}

function checkResources(plan: Plan, { pool, backend }: Workforce, folder: string, bytesWritten: number): void {
  const { model, problem, manifest, inputs } = plan;
  checkMemory(model, problem, manifest, pool.maxThreads);
  checkTransfers(inputs, manifest, backend.largestTransfer);
  checkDisk(folder, diskBytes(manifest, inputs.layout) - bytesWritten, manifest);
}

export function launch(
  plan: Plan,
  out: string | undefined,
  workforce: Workforce,
  controls: Controls,
): Promise<RunSummary> {
  checkResources(plan, workforce, out ?? tmpdir(), 0);
  const folder = claimFolder(out);
  return asWriter(folder, async () => {
    await writeRun(folder, plan);
    return conduct(folder, plan, workforce, controls);
  });
}

function bytesIn(folder: string): number {
  return readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
}

export function relaunch(
  path: string,
  options: ResumeOptions,
  workforce: Workforce,
  controls: Controls,
): Promise<RunSummary> {
  // Refuse what is not a run before leaving a lock in it.
  readManifest(path);
  const folder = resolve(path);
  return asWriter(folder, async () => {
    const plan = await replanRun(new StoredRun(folder), options, controls.notify);
    mkdirSync(chainsFolder(folder), { recursive: true });
    checkResources(plan, workforce, folder, bytesIn(chainsFolder(folder)));
    return conduct(folder, plan, workforce, controls);
  });
}
