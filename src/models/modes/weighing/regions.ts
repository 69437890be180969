import type { Density } from '../../../chain/density.js';
import { layoutSize, locateBlock } from '../../../data/layout.js';
import { distanceTo, meanVectors } from '../../../diagnostics/alignment/clusters.js';
import type { Matcher } from '../../../diagnostics/alignment/matching.js';
import { addToMean, squaredDistance } from '../../../diagnostics/alignment/references.js';
import { Random } from '../../../numerics/random.js';
import { logGamma } from '../../../numerics/scalar.js';
import { matcherFor, type Subject } from '../subject.js';

/**
 * Divides the parameter space among the modes: a point belongs to the nearest center. With components, a mode's region
 * holds only the points whose components are in the center's order. The regions and their reorderings then cover the
 * space once, so nothing is counted twice, however the modes touch.
 */
export class Regions {
  /** The log of the number of reorderings. Fixed components keep their places. */
  readonly logOrders: number;
  readonly #subject: Subject;
  readonly #density: Density;
  readonly #matcher?: Matcher;
  readonly #draw: Float64Array;
  readonly #random = new Random(0);

  constructor(subject: Subject, density: Density) {
    this.#subject = subject;
    this.#density = density;
    this.#matcher = matcherFor(subject);
    this.#draw = new Float64Array(layoutSize(subject.problem.layout));
    const shape = this.#matcher?.features.shape;
    const free = shape ? shape.components - shape.fixedComponents : 0;
    this.logOrders = free > 1 ? logGamma(free + 1) : 0;
  }

  centerOf(draws: Float64Array[]): Float64Array {
    const matcher = this.#matcher;
    if (matcher) {
      const vectors = draws.map((draw) => matcher.features.of(draw));
      return meanVectors(matcher, vectors, meanVectors(matcher, vectors, vectors[0]));
    }
    const center = new Float64Array(this.#density.dimension);
    for (const [at, draw] of draws.entries()) addToMean(center, this.positionOf(draw, center), at + 1);
    return center;
  }

  /** A draw's position, with its components in the order of `center`. */
  positionOf(draw: Float64Array, center: Float64Array): Float64Array {
    const position = new Float64Array(this.#density.dimension);
    this.#density.toPosition(this.inOrderOf(center, draw), position);
    return position;
  }

  inOrderOf(center: Float64Array, draw: Float64Array): Float64Array {
    this.#matcher?.match(this.#matcher.features.of(draw), center);
    return this.#matcher ? this.#reordered(draw, this.#matcher) : draw;
  }

  contains(centers: Float64Array[], mode: number, position: Float64Array): boolean {
    if (centers.length === 1 && this.logOrders === 0) return true;
    const matcher = this.#matcher;
    if (!matcher) {
      const own = squaredDistance(position, centers[mode]);
      return centers.every((center) => squaredDistance(position, center) >= own);
    }
    this.#density.toParameters(position, this.#draw, this.#random);
    const vectors = matcher.features.of(this.#draw);
    matcher.match(vectors, centers[mode]);
    if (matcher.order.some((component, place) => component !== place)) return false;
    const own = squaredDistance(vectors, centers[mode]);
    return centers.every((center, other) => other === mode || distanceTo(matcher, vectors, center) > own);
  }

  #reordered(draw: Float64Array, { order, features: { shape } }: Matcher): Float64Array {
    const result = draw.slice();
    const { components, rows, patternOffset, activation, carried = [] } = shape;
    const byRows = [activation, ...carried].flatMap((name) => locateBlock(this.#subject.problem.layout, name) ?? []);
    for (const [place, component] of order.entries()) {
      for (let row = patternOffset; row < patternOffset + rows * components; row += components) {
        result[row + place] = draw[row + component];
      }
      for (const { offset, size } of byRows) {
        const length = size / components;
        result.set(
          draw.subarray(offset + component * length, offset + (component + 1) * length),
          offset + place * length,
        );
      }
    }
    return result;
  }
}
