import { checkDivergences } from '../../diagnostics/checks/divergences.js';
import { summarizeDraws } from '../../diagnostics/summarize.js';
import { DEFAULT_TARGETS, type RunSummary } from '../../diagnostics/summary-types.js';
import { readDrawFiles } from '../../formats/draws/read.js';

interface SummarizeFilesOptions {
  /** Two matrices, such as W and H, to normalize and align first. */
  align?: [pattern: string, activation: string];
}

/** Computes diagnostics of another tool's draws: one Stan CSV file per chain, or one ArviZ netCDF file. */
export async function summarizeFiles(paths: string[], { align }: SummarizeFilesOptions = {}): Promise<RunSummary> {
  const { source, divergences, notes } = await readDrawFiles(paths, { factors: align });
  const summary = summarizeDraws(source);
  const checks = divergences ? [checkDivergences(divergences, source.chains * source.draws)] : [];
  const trustworthy = summary.converged && checks.every(({ passed }) => passed);
  const unknown = {
    sweeps: null,
    cpuSeconds: null,
    samplingSeconds: null,
    warmup: null,
    thin: null,
    stateBytes: null,
    capped: false,
  };
  return {
    status: 'complete',
    ...{ model: null, folder: null, data: null, seed: null, rank: null, prior: {}, fitLabel: null },
    targets: DEFAULT_TARGETS,
    availableSamplers: [],
    samplers: [{ sampler: 'imported', ...unknown, trustworthy, checks, loo: null, ...summary }],
    notes,
    warnings: [],
  };
}
