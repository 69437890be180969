import type { SamplerDefinition } from '../../../chain/model.js';
import type { Measures, Sampler, StateArray } from '../../../chain/sampler.js';
import { layoutSize } from '../../../data/layout.js';
import { deriveSeed, Random, type Seed } from '../../../numerics/random.js';
import { createMeasure } from '../measure.js';
import type { NmfData, NmfProblem } from '../problem.js';
import { affordsGradients, GRADIENTS_A_CONJUGATE_SWEEP, GRADIENTS_A_STEP, mostSteps, shearedPairs } from './budget.js';
import { describeFactors } from './factors.js';
import { Hamiltonian } from './hamiltonian.js';
import { ModeSearch } from './mode-search.js';
import { noiseScale, noiseShape } from './noise.js';
import { ScaleMove } from './scale-move.js';
import { ShearMove } from './shear-move.js';
import { countSlots, Surface, surfaceBytes } from './surface.js';
import { Tuning } from './tuning.js';

/** The share of warm-up spent on looking for the best mode. */
const SEARCH_SHARE = 0.2;
/** Tuned trajectories do the mixing; a conjugate sweep this often frees a chain from a corner too stiff for them. */
const CONJUGATE_PERIOD = 16;

class AutoSampler implements Sampler {
  readonly state: Record<string, StateArray>;
  readonly #problem: NmfProblem;
  readonly #conjugate: Sampler;
  readonly #parameters: Float64Array;
  readonly #measure: (parameters: Float64Array) => Measures;
  readonly #scale: ScaleMove;
  readonly #shear: ShearMove;
  readonly #gradient?: { hamiltonian: Hamiltonian; tuning: Tuning; search: ModeSearch };
  /** A Gamma shape below 1 spreads a logarithm over a range that only a direct draw crosses quickly. */
  readonly #spiked: boolean;
  readonly #random = new Random(0);
  readonly #savedRandom = new Uint32Array(8);
  /** The measures of the current draw, when the last move happened to compute them. */
  #known: Measures | undefined;

  constructor(problem: NmfProblem, conjugate: Sampler) {
    const { data } = problem;
    const factors = describeFactors(data);
    this.#problem = problem;
    this.#conjugate = conjugate;
    this.#parameters = conjugate.state.parameters as Float64Array;
    this.#measure = createMeasure(problem);
    this.#scale = new ScaleMove(factors);
    this.#shear = new ShearMove(factors);
    this.#spiked = [data.w, data.h].some(({ shape, inverse }) => shape < 1 && !inverse);
    if (affordsGradients(data)) {
      const surface = new Surface(problem, factors);
      this.#gradient = {
        hamiltonian: new Hamiltonian(surface, this.#measure, this.#parameters.length),
        tuning: new Tuning(problem, surface, mostSteps(data)),
        search: new ModeSearch(problem, factors, surface, this.#measure),
      };
    }
    const adapted = { ...this.#gradient?.tuning.state, ...this.#gradient?.search.state };
    this.state = { ...conjugate.state, autoRandom: this.#savedRandom, ...adapted };
  }

  start(parameters: Float64Array, seed: Seed): void {
    this.#conjugate.start(parameters, seed);
    this.#savedRandom.set(deriveSeed(seed, 'auto'));
    this.#gradient?.tuning.forget();
    this.#gradient?.search.begin(parameters);
    this.restored();
  }

  restored(): void {
    this.#conjugate.restored?.();
    this.#random.restore(this.#savedRandom);
    this.#known = undefined;
  }

  sweep(number: number, warmup: number): void {
    this.#known = undefined;
    if (!this.#gradient) {
      this.#conjugate.sweep(number, warmup);
      this.#crossRidges(GRADIENTS_A_CONJUGATE_SWEEP);
    } else if (number <= SEARCH_SHARE * warmup) {
      this.#gradient.search.advance(this.#parameters, this.#random);
    } else {
      const { hamiltonian, tuning } = this.#gradient;
      if (this.#spiked || !tuning.settled || number % CONJUGATE_PERIOD === 0) this.#conjugate.sweep(number, warmup);
      tuning.plan(this.#parameters, number <= warmup, this.#random);
      this.#crossRidges(GRADIENTS_A_STEP * tuning.steps);
      const measures = hamiltonian.apply(this.#parameters, tuning, this.#random);
      if (number <= warmup) tuning.learn(hamiltonian.acceptance);
      if (this.#problem.data.infersNoise) this.#drawNoise(measures);
      else this.#known = measures;
    }
    this.#random.save(this.#savedRandom);
  }

  measure(): Measures {
    return this.#known ?? this.#measure(this.#parameters);
  }

  record(parameters: Float64Array): void {
    parameters.set(this.#parameters);
  }

  #crossRidges(gradients: number): void {
    this.#shear.apply(this.#parameters, shearedPairs(this.#problem.data, gradients), this.#random);
    this.#scale.apply(this.#parameters, this.#random);
  }

  #drawNoise(measures: Measures): void {
    const variance = this.#random.inverseGamma(noiseShape(this.#problem), noiseScale(this.#problem, measures));
    this.#parameters[this.#parameters.length - 1] = variance;
  }
}

/**
 * Adds Hamiltonian and ridge moves, and a search for modes in warm-up, to a model's `block` sampler. They work in place
 * on its `parameters`, which is sound because it carries nothing else about a draw from one sweep to the next.
 */
export function autoSampler(block: SamplerDefinition<NmfData>): SamplerDefinition<NmfData> {
  return {
    create: (problem) => new AutoSampler(problem, block.create(problem)),
    memory(problem) {
      const { data, layout } = problem;
      const { state, instance } = block.memory(problem);
      const ridges = 16 * (data.rows + data.columns);
      if (!affordsGradients(data)) return { state, instance: instance + ridges };
      // The search's candidate and three tuned arrays carry over; a proposal and one more array are scratch.
      const [draw, slots] = [8 * layoutSize(layout), 8 * countSlots(data)];
      return {
        state: state + draw + 3 * slots,
        instance: instance + ridges + surfaceBytes(data) + 2 * draw + 4 * slots,
      };
    },
  };
}
