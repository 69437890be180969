import { FIT, LOG_DENSITY } from '../../data/layout.js';
import type { AlignedDraws } from '../alignment/align.js';
import { usualLabel } from '../alignment/clusters.js';
import { componentShape } from '../alignment/component-shape.js';
import { bestFirst, finalLevel, readScalar } from '../columns.js';
import { driftingChains } from '../convergence/drift.js';
import { keepToOwnRanks, rankOfChains } from '../rank/posterior.js';
import type { RankPosterior } from '../rank/types.js';
import { finiteOrNull, indices, mean } from '../statistics/moments.js';
import type { DrawsSummary, Mode } from '../summary-types.js';
import { holdsAny, reachesLevel } from './containment.js';
import { differingComponents } from './differing.js';
import { type Membership, selectorFor } from './membership.js';
import { type ModeRecords, type ModeWeight, optimaOf } from './mode-types.js';
import { type Movements, Separation } from './separation.js';
import { searchOf, temperingOf, weighModes } from './weighed.js';

type Known =
  'chainSummaries' | 'sharedComponents' | 'crossing' | 'unsampledModes' | 'weighing' | 'search' | 'tempering' | 'rank';

export interface FoundModes extends Pick<DrawsSummary, Known> {
  /** The most probable first; until they are weighed, the highest. */
  modes: Pick<
    Mode,
    'chains' | 'drawShare' | 'optimum' | 'logDensity' | 'fit' | 'rank' | 'differingComponents' | keyof ModeWeight
  >[];
}

/** The modes of so many chains and draws: all that a summary says but its figures. */
export type SampledModes = FoundModes & Pick<DrawsSummary, 'chains' | 'draws'>;

export interface ModeAnalysis {
  found: FoundModes;
  /** They go with `found.modes`. */
  memberships: Membership[];
}

/** A chain joins a group unless it lies apart from this share of the members. */
const MAX_SHARE_APART = 1 / 3;

/** Groups of 0-based chains, each led by its best settled chain. A frozen chain shows no mode, so it founds none. */
function groupChains(
  chains: number[],
  separation: Separation,
  levels: number[],
  drifting: boolean[],
  rank?: RankPosterior,
): number[][] {
  const { frozen } = separation;
  // An unsettled chain may overlap two modes, and must not be the one that others are measured against.
  const unsettled = (chain: number): number => (frozen[chain] ? 2 : Number(drifting[chain]));
  const groups: number[][] = [];
  const inOrder = bestFirst(levels).filter((chain) => chains.includes(chain));
  for (const chain of inOrder.sort((a, b) => unsettled(a) - unsettled(b))) {
    const choices = groups.map((group) => ({
      group,
      shareApart: mean(
        group.map((member) => Number(separation.apart(chain, member) || keepToOwnRanks(rank, chain, member))),
      ),
      gap: Math.abs(levels[chain] - levels[group[0]]),
    }));
    const nearest = choices.sort((a, b) => a.shareApart - b.shareApart || a.gap - b.gap).at(0);
    if (nearest && (nearest.shareApart < MAX_SHARE_APART || frozen[chain])) nearest.group.push(chain);
    else groups.push([chain]);
  }
  return groups;
}

/** Chains that stay put are grouped whole. Where they cross between the known optima, each draw has its own mode. */
function membershipsOf(
  { clustering, chains }: AlignedDraws,
  group: (chains: number[]) => number[][],
  optima: number,
): Membership[] {
  if (!clustering?.clusters.length)
    return group(indices(chains)).map((members) => ({ members, optima: optima === 1 ? [0] : [] }));
  const { clusters, labels, crossing } = clustering;
  if (crossing) {
    return clusters.map((cluster, label) => {
      return { members: indices(chains).filter((chain) => labels[chain].includes(label)), label, ...cluster };
    });
  }
  const usual = labels.map(usualLabel);
  return clusters.flatMap((cluster, label) =>
    group(indices(chains).filter((chain) => usual[chain] === label)).map((members) => ({
      members,
      optima: cluster.optima,
    })),
  );
}

/**
 * Finds the modes of aligned chains, with their weights where `records` has them. Two chains are in different modes when
 * some parameter or the log density shows a gap between them that is wide for their spread, and the slower they move the
 * wider it must be.
 */
export function analyzeModes(aligned: AlignedDraws, records: ModeRecords = {}, movements?: Movements): ModeAnalysis {
  const [logDensities, fits] = [LOG_DENSITY, FIT].map((name) => readScalar(aligned, name));
  const levels = logDensities.map(finalLevel);
  const drifting = driftingChains(logDensities);
  const separation = new Separation(aligned, movements);
  const crossing = aligned.clustering?.crossing ?? false;
  const levelOf = (mode: Membership, values: Float64Array[]): number =>
    mean(selectorFor(aligned, mode)(values).map(crossing ? mean : finalLevel));

  const optima = optimaOf(records.search);
  const unsorted = membershipsOf(
    aligned,
    (chains) => groupChains(chains, separation, levels, drifting, aligned.rank),
    optima.length,
  );
  // Chains that began at an optimum have sampled its mode, wherever that led them.
  for (const mode of records.startedInModes ? [] : unsorted) {
    const level = levelOf(mode, logDensities);
    mode.unreached = mode.optima.filter((at) => !reachesLevel(aligned, level, records.search?.optima[at].level));
    const own = mode.optima.map((at) => optima[at]);
    if (!crossing && own.length > 0 && !holdsAny(aligned, mode.members, own)) mode.optima = [];
  }
  const { weights, unsampledModes, weighing } = weighModes(aligned, unsorted, records);
  // Without a log density, the mode that most chains found comes first.
  const heights = unsorted.map((mode) =>
    levels.some(Number.isFinite) ? levelOf(mode, logDensities) : mode.members.length,
  );
  const order = bestFirst(heights).sort((a, b) => (weights[b].probability ?? 0) - (weights[a].probability ?? 0));
  const { rank } = aligned;
  // More components always fit better, so heights cannot order modes of different ranks.
  const isOfOtherRank = (at: number): number => Number(rankOfChains(rank, unsorted[at].members) !== rank?.estimate);
  order.sort((a, b) => isOfOtherRank(a) - isOfOtherRank(b));
  const memberships = order.map((at) => unsorted[at]);
  const differing = differingComponents(aligned, memberships, separation);
  const oneBased = (positions: number[]): number[] => positions.map((at) => at + 1).sort((a, b) => a - b);
  const components = indices(componentShape(aligned.layout)?.components ?? 0);
  const labels = crossing ? aligned.clustering?.labels : undefined;
  const shareIn = ({ members, label }: Membership, chain: number): number =>
    labels ? mean(labels[chain].map((own) => Number(own === label))) : Number(members.includes(chain));

  const found: FoundModes = {
    modes: memberships.map((mode, at) => ({
      chains: oneBased(mode.members),
      drawShare: mean(levels.map((_, chain) => shareIn(mode, chain))),
      optimum: mode.optima.length > 0 ? mode.optima[0] + 1 : null,
      ...weights[order[at]],
      logDensity: finiteOrNull(levelOf(mode, logDensities)),
      fit: finiteOrNull(levelOf(mode, fits)),
      ...(rank && { rank: at === 0 ? rank.estimate : rankOfChains(rank, mode.members) }),
      ...(differing && at > 0 && { differingComponents: oneBased(differing[at]) }),
    })),
    ...(differing && {
      sharedComponents: oneBased(components.filter((k) => !differing.some((set) => set.includes(k)))),
    }),
    ...(rank && { rank }),
    crossing,
    unsampledModes,
    weighing,
    search: records.search ? searchOf(records.search, memberships) : null,
    tempering: records.ladders ? temperingOf(records.ladders) : null,
    chainSummaries: levels.map((level, chain) => ({
      chain: chain + 1,
      mode: bestFirst(memberships.map((mode) => shareIn(mode, chain)))[0] + 1,
      logDensity: finiteOrNull(level),
      fit: finiteOrNull(finalLevel(fits[chain])),
      // A chain that moves between modes has no one level to drift from.
      drifting: drifting[chain] && !separation.frozen[chain] && memberships.some((mode) => shareIn(mode, chain) === 1),
      frozen: separation.frozen[chain],
      labelSwitches: aligned.labelSwitches?.[chain] ?? 0,
    })),
  };
  return { found, memberships };
}

export function findModes(aligned: AlignedDraws, records: ModeRecords = {}): FoundModes {
  return analyzeModes(aligned, records).found;
}

/** Failed chains are left out of the draws, and the others keep their numbers in the run. */
export function withChainNumbers<Found extends FoundModes>(found: Found, chainNumbers: number[]): Found {
  return {
    ...found,
    modes: found.modes.map((mode) => ({ ...mode, chains: mode.chains.map((chain) => chainNumbers[chain - 1]) })),
    chainSummaries: found.chainSummaries.map((summary) => ({ ...summary, chain: chainNumbers[summary.chain - 1] })),
  };
}
