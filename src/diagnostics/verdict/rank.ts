// The verdict's words on a rank that was learned.
import { counted } from '../../data/text.js';
import { holdsRank } from '../rank/held.js';
import type { RankPosterior } from '../rank/types.js';
import type { RunSummary, SamplerSummary } from '../summary-types.js';
import type { Finding } from './finding.js';
import { formatPercent } from './phrases.js';
import { commandOn, roundUp, suggest } from './suggestions.js';

const LEAST_LISTED = 0.01;
const MAX_LISTED = 4;
/** With fewer changes of rank for each chain, a longer run is unlikely to bring the chains together. */
const MOVING_CHANGES = 10;

function shareText(probability: number): string {
  return probability > 1 - LEAST_LISTED ? 'over 99%' : formatPercent(probability);
}

/** Such as "5 (93%), 6 (7%)", the most probable first. */
export function listRanks({ probabilities }: RankPosterior): string {
  const ordered = probabilities.toSorted((a, b) => b.probability - a.probability);
  const listed = ordered.filter(({ probability }, at) => at === 0 || probability >= LEAST_LISTED).slice(0, MAX_LISTED);
  return listed.map(({ rank, probability }) => `${rank} (${shareText(probability)})`).join(', ');
}

/** It calls the shares probabilities only where the chains agree on them. */
export function describeRank(rank: RankPosterior): string {
  if (!rank.fixed) return describeShares(rank);
  const found = counted(rank.estimate - rank.fixed, 'new component');
  return `${describeShares(rank)} A rank of ${rank.estimate} is ${found} beside the ${rank.fixed} fixed.`;
}

function describeShares(rank: RankPosterior): string {
  if (rank.settled) return `The rank's posterior is ${listRanks(rank)}.`;
  const byChain = rank.byChain.length > 1 && rank.byChain.length <= 2 * MAX_LISTED;
  const usual = byChain ? `; the chains' usual ranks are ${rank.byChain.join(', ')}` : '';
  return `The draws have rank ${listRanks(rank)}, which are not yet probabilities${usual}.`;
}

export function adviseOnRank(run: RunSummary, { rank, sampler, chains, draws }: SamplerSummary): string {
  const usual = [...new Set(rank?.byChain)].sort((a, b) => a - b);
  const isMoving = (rank?.changes ?? 0) >= MOVING_CHANGES * chains || usual.length === 1;
  const [low, high] = [usual[0], usual.at(-1)];
  // A plain `--rank N` has another prior, and so may give other components.
  const held = rank?.fixed
    ? `runs at fixed ranks from ${low} to ${high}, compared by their leave-one-out elpd`
    : `a run held at each rank from ${low} to ${high} (add --prior rank.min=${low},rank.max=${low}), and report the components that they share`;
  return suggest([
    sampler !== 'auto' && '--sampler auto',
    isMoving && commandOn(run, 'resume', '--draws', String(roundUp(4 * draws))),
    usual.length > 1 && held,
  ]);
}

export function judgeRank({ prior }: RunSummary, { rank, state, converged }: SamplerSummary): Finding {
  if (!rank || state === 'too few draws') return {};
  const search = `Other modes with ${counted(rank.estimate, 'component')} were not searched for.`;
  const ranks = holdsRank(prior) ? `The prior holds the rank at ${rank.estimate}.` : describeRank(rank);
  return { reasons: [ranks, ...(converged && rank.estimate > 1 ? [search] : [])] };
}
