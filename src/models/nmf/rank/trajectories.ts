import type { Measures } from '../../../chain/sampler.js';
import type { Random } from '../../../numerics/random.js';
import type { NmfData } from '../problem.js';
import { stepsFor } from '../samplers/auto/budget.js';
import { learnMass } from '../samplers/auto/diagonal/mass.js';
import type { FixedRank } from './fixed-rank.js';

/** Suits a component that is small enough to come and go: its information falls as the square of its share. */
const UNTUNED_MASS = 14;
const TARGET_ACCEPTANCE = 0.8;
/** In units of the mass. */
const LENGTH = 60;
/** The most work in a trajectory. It is short, as the jumps between ranks need many sweeps. */
const WORK = 2 ** 26;
/** So often a step is far shorter, in case a component has outgrown its slot's mass. */
const CAUTIOUS_SHARE = 0.1;

const [ADAPTATIONS, LOG_STEP] = [0, 1];

/**
 * Hamiltonian moves of the components in use. A mass belongs to a slot, whichever component holds it, so after warm-up
 * the move depends only on which slots are in use.
 */
export class Trajectories {
  readonly state: { mass: Float64Array; tuning: Float64Array };
  readonly #data: NmfData;

  constructor(data: NmfData) {
    this.#data = data;
    this.state = { mass: new Float64Array((data.rows + data.columns) * data.rank), tuning: new Float64Array(2) };
  }

  reset(): void {
    this.state.mass.fill(UNTUNED_MASS);
    this.state.tuning.set([0, -1]);
  }

  /** Makes the masses and the step follow the chain closely, as its components have just changed. */
  relearn(): void {
    this.state.tuning[ADAPTATIONS] = 0;
  }

  /** Returns the number of steps, and the measures of the draw that it leaves. */
  apply(fixed: FixedRank, slots: number[], adapting: boolean, random: Random): Measures & { steps: number } {
    const { surface, hamiltonian, mass } = fixed.gradient;
    const { tuning } = this.state;
    this.#copyMass(fixed, slots, false);
    if (adapting) {
      surface.place(fixed.draw);
      learnMass(surface, 3 / (tuning[ADAPTATIONS] + 3), mass);
      this.state.mass.fill(UNTUNED_MASS);
      this.#copyMass(fixed, slots, true);
    }
    const step = Math.exp(tuning[LOG_STEP]);
    const cautious = !adapting && random.uniform() < CAUTIOUS_SHARE;
    const stepSize = step * (cautious ? Math.exp(-3 * random.uniform()) : 0.7 + 0.6 * random.uniform());
    const steps = Math.ceil(Math.min(LENGTH / step, stepsFor(fixed.posterior, WORK)) * (0.5 + random.uniform()));
    const measures = hamiltonian.apply(fixed.draw, { mass, stepSize, steps }, random);
    if (adapting) tuning[LOG_STEP] += (hamiltonian.acceptance - TARGET_ACCEPTANCE) / (++tuning[ADAPTATIONS] + 2) ** 0.6;
    return { ...measures, steps };
  }

  #copyMass(fixed: FixedRank, slots: number[], toSlots: boolean): void {
    const { surface, mass } = fixed.gradient;
    const { rows, columns } = this.#data;
    for (const { factor, offset, stride } of surface.sides) {
      for (const [k, slot] of slots.entries()) {
        const first = slot * (rows + columns) + (factor === fixed.factors.w ? 0 : rows);
        const kept = this.state.mass.subarray(first, first + factor.length);
        const used = mass.subarray(offset + k * stride, offset + k * stride + factor.length);
        if (toSlots) kept.set(used);
        else used.set(kept);
      }
    }
  }
}
