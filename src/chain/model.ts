import type { Dataset, InputKind } from '../data/dataset.js';
import type { DrawSource } from '../data/draws.js';
import type { Layout } from '../data/layout.js';
import type { Observations } from '../diagnostics/observations/observations.js';
import type { SelectedGroup } from '../diagnostics/summary-types.js';
import type { Random } from '../numerics/random.js';
import type { FixedComponents, ModelOptions, Prior } from '../options/model.js';
import type { Climber } from './climber.js';
import type { Density } from './density.js';
import type { Sampler } from './sampler.js';

export type { FixedComponents, ModelOptions, Observations, Prior };

/** A model bound to data. Plain values only: its typed arrays move into shared memory, where they are read-only. */
export interface Problem<Data = unknown> {
  data: Data;
  /** Every key, defaults filled in. Preparing again with this prior must give the same problem, bit for bit. */
  prior: Prior;
  layout: Layout;
  /** Sentences on what preparing did to the data, such as a floor under zeros. */
  notes: string[];
}

export interface SamplerDefinition<Data = unknown> {
  create(problem: Problem<Data>): Sampler;
  /** Estimated without allocating: the bytes of one chain's `state`, and of one instance with its state. */
  memory(problem: Problem<Data>): { state: number; instance: number };
  /** Roughly a sweep's time on a typical core, from the problem's size alone. With it, `compare` chooses the thinning. */
  sweepSeconds?(problem: Problem<Data>): number;
}

export interface SimulationOptions {
  rows?: number;
  /** The number of columns or, for regression, of predictors. */
  columns?: number;
  rank?: number;
  /** Signal-to-noise ratio in decibels, for models with additive noise. */
  snr?: number;
  /** The share of cells left missing. */
  missing?: number;
  /** The prior from which the parameters are drawn. */
  prior?: Prior;
}

export interface Simulation {
  dataset: Dataset;
  /** The options under which the model is the one that made the data. */
  options: Omit<ModelOptions, 'rank'> & { rank?: number };
  /** The true parameters, in the layout of the problem that `dataset` and `options` make. */
  truth: Float64Array;
}

/** A model that sada can sample. Treat it as opaque: `defineModel` makes one. */
export interface Model<Data = unknown> {
  name: string;
  input: InputKind;
  /** Whether its cells are counts, to which a recording's magnitudes are then scaled and rounded. */
  takesCounts?: boolean;
  /** What `Measures.fit` is, such as "IS divergence per cell". */
  fitLabel: string;
  samplers: Record<string, SamplerDefinition<Data>>;
  /** Checks data and options (throwing InputError) and fills in the default priors. */
  prepare(dataset: Dataset, options: ModelOptions): Problem<Data>;
  /** A dispersed start, in the problem's layout. */
  initialize(problem: Problem<Data>, random: Random): Float64Array;
  /** Parameters from the prior. With `drawData`, it makes the joint-distribution test possible. */
  drawPrior?(problem: Problem<Data>, random: Random): Float64Array;
  /** New data given the parameters, with the shape, predictors and missing cells of `dataset`. */
  drawData?(problem: Problem<Data>, dataset: Dataset, parameters: Float64Array, random: Random): Dataset;
  /** Returns the expectation of every cell, row-major, given the parameters. For a model without `observe`. */
  expectedData?(problem: Problem<Data>): ((parameters: Float64Array) => Float64Array) | undefined;
  /** One observation, in the data's units, of a cell or row whose expectation is `mean`. */
  observe?(problem: Problem<Data>, parameters: Float64Array, mean: number, random: Random): number;
  observations?(problem: Problem<Data>, dataset: Dataset): Observations;
  /** Undefined where this problem has none, as under a prior with exact zeros. */
  density?(problem: Problem<Data>): Density | undefined;
  /** The groups of predictors that hold an effect, given the stored draws. */
  select?(problem: Problem<Data>, draws: DrawSource): SelectedGroup[];
  /** For a model with components. Undefined where this problem is too large to search, or has no `density`. */
  climber?(problem: Problem<Data>): Climber | undefined;
  simulate?(options: SimulationOptions, random: Random): Simulation;
}
