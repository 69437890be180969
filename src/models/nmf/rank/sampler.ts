import type { Measures, Sampler, StateArray } from '../../../chain/sampler.js';
import { layoutSize } from '../../../data/layout.js';
import { InputError } from '../../../errors.js';
import { Random, type Seed } from '../../../numerics/random.js';
import { measureBytes } from '../density/measure.js';
import { surfaceBytes } from '../density/surface.js';
import type { Likelihood } from '../likelihood.js';
import type { Posterior } from '../posterior.js';
import { gammaPrior } from '../priors/gamma.js';
import { noiseAt } from '../problem.js';
import {
  affordsGradients,
  GRADIENTS_PER_CONJUGATE_SWEEP,
  GRADIENTS_PER_STEP,
  shearedPairs,
} from '../samplers/auto/budget.js';
import { block } from '../samplers/block.js';
import { componentSampler, type NmfSampler } from '../samplers/component-sampler.js';
import { gibbs } from '../samplers/gibbs.js';
import { sada } from '../samplers/sada.js';
import { createFixedRanks, type FixedRank, KEPT_RANKS } from './fixed-rank.js';
import { grow } from './growth.js';
import { logRankPrior, lowestRank, proposeBirth, proposeDeath } from './jumps.js';
import { updateShapes } from './shapes.js';
import { gather, partAt, scatter, slotsInUse } from './slots.js';
import { Trajectories } from './trajectories.js';

/** In this first share of warm-up, `auto` keeps adding components by force. Those that the data does not need then die. */
const GROWTH_SHARE = 0.5;
/** In a short warm-up they come sooner, so that every slot can be filled. */
const SWEEPS_PER_SPLIT = 25;
const CONJUGATE_PERIOD = 2;
const JUMPS_PER_SWEEP = 2;

interface Recipe {
  conjugate?: NmfSampler;
  /** Whether to make the moves of `auto` too. */
  auto?: boolean;
  /** Whether the conjugate sampler carries the components from one sweep to the next. */
  carries?: boolean;
}

/** Alternates a sweep of the components in use, as at a fixed rank, with jumps to the neighboring ranks. */
class RankSampler implements Sampler {
  readonly state: Record<string, StateArray>;
  readonly #whole: Posterior;
  readonly #recipe: Recipe;
  readonly #at: (rank: number) => FixedRank;
  readonly #parameters: Float64Array;
  readonly #savedRandom = new Uint32Array(8);
  readonly #random = new Random(0);
  readonly #trajectories?: Trajectories;
  /** During a sweep: the slots in use, in ascending order. Their components are in `#fixed.draw`. */
  #slots: number[] = [];

  constructor(whole: Posterior, recipe: Recipe) {
    const { data, layout } = whole;
    this.#whole = whole;
    this.#recipe = recipe;
    this.#at = createFixedRanks(whole, recipe.conjugate);
    this.#parameters = new Float64Array(layoutSize(layout));
    if (recipe.auto && (!recipe.conjugate || affordsGradients(whole))) this.#trajectories = new Trajectories(data);
    this.state = { parameters: this.#parameters, random: this.#savedRandom, ...this.#trajectories?.state };
    if (recipe.carries) this.state.components = new Uint32Array(data.rank * data.matrix.values.length);
  }

  get #fixed(): FixedRank {
    return this.#at(this.#slots.length);
  }

  start(parameters: Float64Array, seed: Seed): void {
    this.#parameters.set(parameters);
    this.#random.restore(seed);
    this.#trajectories?.reset();
    this.#load();
    while (this.#slots.length < lowestRank(this.#whole.prior)) this.#grow();
    this.#redrawComponents();
    this.#store();
  }

  sweep(number: number, warmup: number): void {
    this.#random.restore(this.#savedRandom);
    this.#load();
    const grows = Boolean(this.#recipe.auto) && number <= GROWTH_SHARE * warmup;
    const period = Math.min(SWEEPS_PER_SPLIT, Math.ceil((GROWTH_SHARE * warmup) / this.#whole.data.rank));
    if (grows && (number - 1) % period === 0) this.#grow();
    if (!this.#trajectories || grows || number % CONJUGATE_PERIOD === 0 || warmup === 0) this.#sweepConjugate(number);
    if (this.#recipe.auto) this.#sweepAuto(number <= warmup);
    updateShapes(this.#whole.prior, this.#fixed.draw, this.#fixed.factors, this.#random);
    this.#jump();
    this.#store();
  }

  /** Densities in different dimensions cannot be compared, so this one is of the data and the rank alone. */
  measure(): Measures {
    this.#load();
    const { logDensity, fit } = this.#fixed.measure();
    return { logDensity: logDensity + logRankPrior(this.#whole.prior, this.#slots.length), fit };
  }

  record(parameters: Float64Array): void {
    parameters.set(this.#parameters);
  }

  #load(): void {
    this.#slots = slotsInUse(this.#whole.data, this.#parameters);
    gather(this.#whole.data, this.#parameters, this.#slots, this.#fixed);
  }

  #store(): void {
    scatter(this.#whole, this.#fixed, this.#slots, this.#parameters);
    this.#random.save(this.#savedRandom);
  }

  /** Lends the draw, the generator and any carried components to the conjugate sampler of this rank. */
  #withConjugate(use: (sampler: Sampler) => void): void {
    const { conjugate, draw } = this.#fixed;
    if (!conjugate) return;
    const { parameters, random, components } = conjugate.state;
    parameters.set(draw);
    this.#random.save(random as Seed);
    components?.set(this.state.components.subarray(0, components.length));
    use(conjugate);
    draw.set(parameters);
    this.#random.restore(random as Seed);
    if (components) this.state.components.set(components);
  }

  #sweepConjugate(number: number): void {
    this.#withConjugate((sampler) => sampler.sweep(number, 0));
  }

  /** A jump is judged with the components integrated out, so after one they are drawn afresh. */
  #redrawComponents(): void {
    if (this.#recipe.carries)
      this.#withConjugate((sampler) => sampler.start(this.#fixed.draw, sampler.state.random as Seed));
  }

  #sweepAuto(adapting: boolean): void {
    const [fixed, random] = [this.#fixed, this.#random];
    const { draw, posterior } = fixed;
    const moved = this.#trajectories?.apply(fixed, this.#slots, adapting, random);
    if (moved && posterior.inferredNoise) {
      draw[noiseAt(posterior.data)] = posterior.inferredNoise.draw(posterior, draw, moved.fit, random);
    }
    const gradients = moved ? GRADIENTS_PER_STEP * moved.steps : GRADIENTS_PER_CONJUGATE_SWEEP;
    fixed.shear.apply(draw, shearedPairs(posterior.data, gradients), random);
    fixed.scale.apply(draw, random);
  }

  /** A random slot that is not in use, and its place among those that are. */
  #freeSlot(): { slot: number; k: number } {
    let [slot, k] = [this.#random.index(this.#whole.data.rank - this.#slots.length), 0];
    for (; k < this.#slots.length && this.#slots[k] <= slot; k++) slot++;
    return { slot, k };
  }

  #grow(): void {
    if (this.#slots.length < this.#whole.data.rank) {
      const { slot, k } = this.#freeSlot();
      grow(this.#fixed, this.#at(this.#slots.length + 1), k, Boolean(this.#trajectories), this.#random);
      this.#slots.splice(k, 0, slot);
    }
    this.#trajectories?.relearn();
  }

  #jump(): void {
    const random = this.#random;
    let logLikelihood = this.#fixed.measure().logDensity;
    const accepts = (to: FixedRank, logRatio: number): boolean => {
      const proposed = to.measure().logDensity;
      if (!(logRatio + proposed - logLikelihood > -random.exponential())) return false;
      logLikelihood = proposed;
      return true;
    };
    let jumped = false;
    for (let jump = 0; jump < JUMPS_PER_SWEEP; jump++) {
      const rank = this.#slots.length;
      const target = rank + (random.uniform() < 0.5 ? 1 : -1);
      if (target < lowestRank(this.#whole.prior) || target > this.#whole.data.rank) continue;
      const [from, to] = [this.#fixed, this.#at(target)];
      if (target > rank) {
        const { slot, k } = this.#freeSlot();
        if (accepts(to, proposeBirth(from, to, k, random))) this.#slots.splice(k, 0, slot);
      } else {
        const { k, logRatio } = proposeDeath(from, to);
        if (accepts(to, logRatio)) this.#slots.splice(k, 1);
      }
      jumped ||= this.#slots.length !== rank;
    }
    if (jumped) this.#redrawComponents();
  }
}

function rankSampler(recipe: Recipe): NmfSampler {
  return {
    create: (whole) => new RankSampler(whole, recipe),
    memory(whole) {
      const { data, layout } = whole;
      const largest = partAt(whole, data.rank).posterior;
      const draw = 8 * layoutSize(layout);
      const hasGradients = recipe.auto && (!recipe.conjugate || affordsGradients(whole));
      const state = draw * (hasGradients ? 2 : 1) + (recipe.carries ? 4 * data.rank * data.matrix.values.length : 0);
      const ofRank =
        (recipe.conjugate?.memory(largest).instance ?? 0) +
        measureBytes(largest) +
        (hasGradients ? surfaceBytes(whole) + 3 * draw : 0);
      return { state, instance: state + KEPT_RANKS * ofRank };
    },
  };
}

function refuse(): never {
  throw new InputError('Only the sampler auto can learn the rank of this model. Use that, or give --rank a number.');
}

/** The papers' samplers of the other models need a prior with one rate for a whole factor. */
const refused: NmfSampler = { create: refuse, memory: refuse };

export function rankSamplers({ components }: Likelihood): Record<string, NmfSampler> {
  if (components?.conjugatePrior !== gammaPrior) {
    return { gibbs: refused, sada: refused, block: refused, auto: rankSampler({ auto: true }) };
  }
  const joint = componentSampler(components.block, block);
  return {
    gibbs: rankSampler({ conjugate: componentSampler(components.gibbs, gibbs), carries: true }),
    sada: rankSampler({ conjugate: componentSampler(components.sada, sada) }),
    block: rankSampler({ conjugate: joint }),
    auto: rankSampler({ conjugate: joint, auto: true }),
  };
}
