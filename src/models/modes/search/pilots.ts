// Climbs that stop at different points may be in one mode. Short chains from each show which are.
import { layoutSize } from '../../../data/layout.js';
import { clusterDraws, clusterOfEachDraw, distanceTo, usualLabel } from '../../../diagnostics/alignment/clusters.js';
import type { Matcher } from '../../../diagnostics/alignment/matching.js';
import { MIN_ROUND_TRIPS } from '../../../diagnostics/modes/weighed.js';
import { mean } from '../../../diagnostics/statistics/moments.js';
import { evenlySpaced } from '../../../numerics/arithmetic.js';
import { deriveSeed, type Seed } from '../../../numerics/random.js';
import { type Subject, searchMatcher } from '../subject.js';
import { DRAWS_PER_MODE } from '../weighing/weigh.js';

/** Optima further apart than this squared distance give different answers: one component is at a cosine of about 0.9. */
export const FAR_APART = 0.4;

export interface PilotTask {
  seed: Seed;
  optimum: Float64Array;
  warmup: number;
  draws: number;
  /** The sweeps for each draw. */
  thin?: number;
  method: 'auto' | 'tempered';
}

/** The draws, one after another, of a short chain. None if it is tempered and made too few round trips. */
export function runPilot(
  { model, problem }: Subject,
  { seed, optimum, warmup, draws, thin = 1, method }: PilotTask,
): Float64Array {
  const sampler = model.samplers[method].create(problem);
  const size = layoutSize(problem.layout);
  const kept = new Float64Array(draws * size);
  sampler.start(optimum, seed, true);
  for (let sweep = 1; sweep <= warmup + draws * thin; sweep++) {
    sampler.sweep(sweep, warmup);
    const made = (sweep - warmup) / thin;
    if (made > 0 && Number.isInteger(made)) sampler.record(kept.subarray((made - 1) * size, made * size));
  }
  return (sampler.ladder?.().roundTrips ?? MIN_ROUND_TRIPS) < MIN_ROUND_TRIPS ? new Float64Array() : kept;
}

/** The mean log density of each set of draws. */
export function levelsOf({ model, problem }: Subject, sets: Float64Array[][]): number[] {
  const sampler = model.samplers.auto.create(problem);
  const logDensity = (draw: Float64Array): number => {
    sampler.start(draw, deriveSeed(0), true);
    return sampler.measure().logDensity;
  };
  return sets.map((draws) => mean(draws.map(logDensity)));
}

export interface OptimumGroup {
  /** 0-based, ascending. */
  optima: number[];
  /** Some draws from it, or where every pilot left, the optimum itself. */
  draws: Float64Array[];
  /** A draw that stands for the mode, where its first optimum would not. */
  start?: Float64Array;
}

interface GroupTask {
  optima: Float64Array[];
  pilots: Float64Array[];
  /** Given where each optimum has a pilot of its own, and not for tempered ones: whether its rough mass is small beside the best's. */
  minor?: boolean[];
}

/** Whether a pilot went from its own optimum to one far from it, leaving out the minor ones. */
function anyCrossed(matcher: Matcher, { optima, minor }: GroupTask): boolean {
  if (!minor) return false;
  const centers = optima.map((optimum, at) => ({ center: matcher.features.of(optimum), optima: [at] }));
  return clusterOfEachDraw(matcher, centers).some((labels, own) =>
    [...new Set(labels)].some(
      (other) =>
        !minor[own] && !minor[other] && distanceTo(matcher, centers[own].center, centers[other].center) > FAR_APART,
    ),
  );
}

/**
 * Groups the optima that their pilots show to share a mode. A minor optimum that its pilot soon left is within reach of
 * the mode that the pilot went to: chains there will visit it as often as it deserves.
 */
export function groupOptima(subject: Subject, task: GroupTask): { groups: OptimumGroup[]; crossed: boolean } {
  const { optima, pilots, minor } = task;
  const matcher = searchMatcher(subject, pilots);
  const size = layoutSize(subject.problem.layout);
  const clusters = clusterDraws(matcher, { points: optima, areApart: false }, minor ? 'usual' : 'independent');
  const labels = clusterOfEachDraw(matcher, clusters);
  const groups: OptimumGroup[] = clusters.map((cluster, label) => {
    const draws = labels.flatMap((own, pilot) =>
      [...own.keys()]
        .filter((draw) => own[draw] === label)
        .map((draw) => pilots[pilot].subarray(draw * size, (draw + 1) * size)),
    );
    return { optima: cluster.optima, draws: evenlySpaced(draws, DRAWS_PER_MODE).map((draw) => draw.slice()) };
  });
  const left = [...optima.keys()].filter((optimum) => !groups.some((group) => group.optima.includes(optimum)));
  for (const optimum of left) {
    if (minor?.[optimum] && clusters.length > 0) groups[usualLabel(labels[optimum])].optima.push(optimum);
    else groups.push({ optima: [optimum], draws: [optima[optimum]] });
  }
  for (const group of groups) group.optima.sort((a, b) => a - b);
  return { groups: groups.sort((a, b) => a.optima[0] - b.optima[0]), crossed: anyCrossed(matcher, task) };
}
