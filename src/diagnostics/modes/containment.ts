import { layoutSize } from '../../data/layout.js';
import { evenlySpaced } from '../../numerics/arithmetic.js';
import type { AlignedDraws } from '../alignment/align.js';
import { distanceTo, meanVectors, modeMatcher } from '../alignment/clusters.js';
import { componentShape } from '../alignment/component-shape.js';
import { indices, mean } from '../statistics/moments.js';

const DRAWS_PER_CHAIN = 16;
/** An optimum lies outside a mode beyond this many times the mean squared distance of the mode's draws from its center. */
const SPREADS = 4;
/** Slow chains have little spread, so it must also be this far off: about one component at a cosine of 0.97. */
const MIN_SQUARED_DISTANCE = 0.1;

/** The log density of one mode's draws has a variance near half the parameters. So many deviations down is elsewhere. */
const LEVEL_DEVIATIONS = 3;

/** Whether draws at this mean log density can be those of a mode whose own draws have `own`. */
export function reachesLevel({ layout }: AlignedDraws, level: number, own: number | undefined): boolean {
  return own === undefined || !(level < own - LEVEL_DEVIATIONS * Math.sqrt(layoutSize(layout) / 2));
}

/** Whether any of the optima lies among the draws of these chains. That it is the nearest one does not make it so. */
export function holdsAny(aligned: AlignedDraws, members: number[], optima: Float64Array[]): boolean {
  const shape = componentShape(aligned.layout);
  if (!shape || aligned.draws === 0) return true;
  const matcher = modeMatcher(aligned, shape);
  const { features } = matcher;
  const sample: Float64Array[] = [];
  for (const chain of members) {
    for (const start of evenlySpaced(indices(aligned.draws), DRAWS_PER_CHAIN)) {
      features.forEach(chain, { start, end: start + 1 }, () => sample.push(features.vectors.slice()));
    }
  }
  const center = meanVectors(matcher, sample, sample[0]);
  const reach = Math.max(
    MIN_SQUARED_DISTANCE,
    SPREADS * mean(sample.map((vectors) => distanceTo(matcher, vectors, center))),
  );
  return optima.some((optimum) => !(distanceTo(matcher, features.of(optimum), center) > reach));
}
