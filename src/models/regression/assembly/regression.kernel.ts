export { normal } from '../../../numerics/assembly/continuous';
export { randomState } from '../../../numerics/assembly/generator';
export { logLikelihood, logPrior, logPriorConstant } from './density';
export { bindMarginal } from './marginal';
export { bindChain, bindData, bindPrior, bounded, findResidual } from './memory';
export { blockSweep, drawJointAside, gibbsSweep, sadaSweep } from './sweeps';
export { bindSystem, invalidate } from './system';
