import type { Random } from '../numerics/random.js';

/** What fixes a density's local coordinates. It can be stored, and sent to a thread. */
export type LocalCoordinates = Record<string, Float32Array>;

/**
 * A posterior on coordinates with no bounds, with its likelihood and prior apart. Tempering and the evidence need no
 * more of a model. Some parameters may be integrated out: the likelihood is then the marginal one.
 */
export interface Density {
  readonly dimension: number;
  /**
   * Directions along which the likelihood is constant, such as (c·w, h/c). No two share a coordinate: each coordinate
   * has the 1-based number of its direction, with the sign of its step, or else 0.
   */
  readonly ridges?: Int32Array;
  /** So many of the first coordinates have a spread of about 1 given the others, and need no mass. */
  readonly standardized?: number;
  /** The same posterior in coordinates learned from draws of one mode, where that mode is nearer to a standard normal. */
  readonly local?: {
    learn(draws: Float64Array[]): LocalCoordinates;
    open(coordinates: LocalCoordinates): Density;
  };
  toPosition(parameters: Float64Array, position: Float64Array): void;
  /** Writes a whole draw in the problem's layout. What was integrated out is drawn from its conditional. */
  toParameters(position: Float64Array, parameters: Float64Array, random: Random): void;
  /** With every constant and the Jacobian, so that it integrates to 1 over the positions. */
  logPrior(position: Float64Array): number;
  /** With every constant. Where it cannot be computed it is NaN or −Infinity, and a move there is refused. */
  logLikelihood(position: Float64Array): number;
  /**
   * The gradient of power × log likelihood + log prior. It only steers moves, so it may be approximate, but it must be a
   * fixed function of its arguments.
   */
  gradient(position: Float64Array, power: number, into: Float64Array): void;
}

/** Why a problem may have no `Density`, for messages. */
export const NO_DENSITY =
  'it needs a prior with no exact zeros, a fixed rank, and data small enough for dense gradients. With --fix-w, ' +
  'the default prior has exact zeros, and auto moves between sets of components by itself; --prior h.shape=1 has none.';
