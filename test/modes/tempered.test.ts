import fc from 'fast-check';
import t from 'tap';
import { jointTest } from '../../src/chain/joint-test.js';
import { equalizeLadder } from '../../src/models/modes/tempered/ladder.js';
import { loadModel } from '../../src/models/registry.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';
import { onlyInFull } from '../support/environment.js';
import { EXACT_CASES } from '../support/exact-cases.js';
import { checkExactPosterior, datasetOf, TOLERANCE } from '../support/exact-posteriors.js';
import { fixedComponents } from '../support/nmf.js';
import { checkSamplerContract } from '../support/sampler-contract.js';

t.test('it matches the exact posteriors', onlyInFull, async (t) => {
  for (const exact of EXACT_CASES) {
    // Wide regressions have wide posteriors, and need more sweeps for the same error.
    const sweeps = exact.model === 'regression' ? 2000 : 1000;
    checkExactPosterior(t, await loadModel(exact.model), 'tempered', exact, { sweeps, warmup: 100 });
  }
});

const matrix = datasetOf([
  [1, 2, null],
  [3, 1, 2],
  [2, null, 1],
]);
const withResponse = (rows, values) => ({
  ...datasetOf(rows),
  response: { label: 'y', values: Float64Array.from(values) },
});
const { data: TABLE, prior: REGRESSION_PRIOR } = EXACT_CASES.at(-1);
const table = withResponse(
  TABLE.map((row) => row.slice(1)),
  TABLE.map((row) => row[0]),
);
const GAMMAS = { 'w.shape': 2, 'w.rate': 1, 'h.shape': 0.6, 'h.rate': 0.1 };
const nmf = (prior) => [matrix, { rank: 2, fixedW: fixedComponents(3, 1), prior }];
const PROBLEMS = {
  'kl-nmf': nmf(GAMMAS),
  'nb-nmf': nmf(GAMMAS),
  'is-nmf': nmf({ 'w.shape': 3, 'w.scale': 2, 'h.shape': 1.5, 'h.scale': 0.5 }),
  'euc-nmf': nmf({ 'w.rate': 1, 'h.rate': 0.5, 'noise.shape': 3, 'noise.scale': 2 }),
  regression: [table, { prior: REGRESSION_PRIOR, intercept: false, standardize: false }],
};

for (const [name, [dataset, options]] of Object.entries(PROBLEMS)) {
  t.test(`${name}: it keeps the joint distribution, and the contract`, async (t) => {
    const model = await loadModel(name);
    const { passed, scores } = jointTest(model, dataset, {
      sampler: 'tempered',
      replicates: 200,
      rounds: 1,
      sweeps: 1,
      ...options,
    });
    t.ok(passed, `${scores[0].name} scores ${scores[0].z.toFixed(1)}`);
    checkSamplerContract(t, model, model.prepare(dataset, options), 'tempered', { sweeps: 30, warmup: 20 });
  });
}

t.test("a regression's evidence is the mean likelihood of draws from the prior", async (t) => {
  const random = new Random(1);
  const { alpha, nu, lambda, 'noise.shape': shape, 'noise.scale': scale } = REGRESSION_PRIOR;
  const likelihoods = Array.from({ length: 300_000 }, () => {
    const [beta, noise] = [random.gamma(nu) / lambda, scale / random.gamma(shape)];
    const s = [0, 1].map(() => random.normal(0, Math.sqrt(beta / random.gamma(alpha))));
    const squares = TABLE.reduce((sum, [y, a, b]) => sum + (y - a * s[0] - b * s[1]) ** 2, 0);
    return Math.exp(-squares / (2 * noise)) / (2 * Math.PI * noise) ** (TABLE.length / 2);
  });
  const mean = likelihoods.reduce((sum, value) => sum + value) / likelihoods.length;
  const error = Math.sqrt(likelihoods.reduce((sum, value) => sum + (value / mean - 1) ** 2, 0)) / likelihoods.length;

  const model = await loadModel('regression');
  const problem = model.prepare(...PROBLEMS.regression);
  const sampler = model.samplers.tempered.create(problem);
  sampler.start(model.initialize(problem, random), deriveSeed(1));
  for (let sweep = 1; sweep <= 500; sweep++) sampler.sweep(sweep, 200);
  const { evidence } = sampler.ladder();
  const both = Math.hypot(error, evidence.error);
  t.ok(
    Math.abs(evidence.logEvidence - Math.log(mean)) < TOLERANCE * both && both < 0.06,
    `${evidence.logEvidence} ± ${both}`,
  );
});

t.test('a tuned ladder rises from 0 to 1, whatever the rejections were', async (t) => {
  const gaps = fc.array(
    fc.tuple(fc.double({ min: 1.01, max: 1e4, noNaN: true }), fc.double({ min: 0, max: 1, noNaN: true })),
    { minLength: 1, maxLength: 30 },
  );
  const property = fc.property(gaps, (each) => {
    const old = [0, ...each.map((_, at) => 1 / each.slice(at + 1).reduce((product, [ratio]) => product * ratio, 1))];
    const { powers, sources } = equalizeLadder(
      old,
      each.map(([, rejection]) => rejection),
      40,
    );
    const rises = powers.every((power, rung) => rung === 0 || power > powers[rung - 1]);
    return rises && powers[0] === 0 && powers.at(-1) === 1 && powers.length <= 40 && sources.length === powers.length;
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 200 }));
});
