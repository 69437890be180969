import type { Prior } from '../../../chain/model.js';
import { InputError } from '../../../errors.js';
import type { Random } from '../../../numerics/random.js';
import type { Posterior } from '../posterior.js';
import type { PriorFamily } from '../prior.js';
import { gammaPrior } from '../priors/gamma.js';
import type { Hierarchy } from '../priors/hierarchy.js';
import { learnedRateEntry, neutralTotal } from '../priors/learned-scale.js';
import type { Cells } from '../problem.js';
import { initialize } from '../setup/initialize.js';
import { drawPrior } from '../simulate.js';
import { logRankPrior, lowestRank } from './jumps.js';
import { rankSamplers } from './sampler.js';
import { drawShape, FACTOR_NAMES } from './shapes.js';
import { partAt, scatter } from './slots.js';

/** A typical rank, by which `h.level` divides a column's total. The scale of W makes up for any other. */
const USUAL_RANK = 5;

const firstSlots = (count: number): number[] => Array.from({ length: count }, (_, slot) => slot);

function drawRank({ data, prior }: Posterior, random: Random): number {
  // The largest of the log chances with Gumbel noise.
  const lowest = lowestRank(prior);
  const scores = firstSlots(data.rank - lowest + 1).map(
    (k) => logRankPrior(prior, lowest + k) - Math.log(random.exponential()),
  );
  return lowest + scores.indexOf(Math.max(...scores));
}

const hierarchy: Hierarchy = {
  exactZeros: false,
  countBlock: 'rank',
  isDefault: ({ rank }) => rank === 'auto',
  blocks: ({ component }) => [
    { name: 'w_shape', axes: [component], auxiliary: true },
    { name: 'h_shape', axes: [component], auxiliary: true },
    { name: 'rank', axes: [], auxiliary: true },
  ],
  // Chains that begin at different ranks, and then agree, have shown that the start is forgotten.
  initialize(whole, parameters, random) {
    const rank = 1 + random.index(Math.ceil(whole.data.rank / 2));
    const { posterior } = partAt(whole, rank);
    scatter(whole, { posterior, draw: initialize(posterior, random) }, firstSlots(rank), parameters);
  },
  draw(whole, parameters, random) {
    const rank = drawRank(whole, random);
    const { posterior } = partAt(whole, rank);
    for (const name of FACTOR_NAMES) {
      for (let k = 0; k < rank; k++) posterior[name].shapes[k] = drawShape(whole.prior, name, random);
    }
    const slots = firstSlots(whole.data.rank);
    while (slots.length > rank) slots.splice(random.index(slots.length), 1);
    scatter(whole, { posterior, draw: drawPrior(posterior, random) }, slots, parameters);
  },
  logPrior() {
    throw new TypeError('Draws of different ranks have no common density.');
  },
  samplers: rankSamplers,
};

function complete(cells: Cells, given: Prior): Prior {
  if (cells.fixed > 0) throw new InputError('This prior cannot learn the rank beside --fix-w. Give --rank a number.');
  const lowest = lowestRank(given);
  if (!Number.isInteger(lowest) || lowest > cells.rank) {
    throw new InputError(
      `rank.min=${lowest} is not allowed: give a whole number from 1 to rank.max, which is ${cells.rank}.`,
    );
  }
  const wTotal = given['w.total'] ?? 2 * cells.rows;
  const hShape = given['h.shape'] ?? 1;
  const level = neutralTotal(cells, wTotal / (2 * cells.rows)) / (USUAL_RANK * hShape);
  return {
    'w.total': wTotal,
    'h.level': level,
    'rank.mean': 0.5,
    ...given,
    'rank.max': cells.rank,
  };
}

/**
 * The rank is Poisson. Each component has a heavy-tailed size, which may be next to nothing, so one can enter or leave
 * without a jump in the likelihood. Each column of H has a Gamma(2, h.level) rate. That prior, unlike the one of a fixed
 * rank, gives the other components the same law whether or not a negligible one is added: otherwise every column would
 * vote for or against such a component, and with many columns they would decide the rank.
 */
export const learnedRankPrior: PriorFamily = {
  keys: ['w.shape', 'w.total', 'h.shape', 'h.level', 'rank.mean', 'rank.min', 'rank.max'],
  complete,
  forSimulation: gammaPrior.forSimulation,
  of: (prior, factor) =>
    factor === 'w'
      ? learnedRateEntry(prior['w.shape'] ?? 1, prior['w.total'])
      : learnedRateEntry(prior['h.shape'] ?? 1, prior['h.level'], Number.POSITIVE_INFINITY),
  hierarchy,
};
