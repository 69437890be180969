import type { Density } from '../../../chain/density.js';
import { mean } from '../../../diagnostics/statistics/moments.js';
import type { Random } from '../../../numerics/random.js';
import { countRidges } from '../moves.js';

/** How far each width goes from the coordinate's spread given the others towards its whole spread. */
const MARGINAL_SHARE = 0.4;

export interface ReferenceFit {
  means: Float64Array;
  precisions: Float64Array;
  /** For each of the density's ridges, how many times wider in variance it is than the precisions alone make it. */
  ridgeRatios: Float64Array;
}

/** A normal density fitted to one mode. Its coordinates are independent, except that it is stretched along the ridges. */
export class Reference {
  readonly #fit: ReferenceFit;
  /** For each coordinate, its 1-based ridge and the sign of its step. */
  readonly #ridges: Int32Array;
  readonly #signs: Float64Array;
  /** By 1-based ridge: the sum of the precisions, the latest position's distance along it, and scratch. */
  readonly #totals: Float64Array;
  readonly #distances: Float64Array;
  readonly #logNormalizer: number;

  constructor(density: Density, fit: ReferenceFit) {
    const signed = density.ridges ?? new Int32Array(density.dimension);
    this.#fit = fit;
    this.#ridges = signed.map(Math.abs);
    this.#signs = Float64Array.from(signed, Math.sign);
    this.#totals = new Float64Array(fit.ridgeRatios.length + 1);
    this.#distances = this.#totals.slice();
    for (const [at, ridge] of this.#ridges.entries()) this.#totals[ridge] += fit.precisions[at];
    const logs = (values: Float64Array): number => values.reduce((sum, value) => sum + Math.log(value), 0);
    this.#logNormalizer =
      (logs(fit.precisions) - logs(fit.ridgeRatios) - density.dimension * Math.log(2 * Math.PI)) / 2;
  }

  /** How far a position lies along each ridge, by 1-based ridge. The array is good until the next call. */
  ridgeDistances(position: Float64Array): Float64Array {
    const { means, precisions } = this.#fit;
    const [distances, ridges, signs] = [this.#distances.fill(0), this.#ridges, this.#signs];
    if (distances.length === 1) return distances;
    for (let at = 0; at < position.length; ) {
      const ridge = ridges[at];
      let sum = 0;
      for (; at < position.length && ridges[at] === ridge; at++)
        sum += signs[at] * precisions[at] * (position[at] - means[at]);
      if (ridge > 0) distances[ridge] += sum / this.#totals[ridge];
    }
    return distances;
  }

  draw(position: Float64Array, random: Random): void {
    const { means, precisions, ridgeRatios } = this.#fit;
    for (let at = 0; at < position.length; at++) position[at] = random.normal(means[at], precisions[at] ** -0.5);
    const distances = this.ridgeDistances(position);
    for (const [at, ridge] of this.#ridges.entries()) {
      if (ridge > 0) position[at] += this.#signs[at] * distances[ridge] * (Math.sqrt(ridgeRatios[ridge - 1]) - 1);
    }
  }

  logDensity(position: Float64Array): number {
    const { means, precisions, ridgeRatios } = this.#fit;
    const distances = this.ridgeDistances(position);
    let squares = 0;
    for (let at = 0; at < position.length; at++) {
      squares += precisions[at] * (position[at] - means[at] - this.#signs[at] * distances[this.#ridges[at]]) ** 2;
    }
    for (let ridge = 1; ridge < distances.length; ridge++) {
      squares += (this.#totals[ridge] * distances[ridge] ** 2) / ridgeRatios[ridge - 1];
    }
    return this.#logNormalizer - squares / 2;
  }

  /** Turns `force` into `power` times itself, plus 1 − `power` times this density's own. */
  blendForce(position: Float64Array, power: number, force: Float64Array): void {
    const { means, precisions, ridgeRatios } = this.#fit;
    if (ridgeRatios.length === 0) {
      for (let at = 0; at < position.length; at++) {
        force[at] = power * force[at] - (1 - power) * precisions[at] * (position[at] - means[at]);
      }
      return;
    }
    const [shifts, ridges, signs] = [this.ridgeDistances(position), this.#ridges, this.#signs];
    for (let ridge = 1; ridge < shifts.length; ridge++) shifts[ridge] *= 1 - 1 / ridgeRatios[ridge - 1];
    for (let at = 0; at < position.length; at++) {
      const offset = position[at] - means[at] - signs[at] * shifts[ridges[at]];
      force[at] = power * force[at] - (1 - power) * precisions[at] * offset;
    }
  }
}

/** From positions drawn from one mode. The mean squared force is a coordinate's precision given all the others. */
export function fitReference(density: Density, positions: Float64Array[]): ReferenceFit {
  const { dimension, ridges } = density;
  const [means, conditional, variances, force] = [0, 1, 2, 3].map(() => new Float64Array(dimension));
  for (const position of positions) {
    density.gradient(position, 1, force);
    for (let at = 0; at < dimension; at++) {
      means[at] += position[at] / positions.length;
      conditional[at] += force[at] ** 2 / positions.length;
    }
  }
  const ridgeRatios = new Float64Array(countRidges(density)).fill(1);
  const narrow = new Reference(density, { means, precisions: conditional, ridgeRatios });
  const distances = positions.map((position) => narrow.ridgeDistances(position).slice());
  for (const [draw, position] of positions.entries()) {
    for (let at = 0; at < dimension; at++) {
      const ridge = ridges?.[at] ?? 0;
      variances[at] +=
        (position[at] - means[at] - Math.sign(ridge) * distances[draw][Math.abs(ridge)]) ** 2 / positions.length;
    }
  }
  const precisions = conditional.map((precision, at) => {
    const whole = Math.min(precision, 1 / variances[at]);
    return Math.max(precision ** (1 - MARGINAL_SHARE) * whole ** MARGINAL_SHARE, Number.MIN_VALUE);
  });
  for (const ridge of ridgeRatios.keys()) {
    const total = precisions.reduce(
      (sum, precision, at) => (Math.abs(ridges?.[at] ?? 0) === ridge + 1 ? sum + precision : sum),
      0,
    );
    ridgeRatios[ridge] = Math.max(1, total * mean(distances.map((own) => own[ridge + 1] ** 2)));
  }
  return { means, precisions, ridgeRatios };
}
