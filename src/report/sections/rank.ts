import { counted } from '../../data/text.js';
import { holdsRank } from '../../diagnostics/rank/held.js';
import type { RankPosterior } from '../../diagnostics/rank/types.js';
import type { RunSummary } from '../../diagnostics/summary-types.js';
import { describeRank } from '../../diagnostics/verdict/rank.js';
import { type Content, html, note, table } from '../html.js';
import type { Section } from '../page.js';

function rankTable(rank: RankPosterior): Content {
  return table(rank.probabilities, [
    ['Rank', (each) => String(each.rank)],
    [rank.settled ? 'Probability' : 'Share of the draws', ({ probability }) => probability.toFixed(3)],
    ['Standard error', ({ error }) => error?.toFixed(3) ?? '-'],
    ['Chains mostly there', (each) => String(rank.byChain.filter((usual) => usual === each.rank).length)],
  ]);
}

/** The posterior of a rank that was learned. */
export function rankSection({ samplers, prior }: RunSummary): Section | undefined {
  if (holdsRank(prior)) return undefined;
  const parts = samplers.flatMap(({ sampler, rank }) => {
    if (!rank) return [];
    const changes = `It changed ${counted(rank.changes, 'time')} between kept draws.`;
    return [html`<p><strong>${sampler}</strong>: ${describeRank(rank)} ${changes}</p>`, rankTable(rank)];
  });
  const caption = note('Estimates hold the largest components of each draw, as many as the most probable rank.');
  return parts.length > 0 ? { title: 'Rank', content: [parts, caption] } : undefined;
}
