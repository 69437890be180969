import type { Climber } from '../../../chain/climber.js';
import { squaredDistance } from '../../../diagnostics/alignment/references.js';
import { marginFor } from '../../../diagnostics/modes/weights.js';
import { Random, type Seed } from '../../../numerics/random.js';
import { type Subject, searchMatcher } from '../subject.js';

/** A climb is given up when this many sweeps at its present pace would not bring it within the margin. */
const PATIENCE = 5;
/** A climb has arrived when a sweep gains less log density than this, for each parameter. */
const ARRIVED = 0.0005;
/** A climb's first sweeps may use random moves, which cross ridges that its updates would crawl along. */
const RANDOM_SWEEPS = 2;
const MAX_SWEEPS_PER_CLIMB = 60;
/** Two optima are one when no component's vectors differ by more than this squared distance, of at most about 4. */
const SAME_OPTIMUM = 0.01;
/** Only so many of the best optima are told apart from later ones. */
const MAX_COMPARED = 48;

export interface FoundOptimum {
  parameters: Float64Array;
  height: number;
  /** A rough log of its mass: its height and its width. */
  logMass: number;
  climbs: number;
  /** The round of the search that first reached it. */
  round: number;
}

export interface ClimbTask {
  seed: Seed;
  round: number;
  /** No climb begins after so many. */
  sweeps: number;
  /** Whether the climber may make only its `effort` of them. */
  brief?: boolean;
  /** Optima to rearrange. Where there are none, the first climb begins at `start`. */
  known: FoundOptimum[];
  start?: Float64Array;
}

/** Follows a climb until it arrives, or cannot reach `floor`. Returns the sweeps that it took. */
function finishClimb(climber: Climber, floor: number, random: Random): { sweeps: number; height?: number } {
  let last = Number.NEGATIVE_INFINITY;
  for (let sweeps = 1; ; sweeps++) {
    const { height, easing } = climber.advance(sweeps <= RANDOM_SWEEPS ? random : undefined);
    if (easing) continue;
    const pace = height - last;
    last = height;
    if (!Number.isFinite(height)) return { sweeps };
    if (sweeps <= RANDOM_SWEEPS + 1 && pace <= 0) continue;
    if (pace <= ARRIVED * climber.point.length || sweeps >= MAX_SWEEPS_PER_CLIMB) return { sweeps, height };
    if (height + climber.logVolume() + PATIENCE * pace < floor) return { sweeps };
  }
}

/** Joins optima that are the same, and sorts them by their rough mass. */
export function poolOptima(subject: Subject, found: FoundOptimum[]): FoundOptimum[] {
  const matcher = searchMatcher(subject);
  const { length } = matcher.features;
  const isSame = (vectors: Float64Array, other: Float64Array): boolean => {
    const matched = matcher.matched(vectors, other);
    for (let at = 0; at < other.length; at += length) {
      if (squaredDistance(matched.subarray(at, at + length), other.subarray(at, at + length)) > SAME_OPTIMUM)
        return false;
    }
    return true;
  };
  const pooled: { optimum: FoundOptimum; vectors: Float64Array }[] = [];
  for (const optimum of found.toSorted((a, b) => b.logMass - a.logMass)) {
    const vectors = matcher.features.of(optimum.parameters);
    const same = pooled.slice(0, MAX_COMPARED).find((other) => isSame(vectors, other.vectors))?.optimum;
    if (same) Object.assign(same, { climbs: same.climbs + optimum.climbs, round: Math.min(same.round, optimum.round) });
    else pooled.push({ optimum: { ...optimum }, vectors });
  }
  return pooled.map(({ optimum }) => optimum);
}

/** Makes climbs from fresh starts and from rearrangements of the optima that could matter. */
export function climb(
  subject: Subject,
  { seed, round, sweeps, brief, known, start }: ClimbTask,
): { climbs: number; sweeps: number; optima: FoundOptimum[] } {
  const { model, problem } = subject;
  const climber = model.climber?.(problem);
  if (!climber) throw new TypeError(`${model.name} has no search for this problem.`);
  const random = new Random(seed);
  const margin = marginFor(climber.point.length);
  let optima: FoundOptimum[] = [];
  let [climbs, spent] = [0, 0];
  const allowed = sweeps * (brief ? (climber.effort ?? 1) : 1);
  for (; spent < allowed; climbs++) {
    const all = [...known, ...optima].sort((a, b) => b.logMass - a.logMass);
    const floor = (all[0]?.logMass ?? Number.NEGATIVE_INFINITY) - margin;
    const bases = all.filter(({ logMass }) => logMass >= floor);
    // The better an optimum, the more often it is rearranged.
    if (bases.length > 0)
      climber.beginAgain(bases[Math.floor(bases.length * random.uniform() ** 2)].parameters, random);
    else climber.begin((climbs === 0 && start) || model.initialize(problem, random));
    const { sweeps: taken, height } = finishClimb(climber, floor, random);
    spent += taken;
    if (height === undefined) continue;
    const logMass = height + climber.logVolume();
    if (!Number.isFinite(logMass)) continue;
    optima = poolOptima(subject, [...optima, { parameters: climber.point.slice(), height, logMass, climbs: 1, round }]);
  }
  return { climbs, sweeps: spent, optima };
}
