export { randomState } from '../../../numerics/assembly/generator';
export { seedLanes } from '../../../numerics/assembly/simd-random';
export { bindArrays, bindPrior, bindShape } from '../../nmf/assembly/problem';
export { drawResidual } from '../../nmf/assembly/residual';
export { addResidualSquares, blockRows } from './block';
export { bindWork, drawActivation, setNoiseVariance } from './factors';
export { addComponentSquares, gibbsRows, startRows } from './gibbs';
export { drawNoiseVariance } from './noise';
export { addRebuiltSquares, rebuildRows, sadaRows } from './sada';
