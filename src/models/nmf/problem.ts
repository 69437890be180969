import type { Prior, Problem } from '../../chain/model.js';
import type { Dataset, InputKind } from '../../data/dataset.js';
import type { Matrix } from '../../data/matrix.js';
import type { Random } from '../../numerics/random.js';

export type Divergence = 'kl' | 'is' | 'euc';

/** A Gamma law on each entry of a factor or, when `inverse`, on its reciprocal: `rate` is then the prior's scale. */
export interface FactorPrior {
  shape: number;
  rate: number;
  inverse: boolean;
}

/** The observed cells along one axis: how many each row (or column) has, and the mean of their sizes. */
export interface Margin {
  observed: Int32Array;
  level: Float64Array;
}

/** The data and what is known of it before there is a prior. Everything is in the data's units. */
export interface Cells {
  divergence: Divergence;
  rows: number;
  columns: number;
  rank: number;
  /** The first `fixed` columns of W are `fixedW`, which is rows × fixed. */
  fixed: number;
  fixedW: Float64Array;
  /** Sparse under `kl`, dense otherwise, however the data came. NaN is a missing cell. */
  matrix: Matrix;
  observed: number;
  byRow: Margin;
  byColumn: Margin;
  /** The mean size of an observed cell. */
  scale: number;
  /** Kernels are fed whole rows, about this many stored cells at a time. It has no effect on a draw. */
  blockCells: number;
}

export interface NmfData extends Cells {
  w: FactorPrior;
  h: FactorPrior;
  /** Whether a draw ends with `noise_variance`. */
  infersNoise: boolean;
  /** The part of the summed divergence that depends on the data alone: Σ(x log x − x), or Σ(−log x − 1). */
  divergenceOffset: number;
  /** The log likelihood at WH = X, noise aside. */
  saturatedLogLikelihood: number;
}

/** A draw is W (rows × rank), then H (rank × columns), then the noise variance if it is inferred. */
export type NmfProblem = Problem<NmfData>;

/** What tells one NMF model from another, samplers aside. */
export interface Family {
  name: string;
  divergence: Divergence;
  input: InputKind;
  fitLabel: string;
  priorKeys: readonly string[];
  /** Checks the cells and puts them in the form that the kernels read. */
  arrange(dataset: Dataset): { matrix: Matrix; notes: string[] };
  /** `given` with every missing key filled in. */
  completePrior(cells: Cells, given: Prior): Prior;
  /** The prior of simulated factors, where the user gives none. */
  simulationPrior: Prior;
  drawCell(mean: number, noiseVariance: number, random: Random): number;
}

export function factorsOf(cells: Cells, parameters: Float64Array): { W: Float64Array; H: Float64Array } {
  const { rows, columns, rank } = cells;
  return { W: parameters.subarray(0, rows * rank), H: parameters.subarray(rows * rank, (rows + columns) * rank) };
}

/** Inferred or fixed; 0 in a model without noise. */
export function noiseVarianceOf(problem: NmfProblem, parameters: Float64Array): number {
  const { rows, columns, rank, infersNoise } = problem.data;
  return infersNoise ? parameters[(rows + columns) * rank] : (problem.prior['noise.variance'] ?? 0);
}
