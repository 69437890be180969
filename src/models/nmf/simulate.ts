import type { Prior, Simulation, SimulationOptions } from '../../chain/model.js';
import type { Dataset } from '../../data/dataset.js';
import { layoutSize } from '../../data/layout.js';
import { type DenseMatrix, denseMatrix, forEachEntry } from '../../data/matrix.js';
import { formatCount } from '../../data/text.js';
import { InputError } from '../../errors.js';
import type { Random } from '../../numerics/random.js';
import { checkPrior } from '../prior.js';
import { placeFixedComponents } from './fixed.js';
import { checkRank } from './prepare.js';
import { drawEntry, factorPrior } from './priors.js';
import { type Family, factorsOf, type NmfProblem, noiseVarianceOf } from './problem.js';

const MOST_NUMBERS = 1e8;
const DEFAULT_SNR = 20;

interface Shape {
  rows: number;
  columns: number;
  rank: number;
}

function drawFactors({ rows, columns, rank }: Shape, prior: Prior, into: Float64Array, random: Random): void {
  const [w, h] = [factorPrior(prior, 'w'), factorPrior(prior, 'h')];
  for (let at = 0; at < (rows + columns) * rank; at++) into[at] = drawEntry(at < rows * rank ? w : h, random);
}

function product({ rows, columns, rank }: Shape, parameters: Float64Array): DenseMatrix {
  const matrix = denseMatrix(rows, columns);
  for (let f = 0; f < rows; f++) {
    for (let k = 0; k < rank; k++) {
      const w = parameters[f * rank + k];
      const h = rows * rank + k * columns;
      for (let n = 0; n < columns; n++) matrix.values[f * columns + n] += w * parameters[h + n];
    }
  }
  return matrix;
}

export function drawPrior({ data, prior, layout }: NmfProblem, random: Random): Float64Array {
  const parameters = new Float64Array(layoutSize(layout));
  drawFactors(data, prior, parameters, random);
  placeFixedComponents(data, factorsOf(data, parameters).W);
  if (data.infersNoise)
    parameters[parameters.length - 1] = random.inverseGamma(prior['noise.shape'], prior['noise.scale']);
  return parameters;
}

export function drawData(
  family: Family,
  problem: NmfProblem,
  dataset: Dataset,
  parameters: Float64Array,
  random: Random,
): Dataset {
  const matrix = product(problem.data, parameters);
  const variance = noiseVarianceOf(problem, parameters);
  matrix.values = matrix.values.map((mean) => family.drawCell(mean, variance, random));
  forEachEntry(dataset.matrix, (row, column, value) => {
    if (Number.isNaN(value)) matrix.values[row * matrix.columns + column] = value;
  });
  return { ...dataset, matrix };
}

function checkSimulation(family: Family, { rows, columns, rank }: Shape, options: SimulationOptions): void {
  const { missing = 0, snr, prior = {} } = options;
  checkPrior(family.name, prior, family.priorKeys);
  checkRank(family.name, rank);
  const numbers = Math.max(rows * columns, (rows + columns) * rank);
  if (![rows, columns].every((size) => Number.isInteger(size) && size > 0) || numbers > MOST_NUMBERS) {
    throw new InputError(
      `Cannot simulate ${rows} × ${columns} at rank ${rank}: give positive whole sizes, with at most ` +
        `${formatCount(MOST_NUMBERS)} numbers in the data and in the factors.`,
    );
  }
  if (!(missing >= 0 && missing < 1)) throw new InputError('The share of missing cells must be from 0 to below 1.');
  if (snr === undefined) return;
  if (family.divergence !== 'euc') throw new InputError(`${family.name} has no additive noise. Leave out --snr.`);
  if ('noise.variance' in prior) throw new InputError('--snr and noise.variance both set the noise. Give one.');
  if (!(Math.abs(snr) <= 300)) throw new InputError('Give a signal-to-noise ratio from -300 to 300 dB.');
}

function trueNoiseVariance(means: Float64Array, { snr, prior = {} }: SimulationOptions, random: Random): number {
  if ('noise.variance' in prior) return prior['noise.variance'];
  if (snr === undefined && 'noise.scale' in prior)
    return random.inverseGamma(prior['noise.shape'] ?? 1, prior['noise.scale']);
  return means.reduce((sum, mean) => sum + mean * mean, 0) / means.length / 10 ** ((snr ?? DEFAULT_SNR) / 10);
}

export function simulate(family: Family, options: SimulationOptions, random: Random): Simulation {
  const { rows = 50, columns = 50, rank = 4, missing = 0 } = options;
  const shape = { rows, columns, rank };
  checkSimulation(family, shape, options);
  const prior = { ...family.simulationPrior, ...options.prior };
  const infersNoise = family.divergence === 'euc' && !('noise.variance' in prior);
  const truth = new Float64Array((rows + columns) * rank + Number(infersNoise));
  drawFactors(shape, prior, truth, random);
  const matrix = product(shape, truth);
  if (!matrix.values.every((mean) => mean < 1e100)) {
    throw new InputError('Factors drawn from this prior overflow. Give it larger shapes, or a scale nearer 1.');
  }
  const variance = family.divergence === 'euc' ? trueNoiseVariance(matrix.values, options, random) : 0;
  if (infersNoise) truth[truth.length - 1] = variance;
  matrix.values = matrix.values.map((mean) => family.drawCell(mean, variance, random));
  if (missing > 0) matrix.values = matrix.values.map((value) => (random.uniform() < missing ? Number.NaN : value));
  return { dataset: { name: 'simulated', matrix, notes: [] }, options: { rank, prior }, truth };
}
