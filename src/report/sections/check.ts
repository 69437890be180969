import { counted, formatNumber } from '../../data/text.js';
import { mean } from '../../diagnostics/statistics/moments.js';
import type { SamplerSummary } from '../../diagnostics/summary-types.js';
import { looSentences } from '../../diagnostics/verdict/checks.js';
import { formatPercent } from '../../diagnostics/verdict/phrases.js';
import type { PredictiveCheck } from '../../posterior/predictive-check.js';
import { type Content, flagged, html, note, plots, table } from '../html.js';
import { agreementPlot, calibrationPlot, distributionPlot } from '../plots/check.js';

const EXTREME_TAIL = 0.025;
const isExtreme = (tail: number): boolean => Math.min(tail, 1 - tail) < EXTREME_TAIL;

/** What each check found, in the words of the summary, and leave-one-out. */
export function checkResults(sampler: SamplerSummary): Content {
  const { checks, converged } = sampler;
  if (checks.length === 0) return false;
  return [
    table(checks, [
      ['Check', ({ name }) => name, 'text'],
      ['Result', ({ passed }) => flagged(passed ? 'passed' : 'failed', !passed), 'text'],
      ['Finding', ({ message }) => html`<div class="prose">${message}</div>`, 'text'],
    ]),
    looSentences(sampler).map((sentence) => html`<p>${sentence}</p>`),
    !converged && note('The chains have not converged, so these results may change.'),
  ];
}

/** `total` is the number of observed values, of which the check may have taken a sample. */
export function checkPlots(check: PredictiveCheck, total: number): Content {
  const { replicates, ranks, statistics } = check;
  const inside = mean(ranks.map((rank) => Number(rank > 0.05 && rank < 0.95)));
  const mostlyZero = mean(check.values.map(({ observed }) => Number(observed === 0))) > 0.99;
  const which = ranks.length < total ? `A sample of ${counted(ranks.length, 'value')} of the data` : 'The data';
  return [
    note(
      `${which} (black) is set against ${counted(replicates, 'replicate')} drawn from the fitted model (blue: their central 90%).`,
      `${formatPercent(inside)} of the values rank within the central 90% of their replicates.`,
      'Ranks piled at both ends mean that the data varies more than the model allows. A mild hump is usual, since the same data was fitted.',
      mostlyZero && 'Over 99% of these values are zero, so this check says little about the rest.',
    ),
    plots(distributionPlot(check), agreementPlot(check), calibrationPlot(check)),
    table(statistics, [
      ['Statistic', ({ name }) => name, 'text'],
      ['Data', ({ observed }) => formatNumber(observed, 4)],
      ['Replicates: 5%', ({ low }) => formatNumber(low, 4)],
      ['Median', ({ median }) => formatNumber(median, 4)],
      ['95%', ({ high }) => formatNumber(high, 4)],
      ['Replicates above the data', ({ tail }) => flagged(formatPercent(tail), isExtreme(tail))],
    ]),
    statistics.some(({ tail }) => isExtreme(tail)) &&
      note(
        'The model does not reproduce the marked statistics. The verdict does not count this, since a few large values can decide them.',
        'If those values matter to you, compare them with their fitted values, which sada predict gives.',
      ),
  ];
}
