import type { Piscina } from 'piscina';
import type { Trace } from '../data/draws.js';
import { counted, formatCount, formatDuration } from '../data/text.js';
import { compareSamplers } from '../diagnostics/compare.js';
import type { RunStatus, RunSummary, SamplerSummary } from '../diagnostics/summary-types.js';
import type { Manifest, SamplerEntry } from '../store/manifest.js';
import type { StoredRun } from '../store/stored-run.js';
import type { AnalysisTask, SamplerAnalysis, StageVerdict } from './analysis-tasks.js';

const TASKS = new URL('./analysis-tasks.js', import.meta.url).href;

function analyse<T>(
  pool: Piscina,
  name: string,
  { folder, manifest }: StoredRun,
  sampler: string,
  signal?: AbortSignal,
): Promise<T> {
  return pool.run({ folder, manifest, sampler } satisfies AnalysisTask, { filename: TASKS, name, signal });
}

export function checkStage(pool: Piscina, run: StoredRun, sampler: string, signal: AbortSignal): Promise<StageVerdict> {
  return analyse(pool, 'checkStage', run, sampler, signal);
}

/** A live or killed run has gone past its last checkpoint, and then the traces know more than the manifest. */
function totals(entry: SamplerEntry, traces: Trace[]): { sweeps: number; cpuSeconds: number } {
  let [sweeps, cpuSeconds] = [0, 0];
  entry.chains.forEach((saved, chain) => {
    const traced = { sweep: traces[chain].sweep.at(-1) ?? 0, cpuSeconds: traces[chain].cpuSeconds.at(-1) ?? 0 };
    const furthest = traced.sweep > saved.sweep ? traced : saved;
    sweeps += furthest.sweep;
    cpuSeconds += furthest.cpuSeconds;
  });
  return { sweeps, cpuSeconds };
}

function samplerWarnings({ initial, stop }: Manifest, entry: SamplerEntry): string[] {
  const { name, warmup, thin, chains } = entry;
  const warnings = chains.flatMap(({ failure }, chain) =>
    failure === undefined ? [] : [`${name} chain ${chain + 1} failed and is left out: ${failure}`],
  );
  if (warmup > initial.warmup) {
    warnings.push(`${name} was still drifting, so its warm-up was extended to ${counted(warmup, 'sweep')}.`);
  }
  if (thin > initial.thin) {
    const bound = stop.drawCap < stop.maxDraws ? '--max-disk' : '--max-draws';
    warnings.push(
      `${name} was thinned further, to one draw in ${formatCount(thin)}, to keep at most ${counted(stop.drawCap, 'draw')} a chain (see ${bound}).`,
    );
  }
  if (entry.outcome === 'capped' && stop.rule === 'converged') {
    warnings.push(
      `${name} had not converged at the cap of ${counted(stop.maxSweeps ?? 0, 'sweep')} a chain (see --max-sweeps).`,
    );
  }
  return warnings;
}

function endingWarnings({ folder, manifest }: StoredRun, status: RunStatus, samplers: SamplerSummary[]): string[] {
  if (status === 'running') return ['The run is still going; this is what it has so far.'];
  if (status === 'interrupted' || status === 'failed') {
    return [`The run ${status === 'failed' ? 'failed' : 'was interrupted'}. To finish it: sada resume ${folder}`];
  }
  if (status !== 'time-limit') return [];
  const inWarmup = samplers.filter(({ draws }) => draws === 0).map(({ sampler }) => sampler);
  if (manifest.stop.rule === 'time' && inWarmup.length === 0) return [];
  const limit = formatDuration(manifest.stop.maxSeconds ?? 0);
  const where = inWarmup.length > 0 ? `, with ${inWarmup.join(' and ')} still in warm-up` : '';
  return [`The time limit of ${limit} ended the run${where}. For more: sada resume ${folder} --max-time ${limit}`];
}

/** Reads and verifies every draw of a run folder. */
export async function summariseStored(pool: Piscina, run: StoredRun): Promise<RunSummary> {
  const { manifest, folder, status } = run;
  const parts = await Promise.all(
    manifest.samplers.map(async (entry) => {
      const { summary, damage } = await analyse<SamplerAnalysis>(pool, 'analyseSampler', run, entry.name);
      const { name: sampler, warmup, thin, stateBytes, outcome } = entry;
      const traces = run.traces(sampler);
      const ofWorkingChains = summary.chainSummaries.map(({ chain }) => traces[chain - 1]);
      const settings = { warmup, thin, stateBytes, capped: outcome === 'capped' && manifest.stop.rule === 'converged' };
      return {
        summary: { sampler, ...totals(entry, traces), ...settings, ...summary },
        traces: ofWorkingChains,
        damage,
      };
    }),
  );
  const samplers = parts.map((part) => part.summary);
  const damage = parts.flatMap((part) => part.damage);
  if (damage.length > 0) {
    damage.push(
      `This summary uses the draws that all chains have whole. To make the rest again: sada resume ${folder}`,
    );
  }
  return {
    status,
    model: manifest.modelName,
    folder,
    data: manifest.data,
    seed: manifest.seed,
    rank: manifest.rank,
    prior: manifest.prior,
    fitLabel: manifest.fitLabel,
    targets: manifest.stop.targets,
    samplers,
    comparison: compareSamplers(parts),
    notes: manifest.notes,
    warnings: [
      ...(run.inputs.start
        ? ['All chains began at one shared start, which weakens R-hat: it cannot see other modes.']
        : []),
      ...manifest.samplers.flatMap((entry) => samplerWarnings(manifest, entry)),
      ...damage,
      ...endingWarnings(run, status, samplers),
    ],
  };
}
