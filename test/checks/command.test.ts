import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { checkLines } from '../../cli/dashboard/parts/check-lines.js';
import { renderStudy } from '../../cli/print/study.js';
import { renderSummary } from '../../cli/print/summary.js';
import {
  exportRun,
  readDataset,
  report,
  resumeStudy,
  sample,
  study,
  summarizeFiles,
  summarizeRun,
} from '../../src/index.js';
import { Monitor } from '../../src/monitor/monitor.js';
import { Random } from '../../src/numerics/random.js';
import { inFullUnless, needsPython, needsR, onlyInFull, PYTHON, ROOT, scratch } from '../support/environment.js';

const fixture = (name) => join(ROOT, 'test/fixtures/checks', name);
const folder = scratch(t);
const text = (summary) => renderSummary(summary, { columns: 1000 });
const short = { seed: 1, workers: 1, chains: 2, warmup: 200, draws: 500 };

async function regress(name, options) {
  const data = await readDataset(fixture('outlier.csv'), 'regression', { response: 'y', ...options });
  return sample({ data, model: 'regression', ...short, out: join(folder, name) }).result;
}

t.test('a -999 in the response is named by its line, in the same words everywhere', onlyInFull, async (t) => {
  const summary = await regress('outlier');
  const [{ converged, trustworthy, checks }] = summary.samplers;
  t.same([converged, trustworthy], [true, false]);
  t.match(checks[0], { name: 'outliers', passed: false, message: /-999 on line 8, column "y".*--na -999/ });
  t.match(text(summary), checks[0].message);
  t.notMatch(text(summary), 'can be trusted');
  t.same((await summarizeRun(summary.folder, { workers: 2 })).samplers[0].checks, checks);

  await report(summary.folder, { out: join(folder, 'outlier.html'), workers: 1 });
  const page = readFileSync(join(folder, 'outlier.html'), 'utf8').replaceAll('&#34;', '"');
  t.ok(page.includes(checks[0].message) && !page.includes('can be trusted'));

  const monitor = new Monitor(summary.folder);
  t.teardown(() => monitor.close());
  while (!monitor.snapshot().run.samplers[0].checks) await new Promise((resolve) => setTimeout(resolve, 20));
  t.same(checkLines(monitor.snapshot().run.samplers[0], { width: 1000, height: 5 })[1], [checks[0].message]);
});

t.test('with its remedy, the same file is trusted', async (t) => {
  const summary = await regress('mended', { na: ['-999'] });
  t.equal(summary.samplers[0].trustworthy, true);
  t.match(text(summary), /R² 0\.\d+ .*elpd -\d.*can be trusted/s);
});

t.test('imported draws that diverged are not trusted', async (t) => {
  const summary = await summarizeFiles([fixture('divergent-1.csv'), fixture('divergent-2.csv')]);
  t.match(summary.samplers[0], {
    converged: true,
    trustworthy: false,
    checks: [{ name: 'divergences', passed: false }],
  });
  t.match(text(summary), /100 divergent transitions in 1,000 draws.*adapt_delta/);
  t.notMatch(text(summary), 'can be trusted');
});

/** Counts of rank 2 under a title, with a missing cell. */
function writeCounts(name, change = (count) => count) {
  const random = new Random(1);
  const [W, H] = [12, 10].map((length) => Array.from({ length }, () => [random.gamma(1, 0.2), random.gamma(1, 0.2)]));
  const lines = W.map((w, f) => [
    `r${f}`,
    ...H.map((h, n) => (f + n === 0 ? 'NA' : change(random.poisson(w[0] * h[0] + w[1] * h[1]), f, n))),
  ]);
  writeFileSync(join(folder, name), ['# counts', ['id', ...H.map((_, n) => `c${n}`)], ...lines].join('\n'));
  return join(folder, name);
}

t.test('a cell is named by its place in the file, even when it is transposed', async (t) => {
  const path = writeCounts('wrong.csv', (count, f, n) => (f === 4 && n === 2 ? 99_999 : count));
  const data = await readDataset(path, 'matrix', { transpose: true });
  const { samplers } = await sample({ data, model: 'kl-nmf', rank: 2, ...short, draws: 20, out: join(folder, 'wrong') })
    .result;
  t.match(samplers[0].checks[0].message, /99999 on line 7 \("r4"\), column "c2".*--na 99999/);
});

// What ArviZ's loo and compare ask of a file: one variable in log_likelihood, stacked over chain and draw.
const READ_AS_ARVIZ = `
import sys, numpy, xarray
group = lambda name: xarray.open_dataset(sys.argv[1], group=name, engine='h5netcdf')
(name,) = group('log_likelihood').data_vars
values = group('log_likelihood')[name]
assert name in group('observed_data') and all(dim in values.coords for dim in values.dims)
assert all((values[dim] == group('posterior')[dim]).all() for dim in ('chain', 'draw'))
stacked = values.stack(__sample__=('chain', 'draw'))
assert numpy.isfinite(stacked).all()
numpy.ascontiguousarray(stacked.values).tofile(sys.argv[2])`;

t.test(
  "a study's elpd and differences are those of R's loo on the exported log likelihoods",
  inFullUnless(needsPython('xarray, h5netcdf') || needsR('loo')),
  async (t) => {
    writeCounts('counts.csv');
    const plan = {
      data: 'counts.csv',
      model: 'kl-nmf',
      ranks: [1, 2],
      samplers: ['auto'],
      seed: 1,
      chains: 2,
      warmup: 200,
      draws: 500,
    };
    writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
    const result = await study(join(folder, 'plan.json'), { out: join(folder, 'study'), workers: 1 }).result;
    const runs = [...result.runs.map(({ run }) => join(result.folder, 'runs', run)), join(folder, 'mended')];
    for (const [at, run] of runs.entries()) {
      await exportRun(run, { format: 'netcdf', out: join(folder, `${at}.nc`), workers: 1 });
      const read = spawnSync(PYTHON, ['-c', READ_AS_ARVIZ, `${at}.nc`, `${at}.bin`], { cwd: folder, encoding: 'utf8' });
      t.equal(read.status, 0, read.stderr);
    }
    const script = `fits <- lapply(0:2, function(at) {
      x <- matrix(readBin(paste0(at, '.bin'), 'double', 1e6), nrow = 1000)
      suppressWarnings(loo::loo(x, r_eff = rep(1, ncol(x))))
    })
    figures <- sapply(fits, function(fit) c(fit$estimates['elpd_loo', ], sum(fit$diagnostics$pareto_k > 0.7)))
    cat(sprintf('%.17g', c(figures, max(fits[[3]]$diagnostics$pareto_k), loo::loo_compare(fits[1:2])[2, 1:2])))`;
    const wanted = spawnSync('Rscript', ['-e', script], { cwd: folder, encoding: 'utf8' })
      .stdout.split(' ')
      .map(Number);
    const [low, right] = result.runs.map(({ results }) => results[0]);
    const { loo } = (await summarizeRun(runs[2], { workers: 1 })).samplers[0];
    const found = [
      ...[low, right].flatMap(({ elpd, elpdSe, elpdUnreliable }) => [elpd, elpdSe, elpdUnreliable]),
      ...[loo.elpd, loo.se, loo.unreliable, loo.maxParetoK, low.elpdDifference, low.elpdDifferenceSe],
    ];
    t.ok(
      found.every((value, at) => Math.abs(value - wanted[at]) < 1e-6),
      `${found} against ${wanted}`,
    );
    t.match(renderStudy(result, 200).join('\n'), /-[\d.]+ ± [\d.]+ +\w.*\n.*best +none/);
    const resumed = await resumeStudy(result.folder, { workers: 1 }).result;
    t.equal(resumed.runs[0].results[0].elpdDifferenceSe, low.elpdDifferenceSe);
    await t.rejects(
      exportRun(runs[0], { format: 'npz', out: join(folder, 'x.npz'), logLikelihood: true }),
      /--format netcdf/,
    );
  },
);
