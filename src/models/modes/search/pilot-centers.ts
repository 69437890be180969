// With many parameters an optimum can lie further from the draws around it than one mode does from the next. The
// nearest optimum then says nothing of a draw's mode, so pilots are compared with each other instead.
import { layoutSize } from '../../../data/layout.js';
import { distanceTo, meanVectors } from '../../../diagnostics/alignment/clusters.js';
import type { Matcher } from '../../../diagnostics/alignment/matching.js';
import { indices, mean } from '../../../diagnostics/statistics/moments.js';
import { evenlySpaced } from '../../../numerics/arithmetic.js';
import { type Subject, searchMatcher } from '../subject.js';
import { DRAWS_PER_MODE } from '../weighing/weigh.js';
import type { OptimumGroup } from './pilots.js';

/** Centers of one mode are within this many times the squared distance that their errors lead one to expect. */
const ERRORS = 3;
/** They may also differ by this share of a draw's squared distance from its center. */
const SPREAD_SHARE = 0.1;

interface Pilot {
  draws: Float64Array[];
  center: Float64Array;
  /** The center's squared error, from the gap between the halves. It is large for a pilot on its way elsewhere. */
  error: number;
  /** Each draw's squared distance from the center. */
  distances: number[];
}

function describePilot(matcher: Matcher, values: Float64Array, size: number): Pilot {
  const draws = indices(values.length / size).map((draw) => values.subarray(draw * size, (draw + 1) * size));
  const vectors = draws.map((draw) => matcher.features.of(draw));
  const center = meanVectors(matcher, vectors, vectors[vectors.length - 1]);
  const [early, late] = [vectors.slice(0, draws.length >> 1), vectors.slice(draws.length >> 1)].map((half) =>
    meanVectors(matcher, half, center),
  );
  const distances = vectors.map((own) => distanceTo(matcher, own, center));
  return { draws, center, error: distanceTo(matcher, early, late) / 4, distances };
}

/** Groups the pilots whose centers agree. The steadiest of a group leads it, and gives it its most central draw as a start. */
export function groupByCenters(subject: Subject, chains: Float64Array[]): OptimumGroup[] {
  const matcher = searchMatcher(subject);
  const pilots = chains.map((values) => describePilot(matcher, values, layoutSize(subject.problem.layout)));
  const gap = (a: number, b: number): number => distanceTo(matcher, pilots[a].center, pilots[b].center);
  const agrees = (leader: number, other: number, error: number): boolean =>
    gap(leader, other) <= ERRORS * (pilots[leader].error + error) + SPREAD_SHARE * mean(pilots[leader].distances);
  const groups: number[][] = [];
  for (const at of indices(pilots.length).sort((a, b) => pilots[a].error - pilots[b].error)) {
    const near = groups.filter(([leader]) => agrees(leader, at, pilots[at].error));
    const [nearest] = near.sort(([a], [b]) => gap(a, at) - gap(b, at));
    if (nearest) nearest.push(at);
    else groups.push([at]);
  }
  return groups
    .map((members): OptimumGroup => {
      const [leader] = members;
      const { draws, distances, error } = pilots[leader];
      // A member that is still on its way has draws from elsewhere.
      const arrived = members.filter((member) => agrees(leader, member, error)).flatMap((at) => pilots[at].draws);
      return {
        optima: members.toSorted((a, b) => a - b),
        draws: evenlySpaced(arrived, DRAWS_PER_MODE).map((draw) => draw.slice()),
        start: draws[distances.indexOf(Math.min(...distances))].slice(),
      };
    })
    .sort((a, b) => a.optima[0] - b.optima[0]);
}
