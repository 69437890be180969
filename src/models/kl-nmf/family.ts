import { toSparse } from '../../data/matrix.js';
import { refuseCells } from '../nmf/cells.js';
import { matchedRates } from '../nmf/priors.js';
import type { Family } from '../nmf/problem.js';

/** x ~ Poisson(WH), with Gamma priors (2009, eq. 12). */
export const klFamily: Family = {
  name: 'kl-nmf',
  divergence: 'kl',
  input: 'matrix',
  fitLabel: 'KL divergence a cell',
  priorKeys: ['w.shape', 'w.rate', 'h.shape', 'h.rate'],
  arrange(dataset) {
    refuseCells(dataset, (value) => value < 0, 'kl-nmf needs counts; --model euc-nmf accepts negative numbers.');
    return { matrix: toSparse(dataset.matrix), notes: [] };
  },
  completePrior: (cells, given) => ({ 'w.shape': 1, 'h.shape': 1, ...given, ...matchedRates(cells, given) }),
  // Shapes below 1 put many entries near zero, which is what makes components identifiable.
  simulationPrior: { 'w.shape': 0.5, 'w.rate': 0.5, 'h.shape': 0.5, 'h.rate': 0.05 },
  drawCell: (mean, _, random) => random.poisson(mean),
};
