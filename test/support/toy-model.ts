// An AR(1) chain with a standard normal law, for testing the coordinator apart from any real sampler.
import { existsSync, writeFileSync } from 'node:fs';
import { Random } from '../../src/numerics/random.js';

const DEFAULTS = { correlation: 0.5, start: 1, width: 3, spin: 0, failAbove: 1e300, exitAt: 1e300 };

function create({ prior }, slowness) {
  const state = { x: new Float64Array(prior.width), generator: new Uint32Array(8), origin: new Float64Array(1) };
  const random = new Random(0);
  return {
    state,
    start(parameters, seed) {
      state.x.set(parameters);
      state.origin[0] = parameters[0];
      state.generator.set(seed);
    },
    sweep(number) {
      if (state.origin[0] > prior.failAbove || process.env.SADA_TEST_BROKEN) throw new Error('this chain is broken');
      const marker = process.env.SADA_TEST_MARKER;
      if (number === prior.exitAt && !(marker && existsSync(marker))) {
        if (marker) writeFileSync(marker, '');
        process.exit(0);
      }
      random.restore(state.generator);
      const sd = Math.sqrt(1 - prior.correlation ** 2);
      for (let at = 0; at < prior.width; at++) state.x[at] = random.normal(prior.correlation * state.x[at], sd);
      random.save(state.generator);
      for (let turn = 0; turn < prior.spin * slowness; turn++) random.uniform();
    },
    measure() {
      const fit = state.x.reduce((sum, x) => sum + x * x, 0) / 2;
      return { logDensity: -fit, fit };
    },
    record: (parameters) => parameters.set(state.x),
  };
}

const sampler = (slowness) => ({
  create: (problem) => create(problem, slowness),
  memory: ({ prior }) => ({ state: 8 * prior.width + 40, instance: 8 * prior.width + 40 }),
});

export default {
  name: 'toy',
  input: 'matrix',
  fitLabel: 'half the sum of squares',
  samplers: { sada: sampler(1), gibbs: sampler(5) },
  prepare(_, options) {
    const prior = { ...DEFAULTS, ...options.prior };
    return {
      data: {},
      prior,
      notes: [],
      layout: { blocks: [{ name: 'x', axes: [{ name: 'at', length: prior.width }] }] },
    };
  },
  initialize: ({ prior }, random) => Float64Array.from({ length: prior.width }, () => prior.start * random.normal()),
};
