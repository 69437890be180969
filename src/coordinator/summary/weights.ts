import type { ModeWeight, Weighing } from '../../diagnostics/modes/mode-types.js';
import type { RunSummary, SamplerSummary } from '../../diagnostics/summary-types.js';
import { adviceFor } from '../../diagnostics/verdict/advice.js';
import { adviseOnUndecided } from '../../diagnostics/verdict/mode-advice.js';
import { unsampledThatMatter } from '../../diagnostics/verdict/mode-rules.js';
import { RunError } from '../../errors.js';

export interface WeighedMode extends ModeWeight {
  /** Its 1-based number in the summary; null if the search found it and no chain holds it. */
  mode: number | null;
  chains: number[];
  /** Its 1-based place in `search.optima`, if it has one. */
  optimum: number | null;
}

export interface SamplerWeights extends Weighing, Pick<SamplerSummary, 'sampler' | 'converged' | 'search'> {
  /** The most probable first. */
  modes: WeighedMode[];
  /** What to run next; null if nothing more is needed. */
  advice: string | null;
}

/** The result of `weigh`. With several samplers, the top level repeats the most informative one. */
export interface Weights extends SamplerWeights {
  samplers: SamplerWeights[];
  /** The run's summary, now with the weights. */
  summary: RunSummary;
}

function weightsOfSampler(run: RunSummary, summary: SamplerSummary, weighing: Weighing): SamplerWeights {
  const { sampler, converged, search } = summary;
  const weightOf = ({ probability, probabilityError, negligible }: ModeWeight): ModeWeight => ({
    probability,
    probabilityError,
    negligible,
  });
  const modes: WeighedMode[] = [
    ...summary.modes.map((mode, at) => ({
      mode: at + 1,
      chains: mode.chains,
      optimum: mode.optimum,
      ...weightOf(mode),
    })),
    ...summary.unsampledModes.map((mode) => ({ mode: null, chains: [], optimum: mode.optimum, ...weightOf(mode) })),
  ].sort((a, b) => (b.probability ?? 0) - (a.probability ?? 0));
  const advice = weighing.decided ? adviceFor(run, summary) : adviseOnUndecided(run, summary);
  return { sampler, ...weighing, modes, converged, search, advice: advice ?? null };
}

export function weightsOfRun(summary: RunSummary): Weights {
  const weighed = summary.samplers.flatMap((one) => (one.weighing ? { one, weighing: one.weighing } : []));
  if (weighed.length === 0) throw new RunError(`The modes of ${summary.folder} could not be weighed.`);
  const [best] = weighed.toSorted(
    (a, b) =>
      Number(b.weighing.decided) - Number(a.weighing.decided) ||
      unsampledThatMatter(a.one).length - unsampledThatMatter(b.one).length ||
      a.weighing.logEvidenceError - b.weighing.logEvidenceError,
  );
  const samplers = weighed.map(({ one, weighing }) => weightsOfSampler(summary, one, weighing));
  return { ...samplers[weighed.indexOf(best)], samplers, summary };
}
