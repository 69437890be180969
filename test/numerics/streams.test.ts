import t from 'tap';
import { deriveSeed, Random } from '../../src/numerics/random.js';

const take = (random, count) => Array.from({ length: count }, () => random.normal());

t.test('generators that take turns keep their own streams', async (t) => {
  const [a, b] = [new Random(1), new Random(2)];
  const mixed = [0, 1, 2].flatMap(() => [...take(a, 2), ...take(b, 1)].slice(0, 2));
  t.strictSame(mixed, take(new Random(1), 6));
});

t.test('a saved state resumes the stream', async (t) => {
  const [a, b, state] = [new Random(1), new Random(2), new Uint32Array(8)];
  take(a, 5);
  a.save(state);
  b.restore(state);
  t.strictSame(take(b, 5), take(a, 5));
});

t.test('near seeds and chains share no stream', async (t) => {
  const seeds = [1, 2, 3].flatMap((seed) => [0, 1, 2].map((chain) => deriveSeed(seed, 'chain', chain).join()));
  t.equal(new Set(seeds).size, 9);
});
