import { join } from 'node:path';
import type { Controls } from '../coordinator/controls.js';
import type { ResumeOptions } from '../coordinator/plan/options.js';
import { changeStop } from '../coordinator/plan/replan.js';
import { relaunch } from '../coordinator/run/launch.js';
import { asWriter } from '../coordinator/run/writer.js';
import { summarizeStored } from '../coordinator/summary/analysis.js';
import type { Workers } from '../coordinator/workers.js';
import { mean } from '../diagnostics/statistics/moments.js';
import { messageOf } from '../errors.js';
import { csvText } from '../formats/export/csv-writer.js';
import { MODEL_NAMES } from '../models/registry.js';
import type { StopOptions } from '../options/run.js';
import { writeDurably, writeQueue } from '../store/atomic-file.js';
import type { Lock } from '../store/lock.js';
import { readManifest, writeManifest } from '../store/manifest.js';
import { StoredRun } from '../store/stored-run.js';
import { cellFolder, readStudy, type StudyCell, type StudyManifest, writeStudy } from '../store/study.js';
import { compareElpd, lacksPointwise } from './elpd.js';
import { recordResults, resultRows, type StudySummary, studySummary } from './results.js';

export interface StudyProgress {
  runs: number;
  runsEnded: number;
  /** The share done, from 0 to 1, with every run counting equally. */
  fraction: number;
  elapsedSeconds: number;
}

/** How many chains to keep ready for a cluster, whose size is not known ahead. */
const CLUSTER_CHAINS = 64;

/** Two runs at least, so that one sweeps while the other is summarised; but a timed run gets the machine to itself. */
function runsAtOnce(folder: string, cell: StudyCell, onCluster: boolean, { pool }: Workers): number {
  const { stop, samplers } = readManifest(cellFolder(folder, cell));
  if (stop.maxSeconds !== null) return 1;
  const chainsAtOnce = Math.max(pool.maxThreads, onCluster ? CLUSTER_CHAINS : 0);
  return 1 + Math.ceil(chainsAtOnce / (samplers.length * samplers[0].chains.length));
}

/** Gives every run its new end before any sweeps, so that a refusal changes nothing and an interruption forgets nothing. */
async function extendRuns(folder: string, study: StudyManifest, stop: StopOptions): Promise<void> {
  const maxDiskBytes = stop.maxDiskBytes && stop.maxDiskBytes / study.cells.length;
  const changed = study.cells.map((cell) => {
    const run = new StoredRun(cellFolder(folder, cell));
    changeStop(run, { ...stop, maxDiskBytes });
    return { runFolder: run.folder, manifest: run.manifest };
  });
  for (const cell of study.cells) if (cell.status !== 'pending') cell.status = 'interrupted';
  await writeStudy(folder, study);
  for (const { runFolder, manifest } of changed) {
    await asWriter(runFolder, () => writeManifest(runFolder, { ...manifest, status: 'interrupted' }));
  }
}

function hasEnded(folder: string, cell: StudyCell): boolean {
  if (cell.status === 'time-limit') return readManifest(cellFolder(folder, cell)).stop.rule !== 'draws';
  return cell.status === 'complete' || cell.status === 'converged';
}

/** Takes a locked study folder to its end. New stop options apply to every run, ended or not. */
export async function runStudy(
  folder: string,
  lock: Lock,
  { workers: _threads, redis, signal, model, ...stop }: ResumeOptions,
  workers: Workers,
  controls: Controls<StudyProgress>,
): Promise<StudySummary> {
  const study = readStudy(folder);
  if (Object.values(stop).some((value) => value !== undefined)) await extendRuns(folder, study, stop);
  const waiting = study.cells.filter((cell) => !hasEnded(folder, cell));
  for (const cell of waiting) if (cell.status !== 'pending') cell.status = 'interrupted';
  const fractions = new Map(study.cells.map((cell) => [cell, waiting.includes(cell) ? 0 : 1]));
  const inTurn = writeQueue(lock.confirm);
  const save = (): Promise<void> => inTurn(() => writeStudy(folder, study));
  const began = performance.now();
  let runsEnded = study.cells.length - waiting.length;
  const report = (): void => {
    const fraction = mean([...fractions.values()]);
    controls.report({ runs: fractions.size, runsEnded, fraction, elapsedSeconds: (performance.now() - began) / 1000 });
  };

  const runCell = async (cell: StudyCell): Promise<void> => {
    cell.status = 'running';
    await save();
    const cellControls: Controls = {
      get paused(): boolean {
        return controls.paused;
      },
      get stopped(): boolean {
        return controls.stopped;
      },
      started: () => undefined,
      report: ({ fraction }) => {
        fractions.set(cell, fraction);
        report();
      },
      notify: (message) => controls.notify(`Run ${cell.run}: ${message}`),
    };
    try {
      const runFolder = cellFolder(folder, cell);
      const isOwnModel = !MODEL_NAMES.includes(cell.model);
      recordResults(cell, await relaunch(runFolder, { model: isOwnModel ? model : undefined }, workers, cellControls));
    } catch (error) {
      // One run's fault must not cost the others their night.
      Object.assign(cell, { status: 'failed', warnings: [messageOf(error)] });
    }
    runsEnded++;
    await save();
  };
  const lane = async (): Promise<void> => {
    while (waiting.length > 0 && !controls.stopped) await runCell(waiting.shift() as StudyCell);
  };

  controls.started(folder);
  const lanes = waiting.length === 0 ? 0 : runsAtOnce(folder, waiting[0], redis !== undefined, workers);
  const outcomes = await Promise.allSettled(Array.from({ length: lanes }, lane));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  for (const cell of study.cells.filter((each) => hasEnded(folder, each) && lacksPointwise(each))) {
    if (!controls.stopped) recordResults(cell, await summarizeStored(workers, new StoredRun(cellFolder(folder, cell))));
  }
  compareElpd(study.cells);
  await save();
  await writeDurably(join(folder, 'results.csv'), csvText(resultRows(study.cells)));
  return studySummary(folder, study);
}
