import type { Observations } from '../../chain/model.js';
import { productCells } from '../../numerics/batches.js';
import type { CellDistribution, Likelihood, LogDensities } from './likelihood.js';
import { meanOf, type NmfData, noiseOf, offsetAt } from './problem.js';

function logDensitiesOf(cell: CellDistribution, values: Float64Array): LogDensities {
  if (cell.logDensities) return cell.logDensities(values);
  return (means, noise, into) => {
    for (let at = 0; at < values.length; at++) into[at] = cell.logDensity(values[at], means[at], noise);
  };
}

export function observationsOf(
  { cell, noise, remedies }: Likelihood,
  data: NmfData,
  learnsRank: boolean,
): Observations {
  const raise =
    data.fixed === data.rank
      ? 'Add components to --fix-w, or add --rank auto to learn new ones beside them.'
      : 'Raise --rank.';
  return {
    mean: (parameters, at) => meanOf(data, parameters, Math.floor(at / data.columns), at % data.columns),
    logLikelihood: (value, mean, parameters) => cell.logDensity(value, mean, noiseOf(data, parameters)),
    variance: (mean, parameters) => cell.variance(mean, noiseOf(data, parameters)),
    draw: (mean, parameters, random) => cell.draw(mean, noiseOf(data, parameters), random),
    data: data.matrix,
    offset: data.offsets && ((row, column) => offsetAt(data, row, column)),
    discrete: cell.discrete,
    maxDispersion: cell.maxDispersion,
    infersNoise: noise?.additive && data.infersNoise,
    infersDispersion: !noise?.additive && data.infersNoise,
    remedies: {
      structure: learnsRank ? 'Try a longer --warmup, or a fixed --rank above the one found.' : raise,
      ...remedies,
    },
    batch(cells, values) {
      const [meansOf, logDensities] = [productCells(data, cells), logDensitiesOf(cell, values)];
      const offsets =
        data.offsets && cells.map((at) => offsetAt(data, Math.floor(at / data.columns), at % data.columns));
      return (parameters, means, logLikelihoods) => {
        means.set(meansOf(parameters));
        if (offsets) for (let at = 0; at < cells.length; at++) means[at] *= offsets[at];
        logDensities(means, noiseOf(data, parameters), logLikelihoods);
      };
    },
  };
}
