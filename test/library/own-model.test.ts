import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { toDataset } from '../../src/data/input.js';
import { compare, defineModel, jointTest, Random, sample } from '../../src/index.js';
import { onlyInFull, ROOT, scratch, sized } from '../support/environment.js';
import { checkSamplerContract } from '../support/sampler-contract.js';

const EXAMPLE = join(ROOT, 'examples/source-separation.js');
const { default: separation } = await import(pathToFileURL(EXAMPLE).href);
const SAMPLERS = ['gibbs', 'sada', 'block'];
const ones = (rows, columns) => Array.from({ length: rows }, () => Array(columns).fill(1));

/** Each cell is a sum of K normal components with unknown means: the posterior is known in closed form. */
const normalMeans = (noise = 1) => ({
  name: 'normal-means',
  setup: ({ data: { values: x }, rank: K }) => ({
    parameters: { mean: ['component'] },
    components: K,
    initialize: ({ mean }, random) => mean.set(mean.map(() => random.normal(0, 3))),
    drawComponent({ k, others, sum }, { mean }, into, random) {
      const [count, rest] = [others.length + 1, others.reduce((total, j) => total + mean[j], mean[k])];
      into.set(sum.map((total) => random.normal(mean[k] + (total - rest) / count, noise * Math.sqrt(1 - 1 / count))));
    },
    update(k, component, { mean }, random) {
      mean[k] = random.normal(component.reduce((a, b) => a + b) / (x.length + 1), (x.length + 1) ** -0.5);
    },
    logLikelihood: ({ mean }) => x.reduce((sum, cell) => sum - (cell - mean.reduce((a, b) => a + b)) ** 2 / (2 * K), 0),
    logPrior: ({ mean }) => mean.reduce((sum, m) => sum - (m * m) / 2, 0),
    drawPrior: ({ mean }, random) => mean.set(mean.map(() => random.normal())),
    drawData: ({ mean }, into, random) =>
      into.set(
        into.map(() =>
          random.normal(
            mean.reduce((a, b) => a + b),
            Math.sqrt(K),
          ),
        ),
      ),
  }),
});

t.test('a bare definition in a module runs on threads, and matches its exact posterior', async (t) => {
  const model = join(scratch(t), 'model.mjs');
  writeFileSync(model, `export default (${normalMeans})();`);
  const options = {
    model,
    data: [[4, 1, 2.5, 3.5]],
    rank: 3,
    samplers: SAMPLERS,
    draws: sized(1500, 5000),
    workers: 1,
    seed: 1,
    out: scratch(t),
  };
  for (const { sampler, parameters } of (await compare(options).result).samplers) {
    // The total of the means has prior variance 3, and 4 observations of variance 3 that sum to 11.
    const exact = 11 / 5 / 3;
    for (const { mean, mcseMean } of parameters.slice(0, 3)) t.ok(Math.abs(mean - exact) < 4.5 * mcseMean, sampler);
  }
});

t.test('the joint test passes a right conditional and fails a wrong one', async (t) => {
  for (const sampler of SAMPLERS) {
    t.ok(jointTest(defineModel(normalMeans()), ones(1, 3), { sampler, rank: 3 }).passed, sampler);
    t.notOk(jointTest(defineModel(normalMeans(1.5)), ones(1, 3), { sampler, rank: 3 }).passed, `broken ${sampler}`);
  }
});

t.test('source separation passes the joint test, and survives slicing', async (t) => {
  const prior = { alpha: 1.5, nu: 3, lambda: 2, 'noise.shape': 3, 'noise.scale': 1 };
  for (const sampler of SAMPLERS) {
    const { passed, scores } = jointTest(separation, ones(2, 5), { sampler, rank: 3, prior });
    t.ok(passed, `${sampler}: worst is ${scores[0].name} at ${scores[0].z.toFixed(1)}`);
    const problem = separation.prepare(
      toDataset([
        [1, -2, 0.5],
        [3, 0.1, -1],
      ]),
      { rank: 3 },
    );
    checkSamplerContract(t, separation, problem, sampler);
  }
});

t.test('source separation recovers the directions of three sparse sources in two channels', onlyInFull, async (t) => {
  const [random, angles] = [new Random(1), [0.3, 1.1, 2.4]];
  const sources = angles.map(() =>
    Array.from({ length: 300 }, () => random.normal(0, Math.sqrt(random.inverseGamma(0.6, 0.1)))),
  );
  const data = [Math.cos, Math.sin].map((gain) =>
    sources[0].map((_, n) =>
      angles.reduce((sum, angle, k) => sum + gain(angle) * sources[k][n], random.normal(0, 0.05)),
    ),
  );
  const options = {
    model: EXAMPLE,
    data,
    rank: 3,
    samplers: ['gibbs', 'sada'],
    warmup: 500,
    draws: 200,
    chains: sized(2, 4),
    workers: 1,
    seed: 1,
    out: scratch(t),
  };
  for (const { sampler, parameters } of (await compare(options).result).samplers) {
    const A = parameters.slice(0, 6).map(({ median }) => median);
    const found = [0, 1, 2].map((k) => (Math.atan2(A[3 + k], A[k]) + Math.PI) % Math.PI).sort();
    const error = Math.max(...found.map((angle, k) => Math.abs(angle - angles[k])));
    t.ok(error < Math.PI / 90, `${sampler}: within 2 degrees (${((180 * error) / Math.PI).toFixed(2)})`);
  }
});

t.test('a faulty definition is named', async (t) => {
  const model = join(scratch(t), 'model.mjs');
  writeFileSync(model, `export default { name: 'half', setup: () => ({ components: 2, initialize() {} }) };`);
  await t.rejects(sample({ model, data: [[1]], rank: 2 }).result, /half gives no function `drawComponent`/);
  await t.rejects(sample({ model: EXAMPLE, data: ones(3, 4), rank: 2 }).result, /needs 2 rows/);
  await t.rejects(sample({ model: 'nmf', data: [[1]] }).result, /no model "nmf".*kl-nmf/);
});
