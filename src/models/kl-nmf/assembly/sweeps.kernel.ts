export { randomState } from '../../../numerics/assembly/generator';
export { bindArrays, bindPrior, bindShape } from '../../nmf/assembly/problem';
export { drawResidual } from '../../nmf/assembly/residual';
export { blockRows } from './block';
export { beginSweep, bindWork, drawActivation, turnActivations } from './factors';
export { gibbsRows, startRows } from './gibbs';
export { sadaRows } from './sada';
