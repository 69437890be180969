import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { RunSummary } from '../diagnostics/summary-types.js';
import { chainsFolder } from '../store/chain-files.js';
import { readManifest } from '../store/manifest.js';
import { StoredRun } from '../store/stored-run.js';
import { conduct } from './conduct.js';
import type { Controls } from './controls.js';
import type { ResumeOptions } from './options.js';
import type { Plan } from './plan.js';
import { replanRun } from './replan.js';
import { checkDisk, checkMemory, checkTransfers, diskBytes } from './resources.js';
import type { Workforce } from './workforce.js';
import { asWriter, claimFolder, writeRun } from './writer.js';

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
  return asWriter(folder, async (lock) => {
    await writeRun(folder, plan);
    return conduct(folder, lock, plan, workforce, controls);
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
  return asWriter(folder, async (lock) => {
    const plan = await replanRun(new StoredRun(folder), options, controls.notify);
    mkdirSync(chainsFolder(folder), { recursive: true });
    checkResources(plan, workforce, folder, bytesIn(chainsFolder(folder)));
    return conduct(folder, lock, plan, workforce, controls);
  });
}
