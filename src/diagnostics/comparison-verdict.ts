import { formatNumber } from '../data/text.js';
import { ROUGH_RHAT } from './compare.js';
import type { Interval, PairedDifference, RunSummary, SamplerSummary } from './summary-types.js';

function range({ low, high }: Interval, flip: (value: number) => number = (value) => value): string {
  if (low === null || high === null) return '';
  const [from, to] = [flip(low), flip(high)].sort((a, b) => a - b);
  return ` (95%: ${formatNumber(from, 2)} to ${formatNumber(to, 2)})`;
}

function fitSentence({ samplers: [first, second], fitDifference, betterFit }: PairedDifference): string {
  const { estimate, low, high } = fitDifference;
  if (estimate === null || low === null || high === null)
    return `Comparing the fit of ${first} and ${second} needs two chains of each with kept draws.`;
  if (betterFit) {
    const flip = (value: number): number => (betterFit === first ? -value : value);
    const other = betterFit === first ? second : first;
    return `${betterFit} ends with a better fit than ${other}, by ${formatNumber(flip(estimate), 2)}${range(fitDifference, flip)}.`;
  }
  const byChance = low > 0 || high < 0 ? ', within the noise of the best fit found' : '';
  return `Final fit shows no clear difference: ${first} less ${second} is ${formatNumber(estimate, 2)}${range(fitDifference)}${byChance}.`;
}

function speedSentence({ samplers: [first, second], essRatio, faster }: PairedDifference, run: RunSummary): string {
  const pair = run.samplers.filter(({ sampler }) => sampler === first || sampler === second);
  const rough = pair.filter(({ maxRhat }) => (maxRhat ?? Number.POSITIVE_INFINITY) > ROUGH_RHAT);
  if (faster && essRatio.estimate !== null) {
    const flip = (value: number): number => (faster === first ? value : 1 / value);
    const other = faster === first ? second : first;
    const caveat = rough.length > 0 ? `; unconverged, ${other} may be slower still` : '';
    return `${faster} mixes faster: ${formatNumber(flip(essRatio.estimate), 2)} times the ESS a CPU second of ${other}${range(essRatio, flip)}${caveat}.`;
  }
  if (rough.length === 2) return `Neither ${first} nor ${second} mixed well enough to compare their speed.`;
  if (rough.length === 1) return `${rough[0].sampler} did not mix well enough to measure its speed.`;
  return `Mixing shows no clear difference: ${first} gives ${formatNumber(essRatio.estimate, 2)} times the ESS a CPU second of ${second}${range(essRatio)}.`;
}

/** The sampler whose estimates to show: a converged one with the most ESS, or else the best fit and lowest R-hat. */
export function leadingSampler({ samplers, comparison }: RunSummary): SamplerSummary | undefined {
  const missesBestFit = ({ sampler }: SamplerSummary): number =>
    Number(comparison?.standings.find((standing) => standing.sampler === sampler)?.chainsAtBestFit === 0);
  const rhat = ({ maxRhat }: SamplerSummary): number => maxRhat ?? Number.MAX_VALUE;
  return samplers.toSorted(
    (a, b) =>
      missesBestFit(a) - missesBestFit(b) ||
      Number(b.converged) - Number(a.converged) ||
      (a.converged ? (b.minEssBulk ?? 0) - (a.minEssBulk ?? 0) : rhat(a) - rhat(b)),
  )[0];
}

export function comparisonSentences(run: RunSummary): string[] {
  const { pairs = [], standings = [] } = run.comparison ?? {};
  if (pairs.length === 0) return [];
  // Among three samplers or more, the pairs without a winner are told together.
  const told = (winner: 'betterFit' | 'faster', tell: (pair: PairedDifference) => string, topic: string): string[] => {
    const clear = pairs.filter((pair) => pair[winner] !== null || pairs.length === 1);
    const rest = `${topic} shows no clear difference between ${clear.length > 0 ? 'the other pairs' : 'the samplers'}.`;
    return [...clear.map(tell), ...(clear.length < pairs.length ? [rest] : [])];
  };
  const sentences = [
    ...told('faster', (pair) => speedSentence(pair, run), 'Mixing'),
    ...told('betterFit', fitSentence, 'Final fit'),
  ];
  for (const { sampler, essCapped, chainsAtBestFit } of standings) {
    if (essCapped)
      sentences.push(`The ESS of ${sampler} is capped by its kept draws, so its speed is a lower bound: lower --thin.`);
    if (chainsAtBestFit === 0 && run.samplers.some((other) => other.sampler === sampler && other.converged)) {
      sentences.push(
        `The chains of ${sampler} agree, but away from the best fit found: the posterior may have another mode.`,
      );
    }
  }
  return sentences;
}
