import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { renderSummary } from '../../cli/print/summary.js';
import { exportRun, fit, predict, readDraws, report, sample, study, weigh } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { readManifest } from '../../src/store/manifest.js';
import { grid } from '../fit/support.js';
import { onlyInFull, scratch } from '../support/environment.js';

const cwd = scratch(t);
const random = new Random(1);
const pattern = (f, k) => (f % 3 === k ? 1 : 0.05) / 6.6;
const sizes = grid(3, 24, () => 300 * random.gamma(0.7));
const meanOf = (f, n) => sizes.reduce((sum, row, k) => sum + pattern(f, k) * row[n], 0);
const data = grid(18, 24, (f, n) => (f + n === 0 ? null : random.poisson(meanOf(f, n) * random.gamma(10, 10))));
const settings = { data, model: 'nb-nmf', rank: 'auto', chains: 2, warmup: 150, draws: 150, seed: 1, workers: 1 };
const out = join(cwd, 'run');

t.test('three overdispersed components are found, and every output holds just those', async (t) => {
  const { rank, samplers } = await sample({ ...settings, out }).result;
  t.match([rank, samplers[0].rank], [3, { estimate: 3, settled: true, limit: 18 }]);
  t.same((await readDraws(out, 'W')).shape, [18, 3]);
  t.same((await readDraws(out, 'W', { raw: true })).shape, [18, 18]);
  await exportRun(out, { format: 'csv', out: join(cwd, 'tables'), workers: 1 });
  const lines = readFileSync(join(cwd, 'tables/W-mean.csv'), 'utf8').trim().split('\n').slice(1);
  const W = lines.map((line) => line.split(',').slice(1).map(Number));
  const peaks = W[0].map((_, k) => [0, 1, 2].find((f) => W[f][k] > 0.1));
  t.same(peaks.toSorted(), [0, 1, 2]);
  t.ok(W.every((row, f) => row.every((w, k) => Math.abs(w - pattern(f, peaks[k])) < 0.05)));
  const [{ low, high }] = (await predict(out, { workers: 1 })).predictions;
  t.ok(low <= meanOf(0, 0) && meanOf(0, 0) <= high, 'the missing cell');
  await report(out, { out: join(cwd, 'report.html'), workers: 1 });
  const page = readFileSync(join(cwd, 'report.html'), 'utf8');
  t.match(page, /posterior is 3 \(/);
  t.notMatch(page, /NaN/);
});

t.test('equal bounds hold the rank under the same prior, and the run claims nothing about it', async (t) => {
  const [held, prior] = [join(cwd, 'held'), { 'rank.min': 4, 'rank.max': 4 }];
  const summary = await sample({ ...settings, prior, out: held }).result;
  const [{ rank, checks }] = summary.samplers;
  t.same(rank.rangeByChain, [
    [4, 4],
    [4, 4],
  ]);
  t.notOk(checks.some(({ name }) => name === 'rank'));
  const text = renderSummary(summary, { columns: 1000 });
  t.match(text, /The prior holds the rank at 4\./);
  t.notMatch(text, /learned|posterior is/);
  for (const least of [2.5, 19]) {
    await t.rejects(
      sample({ ...settings, prior: { 'rank.min': least }, out: join(cwd, 'no') }).result,
      /from 1 to rank.max, which is 18/,
    );
  }
  await t.rejects(
    sample({ ...settings, rank: 3, prior: { 'rank.min': 3 }, out: join(cwd, 'no') }).result,
    /for --rank auto/,
  );
});

t.test('what needs one rank says so', async (t) => {
  await t.rejects(weigh(out), /learned its rank.*sample again with --rank/);
  await t.rejects(
    sample({ ...settings, sampler: 'tempered', out: join(cwd, 'no') }).result,
    /fixed rank.*--sampler auto/,
  );
  await t.rejects(
    sample({ ...settings, rank: 3, prior: { 'rank.max': 5 }, out: join(cwd, 'no') }).result,
    /for --rank auto/,
  );
});

t.test('a fit starts the chains at its rank, and leaves the prior as it is', async (t) => {
  const { start } = await fit({ data, model: 'nb-nmf', rank: 3, restarts: 1, iterations: 100, seed: 1, workers: 1 })
    .result;
  const brief = { ...settings, sampler: 'block', warmup: 0, draws: 4 };
  const [begun, plain] = [
    await sample({ ...brief, start, out: join(cwd, 'begun') }).result,
    await sample({ ...brief, out: join(cwd, 'plain') }).result,
  ];
  t.same([begun.rank, begun.prior], [3, plain.prior]);
});

t.test('a study takes auto among its ranks', onlyInFull, async (t) => {
  writeFileSync(join(cwd, 'counts.csv'), data.map((row) => row.map((x) => x ?? 'NA').join()).join('\n'));
  const plan =
    'model: nb-nmf\ndata: counts.csv\nranks: [2, auto]\nsamplers: auto\nchains: 2\nwarmup: 100\ndraws: 20\nseed: 1\n';
  writeFileSync(join(cwd, 'plan.yaml'), plan);
  const { runs } = await study(join(cwd, 'plan.yaml'), { out: join(cwd, 'study'), workers: 1 }).result;
  t.same(
    runs.flatMap(({ rank, results }) => [rank, results[0].learnedRank]),
    [2, undefined, 'auto', 3],
  );
});

t.test("a learned rank takes a simulation's dispersion, but not its prior on W and H", async (t) => {
  const data = [{ simulate: { rows: 5, columns: 4, rank: 2, prior: { dispersion: 0.1 } } }];
  const plan = { model: 'nb-nmf', data, ranks: 'auto', samplers: 'sada', chains: 1, warmup: 0, draws: 6, seed: 1 };
  writeFileSync(join(cwd, 'simulated.json'), JSON.stringify(plan));
  const { folder } = await study(join(cwd, 'simulated.json'), { out: join(cwd, 'simulated'), workers: 1 }).result;
  const { prior } = readManifest(join(folder, 'runs', '1'));
  t.strictSame([prior.dispersion, prior['w.shape'], prior['h.rate']], [0.1, undefined, undefined]);
});
