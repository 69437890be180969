import type { Model } from '../../chain/model.js';
import { refuseCells } from '../nmf/cells.js';
import { nmfModel } from '../nmf/model.js';
import type { NmfData } from '../nmf/problem.js';
import { klFamily } from './family.js';
import { samplers } from './samplers.js';

const LARGEST_COUNT = 2 ** 32 - 1;
const shared = nmfModel(klFamily, samplers);

const model: Model<NmfData> = {
  ...shared,
  prepare(dataset, options) {
    const problem = shared.prepare(dataset, options);
    refuseCells(
      dataset,
      (value) => !Number.isInteger(value) || value > LARGEST_COUNT,
      'kl-nmf samples whole counts below 2^32; for other numbers use --model is-nmf or --model euc-nmf.',
    );
    return problem;
  },
};

export default model;
