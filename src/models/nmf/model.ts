import type { Model } from '../../chain/model.js';
import { initialize } from './initialize.js';
import { prepareNmf } from './prepare.js';
import { type Family, type NmfData, noiseVarianceOf } from './problem.js';
import { drawData, drawPrior, simulate } from './simulate.js';

export function nmfModel(family: Family, samplers: Model<NmfData>['samplers']): Model<NmfData> {
  return {
    name: family.name,
    input: family.input,
    fitLabel: family.fitLabel,
    samplers,
    prepare: (dataset, options) => prepareNmf(family, dataset, options),
    initialize,
    drawPrior,
    drawData: (problem, dataset, parameters, random) => drawData(family, problem, dataset, parameters, random),
    observe: (problem, parameters, mean, random) => family.drawCell(mean, noiseVarianceOf(problem, parameters), random),
    simulate: (options, random) => simulate(family, options, random),
  };
}
