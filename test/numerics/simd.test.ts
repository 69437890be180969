import t from 'tap';
import { kernelFactory } from '../../src/numerics/kernel.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';
import { LARGEST_SCORE, REFERENCES, worstScore } from '../support/distributions.js';

const COUNT = 2 ** 21;
const { run, arrays, randomState } = kernelFactory(new URL('../../src/numerics/simd.wasm', import.meta.url))({
  lanes: [Uint32Array, 16],
  staging: [Uint8Array, 10 * COUNT + 8],
  noise: [Float32Array, 2 * COUNT],
  single: [Float32Array, 20_000],
  double: [Float64Array, 20_000],
});
const { lanes, staging, noise, single, double } = arrays;
const lawOf = (wanted) => REFERENCES.laws.find(({ name }) => name === wanted).cdf;
randomState.set(deriveSeed(1));
run.seedLanes(lanes.byteOffset);

/** The largest correlation, in standard errors, between a function of the noise and itself so many places on. */
function worstCorrelation(length, lags, transform) {
  const scores = lags.map((lag) => {
    let [sum, squares] = [0, 0];
    for (let at = 0; at < length; at++) {
      const product = transform(noise[at], at) * transform(noise[at + lag], at + lag);
      sum += product;
      squares += product * product;
    }
    return Math.abs(sum) / Math.sqrt(squares);
  });
  return Math.max(...scores);
}

t.test('log and exp keep their stated accuracy over their whole range', async (t) => {
  const random = new Random(1);
  const exponent = (limit, at) => (at % 2 ? limit : 10 ** (-6 * random.uniform())) * (2 * random.uniform() - 1);
  for (const [array, width, limit, accuracy] of [
    [single, 32, 87, 4e-7],
    [double, 64, 708, 1e-15],
  ]) {
    for (const [name, exact, input] of [
      ['Log', Math.log, Math.exp],
      ['Exp', Math.exp, Number],
    ]) {
      const inputs = array.map((_, at) => input(exponent(limit, at)));
      array.set(inputs);
      run[`apply${name}${width}`](array.byteOffset, array.byteLength);
      const worst = Math.max(
        ...Array.from(inputs, (x, at) => Math.abs(array[at] - exact(x)) / (Math.abs(exact(x)) || 1)),
      );
      t.ok(worst <= accuracy, `${name}${width}: ${worst}`);
    }
  }
});

t.test('vector normals', async (t) => {
  run.fillNormals(lanes.byteOffset, staging.byteOffset, noise.byteOffset, 2 * COUNT, 1);
  t.ok(worstScore(noise, lawOf('normal')) < LARGEST_SCORE, 'follow the normal law');
  for (const half of [0, 1]) {
    const sample = noise.subarray(0, 2 ** 19).filter((_, at) => (at >> 2) % 2 === half);
    t.ok(worstScore(sample, lawOf('normal')) < LARGEST_SCORE, `and so does coordinate ${half + 1} of the pairs`);
  }
  t.ok(worstCorrelation(2 ** 19, [1, 2, 3, 4, 8], (z) => z) < LARGEST_SCORE, 'are uncorrelated');
  t.ok(worstCorrelation(2 ** 19, [1, 2, 3, 4, 8], (z) => z * z - 1) < LARGEST_SCORE, 'as are their squares');
});

t.test('vector exponentials and cosines', async (t) => {
  run.fillPolar(lanes.byteOffset, staging.byteOffset, noise.byteOffset, COUNT);
  const isCosine = (at) => (at & 4) > 0;
  const [exponentials, cosines] = [false, true].map((wanted) => noise.filter((_, at) => isCosine(at) === wanted));
  t.ok(worstScore(exponentials, lawOf('exponential')) < LARGEST_SCORE);
  t.ok(worstScore(cosines, REFERENCES.doubledCosine.cdf) < LARGEST_SCORE);
  t.ok(worstCorrelation(2 ** 19, [1, 4, 8], (x, at) => (isCosine(at) ? x : x - 1)) < LARGEST_SCORE, 'independent');
});
