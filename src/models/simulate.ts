import type { Simulation, SimulationOptions } from '../chain/model.js';
import { InputError } from '../errors.js';
import { Random, type Seed } from '../numerics/random.js';
import type { ModelInput } from './model-reference.js';
import { loadModel } from './registry.js';

export interface SimulateOptions extends SimulationOptions {
  model: ModelInput;
  seed: number | Seed;
}

/** Draws parameters from a model's prior, and data given those parameters. */
export async function simulate({ model: reference, seed, ...options }: SimulateOptions): Promise<Simulation> {
  if (!(Number.isSafeInteger(seed) || (seed instanceof Uint32Array && seed.length === 8))) {
    throw new InputError('simulate needs a seed: give a whole number.');
  }
  const model = await loadModel(reference);
  if (!model.simulate) throw new InputError(`${model.name} has no simulator: it defines no \`simulate\`.`);
  return model.simulate(options, new Random(seed));
}
