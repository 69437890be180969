import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { compare } from '../../src/coordinator/api.js';
import { readDraws } from '../../src/coordinator/summary/read-draws.js';
import { summarizeFiles } from '../../src/coordinator/summary/summarize-files.js';
import { unguarded } from '../../src/formats/export/csv-writer.js';
import { stageFile, stageFolder } from '../../src/formats/export/staging.js';
import { writeZip } from '../../src/formats/export/zip-writer.js';
import { zipEntries } from '../../src/formats/files/zip.js';
import { readDataset } from '../../src/formats/read.js';
import { Random } from '../../src/numerics/random.js';
import { exportRun } from '../../src/posterior/export.js';
import { StoredRun } from '../../src/store/stored-run.js';
import {
  inFullUnless,
  needsFileLimit,
  needsPython,
  needsR,
  sada,
  sadaOnFullDisk,
  scratch,
} from '../support/environment.js';
import { toy } from '../support/runs.js';
import { AWKWARD, awkwardRun, finished, python, readTable, twoModeRun } from './support.js';

const folder = scratch(t);
let count = 0;
const fresh = (suffix = '') => join(folder, `out-${count++}${suffix}`);
const exported = (run, format, options = {}) => exportRun(run, { format, out: fresh(), workers: 1, ...options });

const nmf = await awkwardRun(fresh(), { thin: 3, draws: 101 });
const [sampler] = nmf.samplers;
const regression = await finished({
  model: 'regression',
  out: fresh(),
  sampler: 'sada',
  data: {
    predictors: [
      [1, 0],
      [2, 1],
      [3, 5],
      [4, 2],
    ],
    response: [1, 3, 2, 5],
    predictorLabels: ['dose', 'age'],
  },
});

// Each export starts a thread to diagnose the run, so tests share those that they only read.
const nmfStanCsv = await exported(nmf.folder, 'stan-csv');
const regressionNetcdf = await exported(regression.folder, 'netcdf');

function stanFile(path) {
  const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
  const [names, ...rows] = lines.filter((line) => !line.startsWith('#')).map((line) => line.split(','));
  const setting = (key) => Number(lines.find((line) => line.startsWith(`# ${key} = `)).split('=')[1]);
  return { names, rows, setting, column: (name) => rows.map((row) => Number(row[names.indexOf(name)])) };
}

/** One element of a parameter, for every draw of a chain. */
function series({ chains, shape }, chain, element) {
  const size = shape.reduce((product, length) => product * length, 1);
  return [...chains[chain]].filter((_, at) => at % size === element);
}

t.test('Stan CSV holds every bit in Stan’s order, and its header counts the thinned rows', async (t) => {
  for (const raw of [false, true]) {
    const { files } = raw ? await exported(nmf.folder, 'stan-csv', { raw }) : nmfStanCsv;
    const [W, H] = await Promise.all(['W', 'H'].map((name) => readDraws(nmf.folder, name, { raw })));
    t.equal(files.length, 3);
    const { names, rows, setting, column } = stanFile(files[1]);
    t.same(names.slice(0, 5), ['lp__', 'accept_stat__', 'fit__', 'W.1.1', 'W.2.1']);
    t.same([rows.length, Math.ceil(setting('num_samples') / setting('thin')), setting('id')], [101, 101, 2]);
    t.same(column('W.6.1'), series(W, 1, 10));
    t.same(column('H.2.3'), series(H, 1, 7));
    const sum = AWKWARD.reduce((total, _, row) => total + column(`W.${row + 1}.2`)[7], 0);
    t.equal(Math.abs(sum - 1) < 1e-12, !raw, 'only aligned columns sum to 1');
  }
});

t.test('R’s posterior gets our R-hat and ESS from the Stan CSV', inFullUnless(needsR('posterior')), async (t) => {
  const { files } = nmfStanCsv;
  const script = `chains <- lapply(commandArgs(TRUE), read.csv, comment.char = "#")
    for (name in names(chains[[1]])[-(2:3)]) {
      x <- sapply(chains, function(chain) chain[[name]])
      cat(name, sprintf("%.15g", c(posterior::rhat(x), posterior::ess_bulk(x), posterior::ess_tail(x))), "\\n")
    }`;
  const { stdout } = spawnSync('Rscript', ['-e', script, ...files], { encoding: 'utf8' });
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' '));
  t.equal(lines.length, sampler.parameters.length);
  const errors = lines.flatMap(([dotted, ...figures]) => {
    const ours = sampler.parameters.find(({ name }) => name.replace(/[[,]/g, '.').replace(']', '') === dotted);
    return [ours.rhat, ours.essBulk, ours.essTail].map((value, at) => Math.abs(value / Number(figures[at]) - 1));
  });
  t.ok(Math.max(...errors) < 1e-9, `largest relative difference ${Math.max(...errors)}`);
});

t.test('summary reads back both kinds of export, auxiliary draws included', async (t) => {
  const exports = { 'stan-csv': await exported(regression.folder, 'stan-csv'), netcdf: regressionNetcdf };
  for (const [format, { files }] of Object.entries(exports)) {
    const [{ parameters }] = (await summarizeFiles(files)).samplers;
    for (const { name, mean, rhat } of regression.samplers[0].parameters) {
      t.has(
        parameters.find((parameter) => parameter.name === name),
        { mean, rhat },
        `${format} ${name}`,
      );
    }
    t.ok(parameters.some(({ name }) => name === 's_marginal[2]'));
  }
});

t.test('xarray opens the netCDF file', { skip: needsPython('xarray, h5netcdf') }, async (t) => {
  const paths = [(await exported(nmf.folder, 'netcdf')).files[0], regressionNetcdf.files[0]];
  const found = python(
    `import xarray as xr
group = lambda at, name: xr.open_dataset(sys.argv[at], group=name, engine="h5netcdf")
post, X = group(1, "posterior"), group(1, "observed_data").X
result = dict(dims=[post.W.dims, post.H.dims], rows=list(post.row.values), library=post.attrs["inference_library"],
  w=post.W.sel(chain=2, row="=1+1", component=2).values, lp=group(1, "sample_stats").lp.values[2],
  missing=np.argwhere(np.isnan(X.values)), corner=X.values[0, 0], y=group(2, "observed_data").y.values,
  age=group(2, "constant_data").X.sel(predictor="age").values, s=group(2, "posterior").s.dims)`,
    ...paths,
  );
  t.same(found, {
    dims: [
      ['chain', 'draw', 'row', 'component'],
      ['chain', 'draw', 'component', 'column'],
    ],
    rows: AWKWARD,
    library: 'sada',
    w: series(await readDraws(nmf.folder, 'W'), 1, 3),
    lp: [...(await readDraws(nmf.folder, 'lp__')).chains[2]],
    ...{ missing: [[1, 2]], corner: 43, y: [1, 3, 2, 5], age: [0, 1, 5, 2], s: ['chain', 'draw', 'predictor'] },
  });
});

t.test(
  'NumPy opens the npz file, and chains of several batches arrive whole',
  { skip: needsPython('h5netcdf') },
  async (t) => {
    const wide = await finished(
      toy({ prior: { width: 3000 }, chains: 2, warmup: 0, draws: 50, workers: 1, out: fresh() }),
    );
    const runs = [
      [nmf, 'npz'],
      [wide, 'npz'],
      [wide, 'netcdf'],
    ];
    const paths = [];
    for (const [run, format] of runs) paths.push((await exported(run.folder, format)).files[0]);
    const found = python(
      `import h5netcdf
z, x, nc = np.load(sys.argv[1]), np.load(sys.argv[2])["x"], h5netcdf.File(sys.argv[3], "r")
result = dict(shape=z["H"].shape, rows=z["row_labels"], h=z["H"][2, :, 1, 3], chain=z["chain"], x=x[1, :, -1],
  same=np.array_equal(x, nc["posterior"]["x"][...]))`,
      ...paths,
    );
    const [H, x] = [await readDraws(nmf.folder, 'H'), await readDraws(wide.folder, 'x')];
    t.same(found, {
      shape: [3, 101, 2, 5],
      rows: AWKWARD,
      h: series(H, 2, 8),
      chain: [1, 2, 3],
      x: series(x, 1, 2999),
      same: true,
    });
  },
);

t.test('any members survive the zip writer', async (t) => {
  const members = fc.array(fc.array(fc.uint8Array(), { maxLength: 4 }), { minLength: 1, maxLength: 4 });
  const survive = fc.asyncProperty(members, async (contents) => {
    const path = fresh();
    await writeZip(
      path,
      contents.map((chunks, at) => ({ name: `member-${at}`, chunks })),
    );
    const entries = zipEntries(readFileSync(path));
    return contents.every((chunks, at) => entries[at].bytes().equals(Buffer.concat(chunks)));
  });
  await t.resolves(fc.assert(survive, { seed: 1, numRuns: 40 }));
});

t.test('tables agree with the summary, and labels stay text', async (t) => {
  const out = fresh();
  await exported(nmf.folder, 'csv', { out });
  t.same(readdirSync(out).sort(), [
    'H-estimate.csv',
    'H-mean.csv',
    'H.csv',
    'W-mean.csv',
    'W.csv',
    'about.txt',
    'scalars.csv',
  ]);
  const rows = readTable(join(out, 'W.csv'));
  const { mean, q5, q95 } = sampler.parameters.find(({ name }) => name === 'W[2,2]');
  t.has(rows[3], { row: "'=1+1", component: '2', mean: String(mean), q5: String(q5), q95: String(q95), mode: '1' });
  t.same(
    rows.filter(({ component }) => component === '1').map(({ row }) => unguarded(row)),
    AWKWARD,
  );
  t.equal((await readDataset(join(out, 'W-mean.csv'), 'matrix')).matrix.values[3], mean);
  const { files } = await exported(regression.folder, 'csv', { out: fresh('.csv') });
  t.has(readTable(files[0])[1], { parameter: 's[2]', label: 's[age]' });
  await t.rejects(exported(nmf.folder, 'csv', { raw: true }), /Leave out --raw/);
});

t.test('a regression’s tables have its selection, with a row for each member of a group', async (t) => {
  const random = new Random(1);
  const predictors = Array.from({ length: 60 }, () => random.normal()).map((x) => [
    x,
    random.normal(x, 0.01),
    random.normal(),
  ]);
  const data = {
    predictors,
    predictorLabels: ['a', 'twin', 'noise'],
    response: predictors.map(([x]) => random.normal(3 * x, 1)),
  };
  const run = await finished({ model: 'regression', data, draws: 300, out: fresh() });
  const { files } = await exported(run.folder, 'csv');
  const rows = readTable(files.find((file) => file.endsWith('selection.csv')));
  t.same(rows.map(({ group, predictor }) => `${group} ${predictor}`).sort(), ['1 a', '1 twin']);
  t.ok(rows.every(({ groupProbability, q5, q95 }) => groupProbability > 0.99 && q5 > 2 && q95 < 4));
});

t.test('modes are taken one at a time, and the output says so', async (t) => {
  const run = await twoModeRun(fresh());
  for (const [mode, center] of [
    [undefined, 10],
    [2, -10],
  ]) {
    const { files, notes, warnings } = await exported(run.folder, 'csv', { mode });
    const [{ mean, mcseMean }] = readTable(files[0]);
    t.ok(Math.abs(mean - center) < 4.5 * mcseMean && mcseMean < 0.5, `mean ${mean}`);
    t.match([notes[0], readFileSync(files.at(-1), 'utf8')], [`mode ${mode ?? 1} of 2`, `mode ${mode ?? 1} of 2`]);
    t.match(warnings.join(), /Not converged/);
  }
  t.match(await exported(run.folder, 'npz'), { chains: { length: 8 }, notes: [/span 2 modes/] });
  const { files } = await exported(run.folder, 'stan-csv', { mode: 2 });
  t.same(
    files.map((file) => stanFile(file).setting('id')),
    run.samplers[0].modes[1].chains,
  );
  await t.rejects(exported(run.folder, 'csv', { mode: 3 }), /--mode from 1 to 2/);
});

t.test('the draws of several samplers are never mixed', async (t) => {
  const run = await compare(toy({ warmup: 20, draws: 20, workers: 1, out: fresh() })).result;
  const { status, stderr } = sada(['export', run.folder, '--format', 'stan-csv', '--out', join(folder, 'mixed')]);
  t.same([status, existsSync(join(folder, 'mixed'))], [2, false]);
  t.match(stderr, /--sampler one of: gibbs, sada/);
  t.match((await exported(run.folder, 'stan-csv', { sampler: 'gibbs' })).files, [/gibbs-chain-1.csv$/]);
  t.match((await exported(run.folder, 'csv')).notes, [/--sampler picks another/]);
});

t.test('chains at 10, 7 and 3 draws export 3 each, and a chain with none is refused', async (t) => {
  const run = await finished(toy({ chains: 3, draws: 10, thin: 2, workers: 1, out: fresh() }));
  const stored = new StoredRun(run.folder);
  const paths = stored.chainFiles('sada').map((files) => files.draws(stored.sampler('sada')).path);
  const record = statSync(paths[0]).size / 10;
  truncateSync(paths[1], 7 * record);
  truncateSync(paths[2], 3 * record + 5);
  const { files, warnings } = await exported(run.folder, 'stan-csv');
  t.same(
    files.map(stanFile).map(({ rows, setting }) => [rows.length, setting('num_samples')]),
    Array(3).fill([3, 6]),
  );
  t.match(warnings.join(), /truncated/);
  truncateSync(paths[2], 0);
  await t.rejects(exported(run.folder, 'netcdf'), { name: 'InputError', message: /no draws.*sada resume/ });
});

t.test('nothing is overwritten, and a failure leaves nothing', async (t) => {
  const place = fresh();
  mkdirSync(place);
  const [file, other] = [join(place, 'mine'), join(place, 'new')];
  writeFileSync(file, 'mine');
  for (const [format, out] of [
    ['npz', file],
    ['netcdf', place],
    ['stan-csv', place],
    ['csv', file],
  ]) {
    await t.rejects(exported(nmf.folder, format, { out }), { name: 'InputError', message: /never overwritten/ });
  }
  await t.rejects(exported(nmf.folder, 'npz', { out: join(file, 'below') }), /cannot be created/);
  for (const stage of [stageFile, stageFolder])
    await t.rejects(
      stage(other, () => Promise.reject(new Error('midway'))),
      /midway/,
    );
  await t.test('a full disk', { skip: needsFileLimit() }, async (t) => {
    for (const format of ['netcdf', 'stan-csv']) {
      const limited = sadaOnFullDisk(['export', nmf.folder, '--format', format, '--out', other], 40);
      t.match(limited, { status: 1, stderr: /^sada: .*was not written.*\n$/ }, format);
    }
  });
  t.same([readdirSync(place), readFileSync(file, 'utf8')], [['mine'], 'mine']);
  mkdirSync(other);
  await exported(nmf.folder, 'stan-csv', { out: other });
  t.equal(readdirSync(other).length, 4, 'an empty folder is filled');
});
