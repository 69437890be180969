import type { SamplerWeights, Weights } from '../../src/coordinator/summary/weights.js';
import { formatEvidence, formatProbability, searchSentence } from '../../src/diagnostics/verdict/mode-phrases.js';
import { numberList } from '../../src/diagnostics/verdict/phrases.js';
import { tell } from '../wait.js';
import { table, wrap } from './layout.js';
import { printJson } from './result.js';
import { shortPath } from './short-path.js';

function findings(weights: SamplerWeights): string[] {
  const { decided, converged, modes, search, advice } = weights;
  const missed = modes.filter(({ mode, negligible }) => mode === null && !negligible).length;
  return [
    `The log evidence is ${formatEvidence(weights)} (± is one standard error).`,
    !decided && 'Undecided: the probabilities are too uncertain to rely on.',
    missed > 0 && `The run's estimates leave out the ${missed === 1 ? 'mode' : `${missed} modes`} without a chain.`,
    !converged &&
      missed === 0 &&
      decided &&
      'The chains have not converged, so they may not show the modes as they are.',
    search ? searchSentence(search) : 'The figures cover only the modes that the chains found.',
    advice,
  ].flatMap((text) => text || []);
}

function render(weights: SamplerWeights, named: boolean, width: number): string {
  const columns = [{ title: 'Mode' }, { title: 'Probability' }, { title: 'Chains', text: true }];
  const rows = weights.modes.map((mode) => [
    String(mode.mode ?? '-'),
    formatProbability(mode),
    numberList(mode.chains) || 'none',
  ]);
  return [
    ...(named ? [`${weights.sampler}:`] : []),
    ...table(columns, rows, width),
    ...wrap(findings(weights).join(' '), width),
  ].join('\n');
}

export function printWeights({ summary, ...weights }: Weights, { json }: { json?: boolean }): void {
  const folder = summary.folder as string;
  // Advice names the folder as the user would type it.
  const samplers = weights.samplers.map((one) => ({
    ...one,
    advice: one.advice?.replaceAll(folder, () => shortPath(folder)) ?? null,
  }));
  const width = process.stdout.columns || 100;
  if (json) printJson(weights);
  else process.stdout.write(`${samplers.map((one) => render(one, samplers.length > 1, width)).join('\n\n')}\n`);
  tell(...summary.warnings.map((warning) => `warning: ${warning}`));
}
