import { denseCells } from '../nmf/cells.js';
import { matchedRates } from '../nmf/priors.js';
import type { Family } from '../nmf/problem.js';

/** x ~ Normal(WH, σ²), with exponential priors (2009, eq. 11). */
export const eucFamily: Family = {
  name: 'euc-nmf',
  divergence: 'euc',
  input: 'matrix',
  fitLabel: 'half squared error a cell',
  priorKeys: ['w.rate', 'h.rate', 'noise.variance', 'noise.shape', 'noise.scale'],
  arrange: (dataset) => ({ matrix: denseCells(dataset, 'euc-nmf'), notes: [] }),
  completePrior(cells, given) {
    // An inverse-Gamma rules out variances far below its scale, so the scale sits 60 dB under the data.
    const noise = { 'noise.shape': 1, 'noise.scale': 1e-6 * cells.scale ** 2 };
    return { ...('noise.variance' in given ? undefined : noise), ...given, ...matchedRates(cells, given) };
  },
  simulationPrior: { 'w.rate': 1, 'h.rate': 1 },
  drawCell: (mean, noiseVariance, random) => random.normal(mean, Math.sqrt(noiseVariance)),
};
