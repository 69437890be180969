import type { Density } from '../../chain/density.js';
import type { Model, SamplerDefinition } from '../../chain/model.js';
import { Random } from '../../numerics/random.js';
import { withTempering } from '../modes/tempered/sampler.js';
import { LogCoordinates } from './density/coordinates.js';
import { hasDensity, NmfDensity } from './density/density.js';
import { createMeasure } from './density/measure.js';
import { describeFactors } from './factors.js';
import { observationsOf } from './observations.js';
import { choosePrior, type NmfDefinition, type Posterior, posteriorOf } from './posterior.js';
import { type NmfData, type NmfProblem, noiseOf } from './problem.js';
import { BlockCoordinates, learnCoordinates } from './samplers/auto/blocks/coordinates.js';
import { suitsBlocks } from './samplers/auto/blocks/trajectories.js';
import { affordsGradients } from './samplers/auto/budget.js';
import { NmfClimber } from './samplers/auto/climber.js';
import { autoSampler } from './samplers/auto/sampler.js';
import { block } from './samplers/block.js';
import { componentSampler, type NmfSampler } from './samplers/component-sampler.js';
import { sweepSeconds } from './samplers/cost.js';
import { gibbs } from './samplers/gibbs.js';
import { sada } from './samplers/sada.js';
import { initialize } from './setup/initialize.js';
import { prepareNmf } from './setup/prepare.js';
import { drawData, drawPrior, simulate } from './simulate.js';

function samplersOf({ likelihood: { components }, prior }: NmfDefinition): Record<string, NmfSampler> {
  if (components?.conjugatePrior !== prior) return { auto: autoSampler() };
  const blockSampler = componentSampler(components.block, block);
  return {
    gibbs: componentSampler(components.gibbs, gibbs),
    sada: componentSampler(components.sada, sada),
    block: blockSampler,
    auto: autoSampler(blockSampler),
  };
}

function densityOf(posterior: Posterior): Density {
  const template = initialize(posterior, new Random(0));
  const local: Density['local'] = {
    learn: (draws) => learnCoordinates(posterior, draws),
    open: (learned) => new NmfDensity(posterior, new BlockCoordinates(posterior, learned, template), template),
  };
  const logarithms = new LogCoordinates(posterior, describeFactors(posterior), template);
  return new NmfDensity(posterior, logarithms, template, suitsBlocks(posterior) ? local : undefined);
}

/** The model made of a likelihood and a prior, with every sampler that the pair allows. */
export function nmfModel(definition: NmfDefinition): Model<NmfData> {
  const { name, likelihood } = definition;
  const { cell } = likelihood;
  const bound = (key: string, plain: NmfSampler): SamplerDefinition<NmfData> => {
    const choose = (problem: NmfProblem): [NmfSampler, Posterior] => {
      const posterior = posteriorOf(definition, problem);
      return [posterior.hierarchy?.samplers(likelihood)[key] ?? plain, posterior];
    };
    return {
      create(problem) {
        const [sampler, posterior] = choose(problem);
        return sampler.create(posterior);
      },
      memory(problem) {
        const [sampler, posterior] = choose(problem);
        return sampler.memory(posterior);
      },
      sweepSeconds: ({ data }) => sweepSeconds(key, data),
    };
  };
  const model: Model<NmfData> = {
    name,
    input: likelihood.input,
    takesCounts: cell.discrete,
    fitLabel: likelihood.fitLabel,
    samplers: Object.fromEntries(
      Object.entries(samplersOf(definition)).map(([key, sampler]) => [key, bound(key, sampler)]),
    ),
    prepare(dataset, options) {
      const problem = prepareNmf(choosePrior(definition, options), dataset, options);
      likelihood.checkForSampling?.(dataset);
      return problem;
    },
    initialize: (problem, random) => initialize(posteriorOf(definition, problem), random),
    drawPrior: (problem, random) => drawPrior(posteriorOf(definition, problem), random),
    drawData: ({ data }, dataset, parameters, random) => drawData(cell, data, dataset, parameters, random),
    observe: ({ data }, parameters, mean, random) => cell.draw(mean, noiseOf(data, parameters), random),
    observations: ({ data, layout }) => observationsOf(likelihood, data, layout.symmetry?.count !== undefined),
    density(problem) {
      const posterior = posteriorOf(definition, problem);
      return hasDensity(posterior) ? densityOf(posterior) : undefined;
    },
    climber(problem) {
      const posterior = posteriorOf(definition, problem);
      return hasDensity(posterior) && affordsGradients(posterior) ? new NmfClimber(posterior) : undefined;
    },
    simulate: (options, random) => simulate(definition, options, random),
  };
  return withTempering(model, (problem) => createMeasure(posteriorOf(definition, problem)));
}
