import t from 'tap';
import { layoutSize } from '../../src/data/layout.js';
import { sparseMatrix } from '../../src/data/matrix.js';
import { InputError } from '../../src/errors.js';
import { Random } from '../../src/numerics/random.js';
import { datasetOf } from '../support/exact-posteriors.js';
import { euc, fixedComponents, is, kl, NMF_MODELS, PAPER_SAMPLERS, runChain } from '../support/nmf.js';

t.setTimeout(600_000);

const CELLS = [
  [5, 0, 2, 9, null],
  [0, 0, 0, 0, null],
  [1, 0, null, 18171, null],
  [null, null, null, null, null],
  [4, 0, 3, 1, null],
];
const awkward = datasetOf(CELLS);

function refuses(t, work, message) {
  const error = t.throws(work, message);
  t.ok(error instanceof InputError);
}

function staysFinite(t, model, dataset, options, sweeps = 300) {
  const problem = model.prepare(dataset, options);
  const failing = PAPER_SAMPLERS.filter((name) => {
    const { draw, logDensity, fit } = runChain(model, problem, name, sweeps);
    return ![...draw, logDensity, fit].every(Number.isFinite);
  });
  t.same(failing, [], `${model.name} ${JSON.stringify({ ...options, fixedW: options.fixedW?.count })}`);
}

t.test('empty and zero rows, surplus components and extreme priors give finite draws', async (t) => {
  for (const model of NMF_MODELS) {
    for (const rank of [1, 2, 12]) staysFinite(t, model, awkward, { rank });
    staysFinite(t, model, datasetOf([[3]]), { rank: 2 });
    staysFinite(t, model, awkward, { fixedW: fixedComponents(5, 2) });
    const keys = Object.keys(model.prepare(awkward, { rank: 1 }).prior);
    for (const value of [1e-12, 1e-3, 1e9]) {
      for (const key of keys) staysFinite(t, model, awkward, { rank: 3, prior: { [key]: value } });
      staysFinite(t, model, awkward, { rank: 3, prior: Object.fromEntries(keys.map((key) => [key, value])) });
    }
  }
  for (const variance of [1e-30, 1e30])
    staysFinite(t, euc, awkward, { rank: 2, prior: { 'noise.variance': variance } });
  staysFinite(t, euc, datasetOf([[-1, -2, -3]]), { rank: 2 });
});

t.test('default priors follow the units of the data', async (t) => {
  for (const model of [is, euc]) {
    const { dataset } = model.simulate({ rows: 9, columns: 12, rank: 2, missing: 0.1 }, new Random(1));
    for (const name of PAPER_SAMPLERS) {
      const drawIn = (unit) => {
        const matrix = { ...dataset.matrix, values: dataset.matrix.values.map((x) => x * unit) };
        const { draw } = runChain(model, model.prepare({ ...dataset, matrix }, { rank: 2 }), name, 5);
        return draw.map((value, at) => value / unit ** (at < 18 ? 0 : at < 42 ? 1 : 2));
      };
      const plain = drawIn(1);
      const same = [1e-90, 1e90].every((unit) => drawIn(unit).every((x, at) => Math.abs(x / plain[at] - 1) < 1e-4));
      t.ok(same, `${model.name} ${name}`);
    }
  }
});

t.test('chains recover simulated data as well as the true parameters fit it', async (t) => {
  for (const model of NMF_MODELS) {
    const { dataset, options, truth } = model.simulate({ rows: 30, columns: 30, rank: 3 }, new Random(1));
    t.equal(truth.length, layoutSize(model.prepare(dataset, options).layout));
    const problem = model.prepare(dataset, { rank: 3 });
    const atTruth = model.samplers.sada.create(problem);
    atTruth.start(truth, new Uint32Array(8).fill(1));
    for (const name of PAPER_SAMPLERS) {
      const ratio = runChain(model, problem, name, 600).fit / atTruth.measure().fit;
      t.ok(Math.abs(ratio - 1) < 0.15, `${model.name} ${name}: ${ratio}`);
    }
  }
});

t.test('fixed components stay put, keep their labels, and set the default rank', async (t) => {
  const fixedW = { ...fixedComponents(5, 2), labels: ['SBS1', 'SBS5'] };
  for (const model of NMF_MODELS) {
    const problem = model.prepare(awkward, { fixedW });
    t.match(problem.layout, { blocks: [{ fixed: true }], symmetry: { fixedComponents: 2 } });
    for (const name of PAPER_SAMPLERS) t.same(runChain(model, problem, name, 5).draw.subarray(0, 10), fixedW.values);
  }
  t.same(kl.prepare(awkward, { fixedW, rank: 3 }).layout.blocks[1].axes[0].labels, ['SBS1', 'SBS5', '3']);
});

t.test('a huge sparse matrix costs what its non-zeros do', async (t) => {
  const size = 50_000;
  const matrix = sparseMatrix(size, size, (visit) => {
    for (let row = 0; row < size; row += 2) visit(row, (7 * row) % size, 1 + (row % 3));
  });
  const dataset = { name: 'huge.mtx', matrix, notes: [] };
  staysFinite(t, kl, dataset, { rank: 2 }, 2);
  for (const name of PAPER_SAMPLERS) t.ok(kl.samplers[name].memory(kl.prepare(dataset, { rank: 2 })).instance < 2e7);
  refuses(t, () => euc.prepare(dataset, { rank: 2 }), /huge.mtx is sparse.*kl-nmf/);
});

t.test('what was done to the data is said', async (t) => {
  t.match(is.prepare(awkward, { rank: 2 }).notes.join(' '), /Raised 7 cells.*1e-15 of the mean.*1 row.*1 column/);
  t.equal(awkward.matrix.values[1], 0, 'and the data itself is left alone');
});

t.test('bad input is refused by name', async (t) => {
  const labelled = (value) => ({ ...datasetOf([[1, value]]), rowLabels: ['a'], columnLabels: ['x', 'y'] });
  const prepare = (model, dataset, options) => () => model.prepare(dataset, { rank: 2, ...options });
  for (const model of NMF_MODELS) {
    refuses(t, prepare(model, datasetOf([[0, 0, null]])), /example is all zeros/);
    refuses(t, prepare(model, datasetOf([[null]])), /no observed cell/);
    refuses(t, prepare(model, labelled(Infinity)), /column 2 \("y"\) is Infinity/);
    refuses(t, prepare(model, awkward, { rank: undefined }), /--rank/);
    refuses(t, prepare(model, awkward, { rank: 1.5 }), /whole number/);
    refuses(t, prepare(model, awkward, { prior: { alpha: 1 } }), /no prior "alpha"/);
    refuses(t, () => model.simulate({ rows: 1e6, columns: 1e6 }, new Random(1)), /Cannot simulate/);
  }
  refuses(t, prepare(kl, labelled(0.5)), /row 1 \("a"\), column 2 \("y"\) is 0.5.*is-nmf.*euc-nmf/);
  refuses(t, prepare(kl, labelled(-1)), /is -1.*euc-nmf/);
  refuses(t, prepare(is, labelled(-1)), /is -1.*euc-nmf/);
  refuses(t, prepare(euc, labelled(1e200)), /Change its units/);
  refuses(t, prepare(kl, awkward, { prior: { 'w.shape': 1e-200 } }), /w.shape.*too extreme/);
  refuses(t, prepare(is, awkward, { prior: { 'w.scale': 1e30, 'h.scale': 1e30 } }), /data's units/);
  refuses(t, () => kl.simulate({ snr: 10 }, new Random(1)), /no additive noise/);

  const fixed = (...values) => ({ rank: 1, fixedW: { count: 1, values: Float64Array.from(values) } });
  refuses(t, prepare(kl, awkward, fixed(1, 1)), /must have 5 rows/);
  refuses(t, prepare(kl, awkward, fixed(1, 1, -1, 1, 1)), /-1 in row 3/);
  refuses(t, prepare(kl, awkward, fixed(0, 0, 0, 0, 0)), /all zeros/);
  refuses(t, prepare(kl, awkward, fixed(1, 0, 0, 0, 1)), /explain row 3, column 1.*--rank 2/);
  refuses(t, prepare(kl, awkward, { fixedW: fixedComponents(5, 3) }), /--rank 3 or more/);
  staysFinite(t, kl, awkward, fixed(1, 0, 1, 0, 1));
  staysFinite(t, euc, awkward, fixed(1, 0, 0, 0, 0));
});
