// Runs on the pool, so that diagnostics never block the coordinator or the screen, and count against --workers.
import { LOG_DENSITY, locateBlock } from '../data/layout.js';
import { chainsDrift } from '../diagnostics/drift.js';
import { summariseDraws } from '../diagnostics/summarise.js';
import type { DrawsSummary } from '../diagnostics/summary-types.js';
import type { Manifest } from '../store/manifest.js';
import type { StoredDraws } from '../store/stored-draws.js';
import { StoredRun } from '../store/stored-run.js';

export interface AnalysisTask {
  folder: string;
  /** The caller's, which may be newer than the folder's. */
  manifest: Manifest;
  sampler: string;
}

export interface StageVerdict {
  converged: boolean;
  drifting: boolean;
}

export interface SamplerAnalysis {
  summary: DrawsSummary;
  damage: string[];
}

function openDraws({ folder, manifest, sampler }: AnalysisTask, verify: boolean): StoredDraws {
  return new StoredRun(folder, manifest).draws(sampler, { verify });
}

export function checkStage(task: AnalysisTask): StageVerdict {
  const draws = openDraws(task, false);
  const { rule, targets } = task.manifest.stop;
  if (rule === 'converged' && summariseDraws(draws, { targets }).converged) return { converged: true, drifting: false };
  const start = locateBlock(draws.layout, LOG_DENSITY)?.offset as number;
  const logDensity = draws.chainNumbers.map((_, chain) =>
    draws.read(chain, { start: 0, end: draws.draws }, { start, end: start + 1 }),
  );
  return { converged: false, drifting: chainsDrift(logDensity) };
}

export function analyseSampler(task: AnalysisTask): SamplerAnalysis {
  const draws = openDraws(task, true);
  const summary = summariseDraws(draws, { targets: task.manifest.stop.targets });
  // Failed chains are left out, and the others keep their numbers.
  for (const mode of summary.modes) mode.chains = mode.chains.map((chain) => draws.chainNumbers[chain - 1]);
  for (const chain of summary.chainSummaries) chain.chain = draws.chainNumbers[chain.chain - 1];
  return { summary, damage: draws.damage };
}
