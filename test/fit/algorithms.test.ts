import fc from 'fast-check';
import t from 'tap';
import { Random } from '../../src/numerics/random.js';
import { createFitter, grid, multiply, NMF_MODELS, relativeError, smallData, sum, unpack } from './support.js';

const problems = fc.record({
  rows: fc.integer({ min: 1, max: 9 }),
  columns: fc.integer({ min: 1, max: 9 }),
  rank: fc.integer({ min: 1, max: 4 }),
  missing: fc.constantFrom(0, 0.3),
  level: fc.constantFrom(0.05, 3, 1000),
  shape: fc.constantFrom(1, 2.5),
  fixes: fc.boolean(),
  seed: fc.nat(),
});

async function descends(model, settings, example) {
  const { rows, rank, shape, fixes, seed } = example;
  const random = new Random(seed);
  const fixedW = fixes
    ? { count: 1, values: Float64Array.from({ length: rows }, () => random.exponential()) }
    : undefined;
  const prior = model === 'euc-nmf' ? {} : { 'w.shape': shape };
  const { fitter } = await createFitter(model, smallData(model, example), { rank, prior, fixedW }, settings);
  fitter.start(random);
  const first = fitter.objective();
  // Maximum likelihood works in single precision, whose rounding shows once the fit is exact.
  const slack = settings.map || settings.method === 'vb' ? 1e-8 * (1 + Math.abs(first)) : 1e-9 * first + 1e-7;
  for (let step = 0, before = first; step < 25; step++) {
    fitter.step();
    const after = fitter.objective();
    if (!(after <= before + slack + 1e-7 * Math.abs(before) * Number(!fitter.scale))) {
      throw new Error(`step ${step} rose from ${before} to ${after}`);
    }
    before = after;
  }
}

const variants = [
  ...NMF_MODELS.flatMap((model) => [
    ...['mu', 'em', 'sage'].flatMap((method) => [false, true].map((map) => [model, { method, map }])),
    [model, { method: 'vb' }],
  ]),
  ...[-1, 0.5, 1.5, 3].map((beta) => ['is-nmf', { method: 'mu', beta }]),
];
t.test('no step raises the objective, or lowers the bound', async (t) => {
  for (const [model, settings] of variants) {
    const property = fc.asyncProperty(problems, (example) => descends(model, settings, example));
    await t.resolves(fc.assert(property, { seed: 1, numRuns: 12 }), `${model} ${JSON.stringify(settings)}`);
  }
});

/** EM or SAGE as the papers write them: the components' expectations in full, and then an M-step from those. */
function paperStep(model, { method, map }, X, { W, H }, prior) {
  const rank = H.length;
  const [a, b] = [(name) => prior[`${name}.shape`], (name) => prior[`${name}.rate`] ?? prior[`${name}.scale`]];
  const expectation = (k, V) =>
    grid(X.length, X[0].length, (f, n) => {
      const [x, v, part] = [X[f][n], V[f][n], W[f][k] * H[k][n]];
      if (model === 'kl-nmf') return (x * part) / v;
      return model === 'is-nmf' ? (part / v) ** 2 * x + (part / v) * (v - part) : part + (x - v) / rank;
    });
  const maximise = (name, allCells, allOthers) => {
    const [cells, others] = [allCells, allOthers].map((values) =>
      values.filter((_, at) => !Number.isNaN(allCells[at])),
    );
    const on = Number(map);
    if (model === 'kl-nmf') return (sum(cells) + on * (a(name) - 1)) / (sum(others) + on * b(name));
    if (model === 'is-nmf') {
      return (sum(cells.map((c, at) => c / others[at])) + on * b(name)) / (cells.length + on * (a(name) + 1));
    }
    const pull = (on * b(name) * prior['noise.variance']) / rank;
    return Math.max(0, (sum(cells.map((c, at) => c * others[at])) - pull) / sum(others.map((other) => other ** 2)));
  };
  const all = [...H.keys()];
  for (const group of method === 'sage' ? all.map((k) => [k]) : [all]) {
    for (const name of ['w', 'h']) {
      const V = multiply(W, H);
      for (const [k, C] of group.map((k) => [k, expectation(k, V)])) {
        const column = (rows, at) => rows.map((row) => row[at]);
        if (name === 'w') for (const [f, row] of W.entries()) row[k] = maximise(name, C[f], H[k]);
        else H[k] = H[k].map((_, n) => maximise(name, column(C, n), column(W, k)));
      }
    }
  }
}

async function stepsFrom(model, settings, X, start, prior, steps) {
  const { fitter, problem } = await createFitter(model, X, { rank: start.H.length, prior }, settings);
  const noise = problem.data.infersNoise ? [1] : [];
  fitter.startAt(Float64Array.from([...start.W.flat(), ...start.H.flat(), ...noise]));
  for (let step = 0; step < steps; step++) fitter.step();
  const { W, H } = unpack(problem, fitter.estimate().parameters);
  return { fitted: multiply(W, H), prior: problem.prior };
}

const randomStart = (rows, columns, rank, random) => ({
  W: grid(rows, rank, () => random.gamma(2)),
  H: grid(rank, columns, () => random.gamma(2)),
});

t.test("EM and SAGE make the papers' steps", async (t) => {
  for (const model of NMF_MODELS) {
    const X = smallData(model, { rows: 7, columns: 9, seed: 1, missing: 0.15 });
    const given = model === 'euc-nmf' ? { 'noise.variance': 2 } : { 'w.shape': 2, 'h.shape': 3 };
    for (const settings of ['em', 'sage'].flatMap((method) => [false, true].map((map) => ({ method, map })))) {
      const factors = randomStart(7, 9, 3, new Random(2));
      // Under a prior, a step ends by trading scale between W and H, which leaves only its own WH as the paper's.
      const steps = settings.map ? 1 : 5;
      const { fitted, prior } = await stepsFrom(model, settings, X, factors, given, steps);
      for (let step = 0; step < steps; step++) paperStep(model, settings, X, factors, prior);
      t.ok(relativeError(fitted, multiply(factors.W, factors.H)) < 1e-5, `${model} ${JSON.stringify(settings)}`);
    }
  }
});

t.test('for Poisson data, EM is the multiplicative update', async (t) => {
  const property = fc.asyncProperty(problems, async (example) => {
    const X = smallData('kl-nmf', example);
    const start = randomStart(example.rows, example.columns, example.rank, new Random(example.seed));
    const em = await stepsFrom('kl-nmf', { method: 'em' }, X, start, {}, 20);
    const mu = await stepsFrom('kl-nmf', { method: 'mu' }, X, start, {}, 20);
    return relativeError(em.fitted, mu.fitted) < 1e-5;
  });
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 25 }));
});

t.test('the three MAP methods agree on the optimum at rank 1', async (t) => {
  for (const model of NMF_MODELS) {
    const X = smallData(model, { rows: 6, columns: 5, seed: 3, missing: 0.1 });
    const start = randomStart(6, 5, 1, new Random(1));
    const fits = [];
    for (const method of ['mu', 'em', 'sage'])
      fits.push(await stepsFrom(model, { method, map: true }, X, start, {}, 150));
    for (const { fitted } of fits.slice(1)) t.ok(relativeError(fitted, fits[0].fitted) < 1e-6, model);
  }
});
