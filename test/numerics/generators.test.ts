import t from 'tap';
import { deriveSeed } from '../../src/numerics/random.js';
import { digamma, logGamma, scalar } from '../../src/numerics/scalar.js';
import { LARGEST_SCORE, REFERENCES, worstScore } from '../support/distributions.js';

function drawMany(name, [first, second], count) {
  scalar.randomState.set(deriveSeed(1, name, String([first, second])));
  const sample = new Float64Array(count);
  const draw = scalar.run[name];
  for (let at = 0; at < count; at++) sample[at] = draw(first, second);
  return sample;
}

t.test('each generator follows its distribution function', async (t) => {
  for (const { name, args, cdf } of REFERENCES.laws) {
    const score = worstScore(drawMany(name, args, args.length === 0 ? 3e6 : 2e5), cdf);
    t.ok(score < LARGEST_SCORE, `${name}(${args}): worst score ${score.toFixed(2)}`);
  }
});

t.test('a shape that is 2% off is caught', async (t) => {
  const { cdf } = REFERENCES.laws.find(({ name, args }) => name === 'gamma' && args[0] === 1);
  t.ok(worstScore(drawMany('gamma', [1.02], 2e5), cdf) > LARGEST_SCORE);
});

t.test('degenerate and extreme parameters', async (t) => {
  const { binomial, poisson } = scalar.run;
  t.same([binomial(0, 0.5), binomial(9, 0), binomial(9, 1), binomial(9, 1 + 1e-15), poisson(0)], [0, 0, 9, 9, 0]);
  t.ok(drawMany('gamma', [1e-9], 1000).every((x) => x > 0));
  // So far out, the excess is exponential with mean sd²/|mean|.
  const excess = drawMany('positiveNormal', [-1e200, 1], 1e4).reduce((sum, x) => sum + x * 1e196, 0);
  t.ok(Math.abs(excess - 1) < LARGEST_SCORE / 100);
});

t.test('special functions match SciPy', async (t) => {
  const close = (value, reference) => Math.abs(value - reference) <= 2e-14 * Math.max(1, Math.abs(reference));
  for (const [x, logOfGamma, psi] of REFERENCES.special) {
    t.ok(close(logGamma(x), logOfGamma) && close(digamma(x), psi), `at ${x}`);
  }
});
