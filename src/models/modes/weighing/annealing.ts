// Annealed importance sampling (Neal 2001) between a fitted density and one mode, in both directions.
import type { Density, LocalCoordinates } from '../../../chain/density.js';
import { variance } from '../../../diagnostics/statistics/moments.js';
import { evenlySpaced } from '../../../numerics/arithmetic.js';
import { Random, type Seed } from '../../../numerics/random.js';
import { Explorer } from '../explorer.js';
import type { Subject } from '../subject.js';
import { fitReference, Reference, type ReferenceFit } from './reference.js';
import { Regions } from './regions.js';

/** Trajectories lengthen from this, at the fitted density, as the posterior's wide directions open. */
const SHORTEST_LENGTH = 3;
const WIDEST_VARIANCE_RATIO = 10;
/** In local coordinates, only wide directions make the edge at the posterior narrow. Their ratio is about this over it. */
const RATIO_TIMES_EDGE = 4;
const MAX_STEPS = 32;
/** How far from either end the steps in power stay small, over the root of the dimension and the log ratio's sd. */
const EDGE = 0.5;
const MAX_FITTED_POSITIONS = 200;
/** Draws from the fitted density that each task tests against the region, at the least and at the most. */
const TRIES = { min: 32, max: 4000 };
/** A mode that has fewer of the run's draws than this anneals from its own. */
const MIN_STARTS = 16;
/** The share of a path's steps that is spent first at the posterior, to part it from earlier paths. */
export const SETTLING_SHARE = 0.1;

/** One mode among all. */
interface Place {
  centers: Float64Array[];
  mode: number;
}

/** What the paths to one mode share. */
export interface Bridge {
  /** Where the model has them, the coordinates of all the rest. */
  coordinates?: LocalCoordinates;
  reference: ReferenceFit;
  widths: Float64Array;
  logStep: number;
  /** The steps in power are smallest within these distances of 0 and of 1. */
  edges: [number, number];
}

export interface PathTask extends Place {
  seed: Seed;
  bridge: Bridge;
  /** Positions drawn from the mode. */
  starts: Float64Array[];
  pairs: number;
  steps: number;
}

/** Each path's estimate of the mode's log integral, before the share of the fitted density in the region is allowed for. */
export interface Paths {
  /** From the fitted density to the mode: too low on average. */
  forward: number[];
  /** From the mode to the fitted density: too high on average. */
  reverse: number[];
  tries: number;
  inside: number;
}

function open(subject: Subject, coordinates?: LocalCoordinates): { density: Density; regions: Regions } {
  const whole = subject.model.density?.(subject.problem);
  const density = coordinates ? whole?.local?.open(coordinates) : whole;
  if (!density) throw new TypeError(`${subject.model.name} has no density for this problem.`);
  return { density, regions: new Regions(subject, density) };
}

/** The path from the reference, at power 0, to the posterior, at power 1. */
function pathFrom(reference: Reference, density: Density): Density {
  return {
    dimension: density.dimension,
    standardized: density.standardized,
    toPosition: (parameters, position) => density.toPosition(parameters, position),
    toParameters: (position, parameters, random) => density.toParameters(position, parameters, random),
    logPrior: (position) => reference.logDensity(position),
    logLikelihood: (position) =>
      density.logLikelihood(position) + density.logPrior(position) - reference.logDensity(position),
    gradient(position, power, into) {
      density.gradient(position, 1, into);
      reference.blendForce(position, power, into);
    },
  };
}

function explorerFor(density: Density, isInside: Explorer['isInside']): Explorer {
  const explorer = new Explorer(density, 1);
  explorer.reset();
  explorer.isInside = isInside;
  explorer.maxSteps = density.standardized ? MAX_STEPS : Math.max(4, Math.min(MAX_STEPS, 50_000 / density.dimension));
  return explorer;
}

const lengthAt = (power: number, widest: number = WIDEST_VARIANCE_RATIO): number =>
  SHORTEST_LENGTH / Math.sqrt(1 - power + 1 / widest);

/** The modes' centers, and for each mode the share of its own draws that lie in its region. */
export function divideSpace(
  subject: Subject,
  draws: Float64Array[][],
): { centers: Float64Array[]; shares: number[]; logOrders: number } {
  const { regions } = open(subject);
  const centers = draws.map((own) => regions.centerOf(own));
  const shares = draws.map(
    (own, mode) =>
      own.filter((draw) => regions.contains(centers, mode, regions.positionOf(draw, centers[mode]))).length /
      own.length,
  );
  return { centers, shares, logOrders: regions.logOrders };
}

/** Tunes the moves within one mode, and fits the density to anneal from. Undefined if no draw lies in the region. */
export function buildBridge(
  subject: Subject,
  { centers, mode, draws, trajectories, seed }: Place & { draws: Float64Array[]; trajectories: number; seed: Seed },
): { bridge: Bridge; starts: Float64Array[] } | undefined {
  const whole = open(subject);
  const coordinates = whole.density.local?.learn(draws.map((draw) => whole.regions.inOrderOf(centers[mode], draw)));
  const { density, regions } = coordinates ? open(subject, coordinates) : whole;
  const isInside = (position: Float64Array): boolean => regions.contains(centers, mode, position);
  const given = draws.map((draw) => regions.positionOf(draw, centers[mode])).filter(isInside);
  if (given.length === 0) return undefined;
  const random = new Random(seed);
  const explorer = explorerFor(density, isInside);
  const [position] = explorer.positions;
  position.set(given[0]);
  explorer.evaluate(0);
  const visited: Float64Array[] = [];
  const spacing = Math.ceil(trajectories / MAX_FITTED_POSITIONS);
  for (let made = 0; made < trajectories; made++) {
    const tuning = 3 * made < trajectories;
    explorer.length = lengthAt(tuning ? 0 : 1);
    // An optimum has no force to learn a mass from, so the first steps are of all sizes.
    explorer.adapt(0, 1, explorer.explore(0, 1, 6 * made > trajectories, random), 3 / (made + 6));
    if (!tuning && made % spacing === 0) visited.push(position.slice());
  }
  const starts = given.length >= MIN_STARTS ? given : evenlySpaced(visited, 4 * MIN_STARTS);
  const fit = fitReference(density, given.length >= MIN_STARTS ? [...given, ...visited] : visited);

  // Where the log ratio of the two densities varies most, the power must change most slowly.
  const reference = new Reference(density, fit);
  const logRatio = pathFrom(reference, density).logLikelihood;
  const atReference = starts.map(() => {
    reference.draw(position, random);
    return logRatio(position);
  });
  const edgeFor = (ratios: number[]): number => {
    const edge = (EDGE * Math.sqrt(density.dimension)) / Math.sqrt(variance(ratios));
    return edge > 1e-6 ? Math.min(1, edge) : 1e-6;
  };
  const { widths, logSteps } = explorer.state;
  const edges: Bridge['edges'] = [edgeFor(atReference), edgeFor(starts.map(logRatio))];
  return { bridge: { coordinates, reference: fit, widths, logStep: logSteps[0], edges }, starts };
}

/** From 0 to 1, in equal steps of log((power + low) / (1 − power + high)). */
function powersFor([low, high]: Bridge['edges'], steps: number): number[] {
  const [first, last] = [Math.log(low / (1 + high)), Math.log((1 + low) / high)];
  return Array.from({ length: steps + 1 }, (_, step) => {
    const odds = Math.exp(first + ((last - first) * step) / steps);
    return step === 0 ? 0 : step === steps ? 1 : ((1 + high) * odds - low) / (1 + odds);
  });
}

export function anneal(subject: Subject, { centers, mode, seed, bridge, starts, pairs, steps }: PathTask): Paths {
  const { density, regions } = open(subject, bridge.coordinates);
  const isInside = (position: Float64Array): boolean => regions.contains(centers, mode, position);
  const reference = new Reference(density, bridge.reference);
  const explorer = explorerFor(pathFrom(reference, density), isInside);
  explorer.state.widths.set(bridge.widths);
  explorer.state.logSteps[0] = bridge.logStep;
  const [position] = explorer.positions;
  const random = new Random(seed);
  const paths: Paths = { forward: [], reverse: [], tries: 0, inside: 0 };

  const widest = Math.max(WIDEST_VARIANCE_RATIO, bridge.coordinates ? RATIO_TIMES_EDGE / bridge.edges[1] : 0);
  const explore = (power: number): void => {
    explorer.length = lengthAt(power, widest);
    explorer.explore(0, power, true, random);
  };
  const follow = (powers: number[]): number => {
    let sum = 0;
    for (let step = 1; step < powers.length; step++) {
      sum += Math.abs(powers[step] - powers[step - 1]) * explorer.state.logLikelihoods[0];
      if (step < powers.length - 1) explore(powers[step]);
    }
    return sum;
  };
  const drawsInside = (): boolean => {
    reference.draw(position, random);
    paths.tries++;
    if (!isInside(position)) return false;
    paths.inside++;
    return true;
  };

  const powers = powersFor(bridge.edges, steps);
  for (let pair = 0; pair < pairs; pair++) {
    for (let tries = 1; !drawsInside(); tries++) if (tries === TRIES.max) return paths;
    explorer.evaluate(0);
    paths.forward.push(follow(powers));

    const start = starts[pair % starts.length];
    position.set(start);
    explorer.evaluate(0);
    for (let made = 0; made < Math.max(2, SETTLING_SHARE * steps); made++) explore(1);
    start.set(position);
    paths.reverse.push(follow(powers.toReversed()));
  }
  while (paths.tries < TRIES.min + 4 * pairs) drawsInside();
  return paths;
}
