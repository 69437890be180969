import { entryOf, type Factors, positive } from '../factors.js';
import type { Posterior } from '../posterior.js';
import { Surface } from './surface.js';

/** Unbounded coordinates for the free entries of W and H. A position may have further numbers after them. */
export interface EntryCoordinates {
  readonly surface: Surface;
  readonly count: number;
  /** As in `Density`. */
  readonly ridges?: Int32Array;
  readonly isStandardized?: boolean;
  enter(parameters: Float64Array, position: Float64Array): void;
  /** Writes the free entries, and returns the log Jacobian. */
  leave(position: Float64Array, parameters: Float64Array): number;
  /** Writes the slopes of the log density, under the surface's present noise and gain. */
  force(position: Float64Array, into: Float64Array): void;
}

/** For each free entry, its slot in the surface, its place in a draw, and its signed ridge. */
export function listFreeEntries(
  { sides }: Surface,
  { rank, w }: Factors,
): Record<'slots' | 'entries' | 'ridges', Int32Array> {
  const [slots, entries, ridges]: number[][] = [[], [], []];
  for (const { factor, offset, stride } of sides) {
    for (let k = factor.firstFree; k < rank; k++) {
      for (let i = 0; i < factor.length; i++) {
        slots.push(offset + k * stride + i);
        entries.push(entryOf(factor, k, i));
        ridges.push(Math.max(0, k + 1 - w.firstFree) * (factor === w ? 1 : -1));
      }
    }
  }
  return { slots: Int32Array.from(slots), entries: Int32Array.from(entries), ridges: Int32Array.from(ridges) };
}

/** The logarithms, which serve for every mode and every power of the likelihood. */
export class LogCoordinates implements EntryCoordinates {
  readonly surface: Surface;
  readonly count: number;
  readonly ridges: Int32Array;
  readonly #slots: Int32Array;
  readonly #entries: Int32Array;

  /** `template` is any draw, for its fixed entries. */
  constructor(posterior: Posterior, factors: Factors, template: Float64Array) {
    this.surface = new Surface(posterior, factors);
    const { slots, entries, ridges } = listFreeEntries(this.surface, factors);
    this.count = slots.length;
    this.ridges = ridges;
    this.#slots = slots;
    this.#entries = entries;
    this.surface.place(template);
    for (const slot of slots) this.surface.arrays.reach[slot] = 1;
  }

  enter(parameters: Float64Array, position: Float64Array): void {
    const entries = this.#entries;
    for (let at = 0; at < entries.length; at++) position[at] = Math.log(positive(parameters[entries[at]]));
  }

  leave(position: Float64Array, parameters: Float64Array): number {
    this.#moveSurface(position);
    this.surface.extract(parameters);
    return this.surface.logJacobian();
  }

  force(position: Float64Array, into: Float64Array): void {
    const { surface } = this;
    const slots = this.#slots;
    const { momentum } = surface.arrays;
    momentum.fill(0);
    this.#moveSurface(position);
    surface.drift(0);
    surface.kick(1);
    for (let at = 0; at < slots.length; at++) into[at] = momentum[slots[at]];
  }

  #moveSurface(position: Float64Array): void {
    const slots = this.#slots;
    const logs = this.surface.arrays.position;
    for (let at = 0; at < slots.length; at++) logs[slots[at]] = position[at];
  }
}
