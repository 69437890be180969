import type { LocalCoordinates } from '../../../../../chain/density.js';
import { evenlySpaced } from '../../../../../numerics/arithmetic.js';
import { type EntryCoordinates, listFreeEntries } from '../../../density/coordinates.js';
import { describeFactors } from '../../../factors.js';
import type { Posterior } from '../../../posterior.js';
import { BlockMass } from './mass.js';
import { BlockMotion, LOWEST_Z, unwhiten, whiten } from './motion.js';
import { type BlockSurface, createBlockSurface, elementOf } from './surface.js';

const MOST_DRAWS = 24;
/** With its bend at one standard deviation, an exponential entry has a logistic z, which is the nearest to normal. */
const BEND = 1;

/** The bends and blocks that suit some draws of one mode, whose components are in one order. */
export function learnCoordinates(posterior: Posterior, draws: Float64Array[]): LocalCoordinates {
  const mass = new BlockMass(createBlockSurface(posterior, describeFactors(posterior)), BEND);
  // The blocks depend on the bends, so they are learned again once those have settled.
  const some = evenlySpaced(draws, MOST_DRAWS);
  for (const [at, draw] of [...some, ...some].entries()) mass.learn(draw, 2 / (at + 2));
  return { bends: mass.state.bends.slice(), blocks: mass.state.blocks.slice() };
}

/** The coordinates of mass.ts, multiplied line by line so that the mass is the identity. */
export class BlockCoordinates implements EntryCoordinates {
  readonly surface: BlockSurface;
  readonly count: number;
  readonly isStandardized = true;
  readonly #motion: BlockMotion;
  readonly #slots: Int32Array;
  readonly #entries: Int32Array;
  /** The part of the log Jacobian that no position changes. */
  readonly #logVolume: number = 0;

  /** `template` is any draw, for its fixed entries. */
  constructor(posterior: Posterior, { bends, blocks }: LocalCoordinates, template: Float64Array) {
    const factors = describeFactors(posterior);
    this.surface = createBlockSurface(posterior, factors);
    const { arrays } = this.surface;
    ({ slots: this.#slots, entries: this.#entries } = listFreeEntries(this.surface, factors));
    this.count = this.#slots.length;
    this.#motion = new BlockMotion(this.surface);
    this.surface.place(template);
    arrays.bends.set(bends);
    arrays.blocks.set(blocks);
    this.#motion.factorMass();
    for (const { factor, first, stride, size, firstElement } of this.#motion.sides) {
      for (let k = 0; k < size; k++) {
        for (let i = 0; i < factor.length; i++) {
          const width = arrays.choleskyFactors[firstElement + elementOf(size, i, k, k)];
          this.#logVolume += Math.log(width * bends[first + k * stride + i] * factor.unit);
        }
      }
    }
  }

  enter(parameters: Float64Array, position: Float64Array): void {
    const [slots, { entries, position: z }] = [this.#slots, this.surface.arrays];
    for (let at = 0; at < slots.length; at++) entries[slots[at]] = parameters[this.#entries[at]];
    this.#motion.enter();
    for (const side of this.#motion.sides) whiten(this.surface, side, z);
    for (let at = 0; at < slots.length; at++) position[at] = z[slots[at]];
  }

  leave(position: Float64Array, parameters: Float64Array): number {
    const [slots, { position: z }] = [this.#slots, this.surface.arrays];
    z.fill(0);
    for (let at = 0; at < slots.length; at++) z[slots[at]] = position[at];
    for (const side of this.#motion.sides) unwhiten(this.surface, side, z);
    for (let slot = 0; slot < z.length; slot++) if (z[slot] < LOWEST_Z) return Number.NEGATIVE_INFINITY;
    const logJacobian = this.#motion.leave();
    this.surface.copyEntries(parameters);
    return this.#logVolume + logJacobian;
  }

  force(position: Float64Array, into: Float64Array): void {
    const [slots, { position: z, whitened }] = [this.#slots, this.surface.arrays];
    z.fill(0);
    for (let at = 0; at < slots.length; at++) whitened[slots[at]] = position[at];
    this.#motion.drift(1);
    whitened.fill(0);
    this.#motion.kick(1);
    for (let at = 0; at < slots.length; at++) into[at] = whitened[slots[at]];
  }
}
