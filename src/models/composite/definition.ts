import type { Prior } from '../../chain/model.js';
import type { Symmetry } from '../../data/layout.js';
import type { DenseMatrix } from '../../data/matrix.js';
import type { Random } from '../../numerics/random.js';

/** Each parameter by name, row-major. Hooks change these arrays in place. */
export type Theta<Name extends string> = Record<Name, Float64Array>;

/** An axis is the data's rows, its columns, the `rank` components, or a length. A scalar has none. */
export type Shape = ('row' | 'column' | 'component' | number)[];

/** A request to draw component `k`, given that it and the components `others` add up to `sum`. */
export interface Split {
  k: number;
  others: readonly number[];
  sum: Float64Array;
}

/**
 * A model whose data is a sum of components that are independent given the parameters (2011, eq. 1 and 6). Each
 * component has the data's shape. All that a hook remembers must be in `theta`, and all its randomness from `random`.
 */
export interface Composite<Name extends string> {
  /** The axes of each parameter, by name. */
  parameters: Record<Name, Shape>;
  /** How many components there are, counting noise as one. */
  components: number;
  /** The component that `gibbs` always takes as its residual, such as the noise. Default: a random one each sweep. */
  residual?: number;
  /** Declares that components can swap labels and trade scale, so that draws are aligned before any diagnostic. */
  symmetry?: Omit<Symmetry, 'fixedComponents'>;
  /** Parameters that are stored but left out of summaries and of the verdict. */
  auxiliary?: NoInfer<Name>[];
  /** Sets `theta` to a dispersed starting point. */
  initialize(theta: Theta<Name>, random: Random): void;
  /**
   * Draws one component into `into`, as `split` describes. SADA passes all the other components and the data, Gibbs
   * passes the residual component alone, and a joint draw passes the components not yet drawn.
   */
  drawComponent(split: Split, theta: Theta<Name>, into: Float64Array, random: Random): void;
  /** Draws component `k`'s parameters given the component. */
  update(k: number, component: Float64Array, theta: Theta<Name>, random: Random): void;
  /**
   * A further move after each sweep that leaves p(θ | x) invariant, with the components integrated out. Return true if
   * it changed anything that their law depends on: `gibbs` then draws its components afresh.
   */
  move?(theta: Theta<Name>, random: Random): boolean;
  /** Fills in parameters that are functions of the components. It gets a joint draw, whatever the sampler. */
  derive?(components: Float64Array[], theta: Theta<Name>): void;
  /** Returns log p(x | θ), with the components integrated out. */
  logLikelihood(theta: Theta<Name>): number;
  /** Returns log p(θ). */
  logPrior(theta: Theta<Name>): number;
  /** Sets `theta` to a draw from the prior. `jointTest` and `simulate` need this and `drawData`. */
  drawPrior?(theta: Theta<Name>, random: Random): void;
  /** Draws new data into `into`. `predict` and the report's predictive check need it. */
  drawData?(theta: Theta<Name>, into: Float64Array, random: Random): void;
  /** Writes the mean of what `drawData` draws. `predict` needs it for `meanLow` and `meanHigh`. */
  expectedData?(theta: Theta<Name>, into: Float64Array): void;
}

/** What `defineModel` takes. */
export interface ModelDefinition<Name extends string> {
  name: string;
  /** Every prior key with its default, which should follow the data's scale. `--prior` overrides them. */
  defaultPrior?(data: DenseMatrix): Prior;
  /** Called once for each sampler on each thread, so it is the place for scratch arrays. `data` is read-only. */
  setup(context: { data: DenseMatrix; rank: number; prior: Prior }): Composite<Name>;
}
