import { existsSync, mkdirSync, mkdtempSync, readdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { RunSummary } from '../diagnostics/summary-types.js';
import { InputError, RunError } from '../errors.js';
import { chainsFolder } from '../store/chain-files.js';
import { writeInputs } from '../store/inputs.js';
import { lockFolder } from '../store/lock.js';
import { isRunFolder, readManifest } from '../store/manifest.js';
import { StoredRun } from '../store/stored-run.js';
import { conduct, describeFault } from './conduct.js';
import type { Controls } from './controls.js';
import type { ResumeOptions } from './options.js';
import { createOutputFolder } from './output-folder.js';
import type { Plan } from './plan.js';
import { replanRun } from './replan.js';
import { checkDisk, checkMemory, diskBytes } from './resources.js';
import type { Workforce } from './workforce.js';

async function asWriter(folder: string, write: () => Promise<RunSummary>): Promise<RunSummary> {
  const unlock = await lockFolder(folder);
  try {
    return await write();
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? new RunError(describeFault(folder, error)) : error;
  } finally {
    unlock();
  }
}

/** Starts a planned run in a new folder: `out`, or one among the temporary files. */
export function launch(
  plan: Plan,
  out: string | undefined,
  workforce: Workforce,
  controls: Controls,
): Promise<RunSummary> {
  const { model, problem, manifest, inputs } = plan;
  checkMemory(model, problem, manifest, workforce.pool.maxThreads);
  checkDisk(out ?? tmpdir(), diskBytes(manifest, inputs.layout), manifest);
  if (out !== undefined && isRunFolder(out)) {
    throw new InputError(
      `${out} already holds a run, which is never overwritten. Give --out a new name, or go on with: sada resume ${out}`,
    );
  }
  const folder = out === undefined ? mkdtempSync(join(tmpdir(), 'sada-run-')) : createOutputFolder(out);
  return asWriter(folder, async () => {
    // This fails if another process took the same empty folder a moment ago.
    mkdirSync(chainsFolder(folder));
    await writeInputs(folder, inputs);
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
    const plan = await replanRun(new StoredRun(folder), options);
    const { model, problem, manifest, inputs } = plan;
    if (!existsSync(chainsFolder(folder))) mkdirSync(chainsFolder(folder));
    checkMemory(model, problem, manifest, workforce.pool.maxThreads);
    checkDisk(folder, diskBytes(manifest, inputs.layout) - bytesIn(chainsFolder(folder)), manifest);
    return conduct(folder, plan, workforce, controls);
  });
}
