import { randomInt } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, parse, resolve } from 'node:path';
import { z } from 'zod';
import { createHandle, type RunHandle } from '../coordinator/handle.js';
import { type ResumeOptions, resumeSchema } from '../coordinator/plan/options.js';
import { DEFAULT_SAMPLERS } from '../coordinator/plan/plan.js';
import { checkDisk, diskBytes } from '../coordinator/plan/resources.js';
import { asWriter, claimFolder, writeRun } from '../coordinator/run/writer.js';
import { summarizeStored } from '../coordinator/summary/analysis.js';
import { type Workers, withThreads, withWorkers } from '../coordinator/workers.js';
import { InputError } from '../errors.js';
import { CONTROL_OPTIONS, type ControlOptions } from '../options/run.js';
import { checkOptions, fieldsOf } from '../options/schemas.js';
import { StoredRun } from '../store/stored-run.js';
import { cellFolder, readStudy, STUDY_FORMAT, type StudyManifest, writeStudy } from '../store/study.js';
import { VERSION } from '../version.js';
import { compareElpd } from './elpd.js';
import { type PlannedCell, planGrid } from './grid.js';
import { readPlan } from './read-plan.js';
import { recordResults, type StudySummary, studySummary } from './results.js';
import { runStudy, type StudyProgress } from './run-study.js';

export type Study = RunHandle<StudySummary, StudyProgress>;

export interface StudyOptions extends ControlOptions {
  /** The study's folder, which must be new or empty. Default: a new folder among the temporary files. */
  out?: string;
}

const studySchema = z.strictObject({ ...fieldsOf(CONTROL_OPTIONS), out: z.string().optional() });

async function planStudy(
  path: string,
  { pool, backend }: Workers,
  notify: (message: string) => void,
): Promise<{ manifest: StudyManifest; planned: PlannedCell[] }> {
  const notes: string[] = [];
  const read = await readPlan(path, notes);
  for (const note of notes) notify(`${path}: ${note}`);
  const plan = { ...read, seed: read.seed ?? randomInt(1e9), samplers: read.samplers ?? DEFAULT_SAMPLERS };
  const planned = await planGrid({
    plan,
    base: dirname(resolve(path)),
    workers: pool.maxThreads,
    holdsStates: backend.holdsStates,
  }).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  });
  const manifest: StudyManifest = {
    format: STUDY_FORMAT,
    version: VERSION,
    created: new Date().toISOString(),
    name: plan.name ?? parse(path).name,
    seed: plan.seed,
    samplers: planned[0].manifest.samplers.map(({ name }) => name),
    cells: planned.map(({ cell }) => cell),
  };
  return { manifest, planned };
}

/** Runs the grid of runs that a YAML or JSON plan describes, and stores them in one folder. */
export function study(planPath: string, options: StudyOptions = {}): Study {
  return createHandle(options.signal, async (controls) => {
    checkOptions(studySchema, options);
    const { out, ...control } = options;
    return withWorkers(control, async (workers) => {
      const { manifest, planned } = await planStudy(planPath, workers, controls.notify);
      const bytes = planned.reduce((sum, run) => sum + diskBytes(run.manifest, run.inputs.layout), 0);
      checkDisk(out ?? tmpdir(), bytes, planned[0].manifest);
      const folder = claimFolder(out);
      return asWriter(folder, async (lock) => {
        // Every run is laid out now, with its data, so that resuming needs nothing from outside the folder.
        for (const run of planned.splice(0)) {
          mkdirSync(cellFolder(folder, run.cell), { recursive: true });
          await writeRun(cellFolder(folder, run.cell), run);
        }
        await writeStudy(folder, manifest);
        return runStudy(folder, lock, control, workers, controls);
      });
    });
  });
}

/** Finishes a study. Given stop options, it extends each of the study's runs. */
export function resumeStudy(path: string, options: ResumeOptions = {}): Study {
  return createHandle(options.signal, async (controls) => {
    checkOptions(resumeSchema, options);
    readStudy(path);
    const folder = resolve(path);
    return withWorkers(options, (workers) =>
      asWriter(folder, (lock) => runStudy(folder, lock, options, workers, controls)),
    );
  });
}

/** Verifies and summarizes every run of a study that has begun. */
export async function summarizeStudy(path: string, { workers }: { workers?: number } = {}): Promise<StudySummary> {
  checkOptions(studySchema, { workers });
  const [manifest, folder] = [readStudy(path), resolve(path)];
  await withThreads(workers, async (threads) => {
    for (const cell of manifest.cells.filter(({ status }) => status !== 'pending')) {
      recordResults(cell, await summarizeStored(threads, new StoredRun(cellFolder(folder, cell))));
    }
  });
  compareElpd(manifest.cells);
  return studySummary(folder, manifest);
}
