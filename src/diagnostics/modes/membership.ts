import type { AlignedDraws } from '../alignment/align.js';
import { indices } from '../statistics/moments.js';
import type { DrawsSummary, Mode } from '../summary-types.js';

/** Which draws belong to one mode: whole chains, or where chains cross, the draws with one label. */
export interface Membership {
  /** 0-based chains. */
  members: number[];
  /** The 0-based optima of the search that lie in it. */
  optima: number[];
  /** Those of them that are only the nearest to its draws, which lie far below their modes. */
  unreached?: number[];
  /** Given where chains cross. */
  label?: number;
  center?: Float64Array;
}

/**
 * Returns a function that takes one quantity's chains and gives the mode's own. A chain watched only while it is in one
 * mode samples that mode. Such stretches differ in length, so they are joined and cut into equal parts, two at least.
 */
export function selectorFor(
  aligned: AlignedDraws,
  { members, label }: Membership,
): (chains: Float64Array[]) => Float64Array[] {
  const labels = aligned.clustering?.labels;
  if (label === undefined || !labels) return (chains) => members.map((chain) => chains[chain]);
  const picks = labels.map((own) => Int32Array.from(indices(own.length).filter((draw) => own[draw] === label)));
  const joined = new Float64Array(picks.reduce((count, own) => count + own.length, 0));
  const parts = Math.max(2, Math.round(joined.length / aligned.draws));
  const length = Math.floor(joined.length / parts);
  const views = indices(parts).map((part) => joined.subarray(part * length, (part + 1) * length));
  return (chains) => {
    let filled = 0;
    for (const [chain, own] of picks.entries())
      for (let at = 0; at < own.length; at++) joined[filled++] = chains[chain][own[at]];
    return views;
  };
}

/** How many series a mode's draws make. */
export function seriesOf(aligned: AlignedDraws, mode: Membership): number {
  return selectorFor(aligned, mode)(new Array<Float64Array>(aligned.chains).fill(new Float64Array(aligned.draws)))
    .length;
}

/** The 0-based chain and draw of each of a mode's draws. */
export function placesIn(
  { clustering, draws }: AlignedDraws,
  { members, label }: Membership,
): { chain: number; draw: number }[] {
  const isOwn = (chain: number, draw: number): boolean =>
    label === undefined || clustering?.labels[chain][draw] === label;
  return members.flatMap((chain) => indices(draws).flatMap((draw) => (isOwn(chain, draw) ? { chain, draw } : [])));
}

/** For each chain of the aligned draws, the 1-based mode of each draw. `summary` must be of those same draws. */
export function modeOfEachDraw(
  aligned: AlignedDraws,
  summary: Pick<DrawsSummary, 'chainSummaries' | 'crossing'> & { modes: Pick<Mode, 'optimum'>[] },
): Uint16Array[] {
  const { clustering, draws } = aligned;
  if (!summary.crossing || !clustering)
    return summary.chainSummaries.map(({ mode }) => new Uint16Array(draws).fill(mode));
  const numbers = clustering.clusters.map(
    ({ optima }) => summary.modes.findIndex((mode) => mode.optimum === optima[0] + 1) + 1,
  );
  return clustering.labels.map((labels) => Uint16Array.from(labels, (label) => numbers[label]));
}
