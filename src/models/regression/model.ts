import type { Model } from '../../chain/model.js';
import { auto } from './auto/sampler.js';
import { drawData, drawPrior, initialize, observe } from './generate.js';
import { prepare } from './prepare.js';
import type { RegressionData } from './problem.js';
import { block, gibbs, sada } from './samplers.js';
import { simulate } from './simulate.js';

/** Sparse linear regression with a Student t prior (2011 §5.1). */
const regression: Model<RegressionData> = {
  name: 'regression',
  input: 'regression',
  fitLabel: 'minus log marginal likelihood a row',
  samplers: { gibbs, sada, block, auto },
  prepare,
  initialize,
  drawPrior,
  drawData,
  observe,
  simulate,
};

export default regression;
