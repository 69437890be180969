import { layoutSize } from '../../src/data/layout.js';
import { toShared } from '../../src/data/shared.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';

/** Checks that a chain's bits survive what the chain loop does to it: slicing, sharing an instance, and recording. */
export function checkSamplerContract(t, model, prepared, name, { sweeps = 150, warmup = 100 } = {}) {
  const problem = toShared(prepared);
  const definition = model.samplers[name];
  const begin = (sampler, chain) =>
    sampler.start(model.initialize(problem, new Random(deriveSeed(1, 'start', chain))), deriveSeed(1, chain));
  const look = (sampler) => {
    const parameters = new Float64Array(layoutSize(problem.layout));
    sampler.record(parameters);
    return [...parameters, ...Object.values(sampler.measure())];
  };

  const straight = definition.create(problem);
  begin(straight, 0);
  for (let sweep = 1; sweep <= sweeps; sweep++) straight.sweep(sweep, warmup);

  const instances = [definition.create(problem), definition.create(problem)];
  begin(instances[0], 1);
  instances[0].sweep(1, warmup);
  begin(instances[0], 0);
  for (let sweep = 1; sweep <= sweeps; sweep++) {
    const [from, to] = instances;
    from.sweep(sweep, warmup);
    if (sweep % 3 === 0) look(from);
    if (sweep % 7 !== 0) continue;
    begin(to, 2);
    to.sweep(1, warmup);
    for (const key of Object.keys(from.state)) to.state[key].set(from.state[key]);
    to.restored?.();
    instances.reverse();
  }

  const expected = look(straight);
  t.ok(expected.every(Number.isFinite), `${name}: finite`);
  t.ok(
    look(instances[0]).every((value, at) => value === expected[at]),
    `${name}: same bits when sliced and recorded`,
  );
  const stateBytes = Object.values(straight.state).reduce((sum, array) => sum + array.byteLength, 0);
  t.ok(Math.abs(definition.memory(problem).state - stateBytes) <= 0.1 * stateBytes + 4096, `${name}: state estimate`);
}
