import { layoutSize } from '../../src/data/layout.js';
import { deriveSeed } from '../../src/numerics/random.js';
import { cpuTime } from '../support/measure.js';
import { CHAINS, type Posterior, type Run, startOf } from './cases.js';

export const DRAWS = 1000;

/** Runs chains as the chain loop does, less its files. As in Stan, half of each chain is warm-up. */
export function runOurs(posterior: Posterior, name: string, seed: number, thin: number, draws = DRAWS): Run {
  const { model, problem } = posterior;
  const size = layoutSize(problem.layout);
  const warmup = draws * thin;
  const chains = Array.from({ length: CHAINS }, () => new Float64Array(draws * size));
  const seconds = cpuTime(() => {
    const sampler = model.samplers[name].create(problem);
    chains.forEach((kept, chain) => {
      sampler.start(startOf(posterior, seed, chain), deriveSeed(seed, 'chain', name, chain));
      let sweep = 0;
      while (sweep < warmup) sampler.sweep(++sweep, warmup);
      for (let draw = 0; draw < draws; draw++) {
        for (let left = thin; left > 0; left--) sampler.sweep(++sweep, warmup);
        sampler.measure();
        sampler.record(kept.subarray(draw * size, (draw + 1) * size));
      }
    });
  });
  return { chains, seconds, sweeps: 2 * warmup };
}
