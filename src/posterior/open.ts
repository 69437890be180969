import { summarizeStored } from '../coordinator/summary/analysis.js';
import { withThreads } from '../coordinator/workers.js';
import type { DrawSource } from '../data/draws.js';
import { counted, shellWords } from '../data/text.js';
import { drawModesOf, drawsInMode } from '../diagnostics/modes/draw-modes.js';
import { type DrawModes, mixtureOf } from '../diagnostics/modes/mixture.js';
import type { RunSummary, SamplerSummary } from '../diagnostics/summary-types.js';
import { leadingSampler } from '../diagnostics/verdict/comparison.js';
import { isJudgedByMode } from '../diagnostics/verdict/mode-rules.js';
import { verdictOf } from '../diagnostics/verdict/verdict.js';
import { InputError } from '../errors.js';
import type { StoredDraws } from '../store/stored-draws.js';
import { StoredRun } from '../store/stored-run.js';
import { cellFolder, isStudyFolder, readStudy } from '../store/study.js';
import { averageCaveats, type Caveats, NO_CAVEATS, oneModeCaveats, pooledCaveats } from './mode-notes.js';
import type { PosteriorOptions } from './options.js';

/** Which draws a result is based on. */
export interface Provenance {
  sampler: string;
  /** Null when the draws of all modes are given, or averaged. */
  mode: number | null;
  /** How many modes the sampler's chains found. */
  modes: number;
  /** The probability of each mode; null until the modes are weighed. */
  probabilities: (number | null)[];
  /** The numbers of the chains that were used. */
  chains: number[];
  /** Whether the sampler as a whole converged. */
  converged: boolean;
  notes: string[];
  warnings: string[];
}

/** Some chains of one sampler. */
export interface Posterior {
  run: StoredRun;
  sampler: SamplerSummary;
  /** All the sampler's chains: aligning these numbers the components as the summary does. */
  stored: StoredDraws;
  /** Narrows `stored`, or its aligned form, to the chosen draws. */
  chosen(source: DrawSource): DrawSource;
  /** For each chain of `stored`. */
  drawModes(): DrawModes;
  provenance: Provenance;
}

export function openRun(folder: string): StoredRun {
  if (isStudyFolder(folder)) {
    const first = cellFolder(folder, readStudy(folder).cells[0]);
    throw new InputError(`${folder} is a study. Give one of its runs, such as ${first}.`);
  }
  const run = new StoredRun(folder);
  // Read here, so that damage is an InputError rather than a worker's failure.
  void run.inputs;
  return run;
}

/** The summary of the run, or of one sampler alone. */
export function diagnose(run: StoredRun, { sampler, workers }: PosteriorOptions): Promise<RunSummary> {
  const samplers = sampler === undefined ? run.manifest.samplers : [run.sampler(sampler)];
  const narrowed = new StoredRun(run.folder, { ...run.manifest, samplers }, run.inputs);
  return withThreads(workers, (threads) => summarizeStored(threads, narrowed));
}

/** The sampler named, or else the best of those that have draws. */
export function pickSampler(summary: RunSummary, name?: string): SamplerSummary | undefined {
  const samplers = summary.samplers.filter(({ sampler, draws }) => draws > 0 && (name ?? sampler) === sampler);
  return leadingSampler({ ...summary, samplers });
}

function samplerWarnings(summary: RunSummary, sampler: SamplerSummary): string[] {
  const verdict = verdictOf(summary).samplers[summary.samplers.indexOf(sampler)];
  if (verdict.trusted) return [];
  // That headline speaks of the best mode, which need not be the one chosen.
  const headline = verdict.state === 'several modes' ? 'Not converged.' : verdict.headline;
  return [[`${sampler.sampler}:`, headline, ...verdict.reasons, ...verdict.advice].join(' ')];
}

/** One mode by its number, `all` the draws as they are, or the `average` over the modes where they are weighed. */
export type ModeChoice = number | 'all' | 'average';

function modeCaveats(sampler: SamplerSummary, choice: ModeChoice, mode: number | null): Caveats {
  if (sampler.modes.length === 1) return NO_CAVEATS;
  if (mode !== null) return oneModeCaveats(sampler, mode, choice === 'average');
  return choice === 'all' ? pooledCaveats(sampler) : averageCaveats(sampler);
}

export function selectChains(
  run: StoredRun,
  summary: RunSummary,
  sampler: SamplerSummary,
  choice: ModeChoice,
): Posterior {
  const { modes, converged, sampler: name } = sampler;
  const averages = choice === 'average' && isJudgedByMode(sampler);
  const mode = averages || choice === 'all' ? null : choice === 'average' ? 1 : choice;
  if (mode !== null && mode > modes.length) {
    const remedy = modes.length === 1 ? 'Leave out --mode.' : `Give --mode from 1 to ${modes.length}.`;
    throw new InputError(`${run.folder}: the chains of ${name} found ${counted(modes.length, 'mode')}. ${remedy}`);
  }
  const stored = run.draws(name);
  stored.alignedRank = mode === null ? undefined : modes[mode - 1].rank;
  const chains = mode === null ? stored.chainNumbers : modes[mode - 1].chains;
  const places = chains.map((chain) => stored.chainNumbers.indexOf(chain));
  const probabilities = modes.map(({ probability }) => probability);
  let known: DrawModes | undefined;
  const drawModes = (): DrawModes => {
    known ??= drawModesOf(stored, sampler);
    return known;
  };
  const chosen = (source: DrawSource): DrawSource => {
    if (averages) return mixtureOf(source, drawModes(), probabilities.map(Number));
    if (mode !== null && sampler.crossing) return drawsInMode(source, drawModes(), mode);
    return {
      layout: source.layout,
      chains: places.length,
      draws: source.draws,
      read: (chain, draws, columns) => source.read(places[chain], draws, columns),
    };
  };
  const among = summary.samplers.length > 1 ? [`These are the draws of ${name}; --sampler picks another.`] : [];
  const caveats = modeCaveats(sampler, choice, mode);
  return {
    ...{ run, sampler, stored, chosen, drawModes },
    provenance: {
      ...{ sampler: name, mode, modes: modes.length, probabilities, chains, converged },
      notes: [...among, ...caveats.notes],
      warnings: [...summary.warnings, ...samplerWarnings(summary, sampler), ...caveats.warnings],
    },
  };
}

/** Verifies and diagnoses a run, then chooses a sampler and its chains. */
export async function openPosterior(
  run: StoredRun,
  options: PosteriorOptions,
  defaultMode: ModeChoice = 1,
): Promise<Posterior> {
  const summary = await diagnose(run, options);
  const sampler = pickSampler(summary, options.sampler);
  if (sampler) return selectChains(run, summary, sampler, options.mode ?? defaultMode);
  const more = summary.status === 'time-limit' ? ['--max-time', '1h'] : [];
  const resume = shellWords(['sada', 'resume', run.folder, ...more]);
  const remedy = summary.status === 'running' ? 'Wait for its warm-up to end.' : `Try ${resume}`;
  throw new InputError(`${run.folder} has no draws that every chain has kept. ${remedy}`);
}
