import type { Density } from '../../../chain/density.js';
import { layoutSize } from '../../../data/layout.js';
import type { Posterior } from '../posterior.js';
import type { EntryPrior } from '../prior.js';
import { noiseOf } from '../problem.js';
import type { EntryCoordinates } from './coordinates.js';
import { createLogPrior } from './measure.js';
import { fitsSurface } from './surface.js';

/** The step in the noise's logarithm over which its slope is taken. */
const NOISE_STEP = 1e-4;

export const hasDensity = (posterior: Posterior): boolean => !posterior.hierarchy && fitsSurface(posterior);

/** The posterior on some coordinates of the free entries, and last on the logarithm of the noise where that is inferred. */
export class NmfDensity implements Density {
  readonly dimension: number;
  readonly ridges?: Int32Array;
  readonly standardized: number;
  readonly #posterior: Posterior;
  readonly #coordinates: EntryCoordinates;
  readonly #divergence: (parameters: Float64Array) => number;
  readonly #logPrior: (parameters: Float64Array) => number;
  /** The position last turned into a draw, that draw, and the log Jacobian there. */
  readonly #position: Float64Array;
  readonly #parameters: Float64Array;
  #logJacobian = 0;
  #noisePrior?: EntryPrior;

  /** `template` is any draw, for its fixed entries. */
  constructor(
    posterior: Posterior,
    coordinates: EntryCoordinates,
    template: Float64Array,
    readonly local?: Density['local'],
  ) {
    const { count, ridges } = coordinates;
    this.dimension = count + (posterior.inferredNoise ? 1 : 0);
    this.standardized = coordinates.isStandardized ? count : 0;
    if (ridges) {
      // The noise lies on no ridge.
      this.ridges = new Int32Array(this.dimension);
      this.ridges.set(ridges);
    }
    this.#posterior = posterior;
    this.#coordinates = coordinates;
    this.#divergence = posterior.likelihood.divergence.create(posterior);
    this.#logPrior = createLogPrior(posterior);
    this.#position = new Float64Array(this.dimension).fill(Number.NaN);
    this.#parameters = template.slice(0, layoutSize(posterior.layout));
  }

  toPosition(parameters: Float64Array, position: Float64Array): void {
    const { inferredNoise, data } = this.#posterior;
    this.#coordinates.enter(parameters, position);
    if (inferredNoise) position[this.dimension - 1] = Math.log(noiseOf(data, parameters));
  }

  toParameters(position: Float64Array, parameters: Float64Array): void {
    parameters.set(this.#drawAt(position));
  }

  logPrior(position: Float64Array): number {
    const logPrior = this.#logPrior(this.#drawAt(position));
    return logPrior + this.#logJacobian + (this.#posterior.inferredNoise ? position[this.dimension - 1] : 0);
  }

  logLikelihood(position: Float64Array): number {
    return this.#logLikelihoodOf(this.#drawAt(position));
  }

  gradient(position: Float64Array, power: number, into: Float64Array): void {
    const { surface, count } = this.#coordinates;
    const { inferredNoise, data } = this.#posterior;
    if (inferredNoise) into[count] = this.#noiseSlope(position, power);
    surface.setNoise(inferredNoise ? Math.exp(position[count]) : data.fixedNoise);
    surface.gain *= power;
    this.#coordinates.force(position, into);
  }

  #logLikelihoodOf(parameters: Float64Array, divergence: number = this.#divergence(parameters)): number {
    const { likelihood, data } = this.#posterior;
    return likelihood.logLikelihood(data, divergence, noiseOf(data, parameters));
  }

  #noiseSlope(position: Float64Array, power: number): number {
    const { inferredNoise, prior } = this.#posterior;
    const parameters = this.#drawAt(position);
    const noise = parameters[parameters.length - 1];
    // Additive noise has no part in the divergence, so one sum serves both ends of the step.
    const divergence = inferredNoise?.additive ? this.#divergence(parameters) : undefined;
    parameters[parameters.length - 1] = noise * Math.exp(NOISE_STEP);
    const above = this.#logLikelihoodOf(parameters, divergence);
    parameters[parameters.length - 1] = noise * Math.exp(-NOISE_STEP);
    const below = this.#logLikelihoodOf(parameters, divergence);
    parameters[parameters.length - 1] = noise;
    this.#noisePrior ??= inferredNoise?.prior(prior);
    return (power * (above - below)) / (2 * NOISE_STEP) + (this.#noisePrior?.slope(noise) ?? 0);
  }

  #drawAt(position: Float64Array): Float64Array {
    const known = this.#position;
    const parameters = this.#parameters;
    let same = 0;
    while (same < known.length && known[same] === position[same]) same++;
    if (same === known.length) return parameters;
    known.set(position);
    this.#logJacobian = this.#coordinates.leave(position, parameters);
    if (this.#posterior.inferredNoise) parameters[parameters.length - 1] = Math.exp(position[known.length - 1]);
    return parameters;
  }
}
