import type { Measures } from '../../chain/sampler.js';
import { kernelFactory, type MemoryPlan } from '../../numerics/kernel.js';
import { logGamma } from '../../numerics/scalar.js';
import { kernelBytes, type NmfExports, openKernel, paddedWidth, type RowVisitor } from './kernel.js';
import { type FactorPrior, type NmfData, type NmfProblem, noiseVarianceOf } from './problem.js';

interface MeasureExports extends NmfExports {
  addEuclidean: RowVisitor;
  addItakuraSaito: RowVisitor;
  addPoisson: RowVisitor;
  beginPoisson(): void;
  takeSum(): number;
  priorTerms(array: number, length: number, step: number, power: number, rate: number, inverse: boolean): number;
}

const instantiate = kernelFactory<MeasureExports>(new URL('./measure.wasm', import.meta.url));

function plan(data: NmfData): MemoryPlan {
  return {
    row: [Float64Array, paddedWidth(data) + 2],
    cells: [Float64Array, paddedWidth(data) + 2],
    turnedH: [Float64Array, data.divergence === 'kl' ? data.columns * data.rank : 0],
    totalsOfH: [Float64Array, data.rank],
  };
}

export const measureBytes = (problem: NmfProblem): number => kernelBytes(problem, plan(problem.data));

/**
 * Returns a function of a draw: the log of likelihood times prior, constants included, and the mean divergence of an
 * observed cell. It serves every sampler, so that their traces can be compared.
 */
export function createMeasure(problem: NmfProblem): (parameters: Float64Array) => Measures {
  const { data, prior } = problem;
  const { rows, columns, rank, fixed, observed, divergence } = data;
  const { run, parameters: draw, forEachBlock } = openKernel(instantiate, problem, plan(data));
  const addRows = { kl: run.addPoisson, is: run.addItakuraSaito, euc: run.addEuclidean }[divergence];
  const offset = data.divergenceOffset + (divergence === 'is' ? observed * Math.log(data.scale) : 0);

  const logPrior = ({ shape, rate, inverse }: FactorPrior, first: number, length: number, step: number): number =>
    length * (shape * Math.log(rate) - logGamma(shape)) +
    run.priorTerms(draw.byteOffset + 8 * first, length, 8 * step, (inverse ? -shape : shape) - 1, rate, inverse);
  const noise = { shape: prior['noise.shape'], rate: prior['noise.scale'], inverse: true };

  return (parameters) => {
    draw.set(parameters);
    if (divergence === 'kl') run.beginPoisson();
    forEachBlock(addRows);
    const total = run.takeSum() + offset;
    const variance = noiseVarianceOf(problem, draw);
    let logDensity =
      divergence === 'euc'
        ? -total / variance - 0.5 * observed * Math.log(2 * Math.PI * variance)
        : data.saturatedLogLikelihood - total;
    for (let k = fixed; k < rank; k++) logDensity += logPrior(data.w, k, rows, rank);
    logDensity += logPrior(data.h, rows * rank, rank * columns, 1);
    if (data.infersNoise) logDensity += logPrior(noise, draw.length - 1, 1, 1);
    return { logDensity, fit: total / observed };
  };
}
