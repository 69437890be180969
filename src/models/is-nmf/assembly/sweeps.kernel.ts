export { randomState } from '../../../numerics/assembly/generator';
export { seedLanes } from '../../../numerics/assembly/simd-random';
export { bindArrays, bindPrior, bindShape } from '../../nmf/assembly/problem';
export { drawResidual } from '../../nmf/assembly/residual';
export { blockRows } from './block';
export { drawActivation } from './factors';
export { constrainRows, drawFreeComponents, gibbsRows } from './gibbs';
export { sadaRows } from './sada';
export { bindWork, packRows, scaleActivations } from './work';
