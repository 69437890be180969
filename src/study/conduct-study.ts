import { join } from 'node:path';
import type { Controls } from '../coordinator/controls.js';
import { relaunch } from '../coordinator/launch.js';
import type { ResumeOptions } from '../coordinator/options.js';
import type { Workforce } from '../coordinator/workforce.js';
import { messageOf } from '../errors.js';
import { csvText } from '../formats/csv-writer.js';
import { writeDurably, writeQueue } from '../store/atomic-file.js';
import { readManifest } from '../store/manifest.js';
import { cellFolder, readStudy, type StudyCell, writeStudy } from '../store/study.js';
import { recordResults, resultRows, type StudySummary, studySummary } from './results.js';

export interface StudyProgress {
  runs: number;
  runsEnded: number;
  /** From 0 to 1, counting every run alike. */
  fraction: number;
  elapsedSeconds: number;
}

/** Two runs at least, so that one sweeps while the other is summarised; but a timed run gets the machine to itself. */
function runsAtOnce(folder: string, cell: StudyCell, options: ResumeOptions, { pool }: Workforce): number {
  const { stop, samplers } = readManifest(cellFolder(folder, cell));
  if (stop.maxSeconds !== null || options.maxSeconds !== undefined) return 1;
  const slices = options.redis === undefined ? pool.maxThreads : Math.max(pool.maxThreads, CLUSTER_SLICES);
  return 1 + Math.ceil(slices / (samplers.length * samplers[0].chains.length));
}

/** How many chains to keep ready for a cluster, whose size is not known ahead. */
const CLUSTER_SLICES = 64;

/** Takes a locked study folder to its end. New stop options apply to every run, ended or not. */
export async function conductStudy(
  folder: string,
  options: ResumeOptions,
  workforce: Workforce,
  controls: Controls<StudyProgress>,
): Promise<StudySummary> {
  const study = readStudy(folder);
  const { workers, redis, signal, model, ...stop } = options;
  const extending = Object.values(stop).some((value) => value !== undefined);
  const waiting = study.cells.filter(
    ({ status }) => extending || !['complete', 'converged', 'time-limit'].includes(status),
  );
  for (const cell of waiting) if (cell.status === 'running') cell.status = 'interrupted';
  const fractions = new Map(study.cells.map((cell) => [cell, waiting.includes(cell) ? 0 : 1]));
  const inTurn = writeQueue();
  const save = (): Promise<void> => inTurn(() => writeStudy(folder, study));
  const began = performance.now();
  let runsEnded = study.cells.length - waiting.length;
  const report = (): void => {
    const fraction = [...fractions.values()].reduce((sum, share) => sum + share, 0) / fractions.size;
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
      recordResults(cell, await relaunch(cellFolder(folder, cell), options, workforce, cellControls));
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
  const lanes = waiting.length === 0 ? 0 : runsAtOnce(folder, waiting[0], options, workforce);
  const outcomes = await Promise.allSettled(Array.from({ length: lanes }, lane));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  for (const cell of waiting) if (cell.status !== 'pending') cell.status = 'interrupted';
  await save();
  await writeDurably(join(folder, 'results.csv'), csvText(resultRows(study.cells)));
  return studySummary(folder, study);
}
