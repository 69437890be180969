// With many parameters a climb can stall far under the mode that a chain from the same point reaches. While the climbs
// are still finding optima, a low one that is unlike the candidates may therefore be the only sign of a better mode.
import { distanceTo } from '../../../diagnostics/alignment/clusters.js';
import { type Subject, searchMatcher } from '../subject.js';
import { FAR_APART } from './pilots.js';

/** The most optima that get a pilot chain for being unlike the candidates. */
const MAX_DISTANT = 4;

interface DistantTask {
  candidates: Float64Array[];
  /** The optima that their rough mass would rule out, the largest first. */
  lower: Float64Array[];
}

/** The positions of the first lower optima that are far from every candidate and from each other. */
export function pickDistant(subject: Subject, { candidates, lower }: DistantTask): number[] {
  const matcher = searchMatcher(subject);
  const examined = candidates.map((optimum) => matcher.features.of(optimum));
  const picked: number[] = [];
  for (const [at, optimum] of lower.entries()) {
    if (picked.length >= MAX_DISTANT) break;
    const vectors = matcher.features.of(optimum);
    if (examined.some((other) => distanceTo(matcher, vectors, other) <= FAR_APART)) continue;
    examined.push(vectors);
    picked.push(at);
  }
  return picked;
}
