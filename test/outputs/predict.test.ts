import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import t from 'tap';
import { readDraws } from '../../src/coordinator/summary/read-draws.js';
import { memoryDraws } from '../../src/data/draws.js';
import { indices, mean, variance } from '../../src/diagnostics/statistics/moments.js';
import { readDataset } from '../../src/formats/read.js';
import { simulate } from '../../src/models/simulate.js';
import { Random } from '../../src/numerics/random.js';
import { predict } from '../../src/posterior/prediction/predict.js';
import { summarizePredictive } from '../../src/posterior/prediction/predictive.js';
import { onlyInFull, sada, scratch, sized } from '../support/environment.js';
import { toy } from '../support/runs.js';
import { awkwardRun, finished, readTable } from './support.js';

const folder = scratch(t);
const short = { chains: 2, warmup: 300, draws: 250 };
const within = (low, value, high) => Number(low <= value && value <= high);

t.test('a normal mean with normal noise has the known predictive quantiles, in every batch', onlyInFull, async (t) => {
  const random = new Random(1);
  const layout = { blocks: [{ name: 'mu', axes: [] }] };
  const source = memoryDraws(layout, 1, [Float64Array.from({ length: 4000 }, () => random.normal(0, 3))]);
  const predictor = { expect: ([mu], target) => mu + target, observe: (_, center) => random.normal(center, 4) };
  const found = [...summarizePredictive(source, predictor, indices(2100), 0.9)];
  // The 95% point of 4,000 normal draws has a standard error of 0.0334 standard deviations.
  for (const target of [0, 2099]) {
    const { low, high, meanLow, meanHigh } = found[target];
    const scores = [(target - low) / 5, (high - target) / 5, (target - meanLow) / 3, (meanHigh - target) / 3];
    t.ok(
      scores.every((score) => Math.abs(score - 1.6449) < 4.5 * 0.0334),
      scores.join(' '),
    );
  }
});

t.test('90% intervals cover 90% of new regression rows', async (t) => {
  // With 30 rows for 12 predictors, the coefficients' uncertainty is a large part of each interval.
  const coverages = [];
  for (const seed of indices(6)) {
    const random = new Random(seed);
    const s = indices(12).map(() => random.normal());
    const predictors = indices(230).map(() => s.map((_, k) => random.normal(5, 1 + (k % 2))));
    const response = predictors.map((row) => row.reduce((sum, x, k) => sum + x * s[k], random.normal(50, 2)));
    const part = (start, end) => ({ predictors: predictors.slice(start, end), response: response.slice(start, end) });
    const prior = { 'noise.variance': 4 };
    const run = await finished({
      model: 'regression',
      sampler: 'block',
      data: part(0, 30),
      prior,
      seed,
      ...short,
      out: join(folder, `rows-${seed}`),
    });
    coverages.push((await predict(run.folder, { data: part(30), workers: 1 })).coverage);
  }
  const error = Math.sqrt(variance(coverages) / coverages.length);
  t.ok(Math.abs(mean(coverages) - 0.9) < 4 * error && error < 0.025, `coverage ${mean(coverages)} ± ${error}`);
});

for (const model of ['kl-nmf', ...sized([], ['is-nmf', 'euc-nmf'])]) {
  t.test(`90% intervals cover 90% of held-out cells under ${model}`, async (t) => {
    const { dataset, options } = await simulate({ model, rows: 50, columns: 60, rank: 2, seed: 1 });
    const [truth, random] = [dataset.matrix.values, new Random(2)];
    const matrix = { ...dataset.matrix, values: truth.map((value) => (random.uniform() < 0.3 ? Number.NaN : value)) };
    const run = await finished({ model, data: { ...dataset, matrix }, ...options, ...short, out: join(folder, model) });
    const { predictions } = await predict(run.folder, { workers: 1 });
    t.equal(predictions.length, matrix.values.filter(Number.isNaN).length);
    const held = predictions.map((each) => ({ ...each, value: truth[(each.row - 1) * 60 + each.column - 1] }));
    // Counts often fall on an interval's ends, so 90% lies between the coverage with them and without.
    const closed = mean(held.map(({ low, value, high }) => within(low, value, high)));
    const open = mean(held.map(({ low, value, high }) => Number(low < value && value < high)));
    const margin = 4.5 * Math.sqrt(0.09 / held.length);
    t.ok(closed > 0.9 - margin && open < 0.9 + margin, `coverage ${closed}, and ${open} without the ends`);
  });
}

t.test('an imputed cell is the mean of WH, under its labels', async (t) => {
  const run = await awkwardRun(join(folder, 'awkward'));
  const [W, H] = await Promise.all(['W', 'H'].map((name) => readDraws(run.folder, name)));
  const products = run.samplers[0].modes[0].chains.flatMap((chain) => {
    const [w, h] = [W.chains[chain - 1], H.chains[chain - 1]];
    return indices(100).map((draw) => w[14 * draw + 2] * h[10 * draw + 2] + w[14 * draw + 3] * h[10 * draw + 7]);
  });
  const { stdout, stderr } = sada(['predict', run.folder]);
  const { data } = Papa.parse(stdout, { header: true, skipEmptyLines: true });
  t.has(data, { length: 1, 0: { row: '2', rowLabel: "'=1+1", column: '3', columnLabel: '../../up', observed: 'NA' } });
  t.ok(Math.abs(data[0].mean / mean(products) - 1) < 1e-12);
  t.notMatch(stderr, '\x1b');
  t.equal((await predict(run.folder, { all: true, workers: 1 })).predictions.length, 35);
  await t.rejects(predict(run.folder, { data: [[1]] }), /new data is for regression/);
  await t.rejects(predict(run.folder, { level: 90 }), /level must be a probability/);
});

t.test('new rows are matched by name and coded like the run’s', async (t) => {
  const random = new Random(3);
  const lines = indices(60).map((at) => `${at},${at % 2 ? 'b' : 'a'},${random.normal(2 * at + 30 * (at % 2), 0.5)}`);
  const [training, fresh, out] = ['training.csv', 'new.csv', 'predicted.csv'].map((name) => join(folder, name));
  writeFileSync(training, ['dose,group,y', ...lines].join('\n'));
  writeFileSync(fresh, 'name,group,dose\nAda,b,10\nBo,a,25\n');
  const data = await readDataset(training, 'regression');
  const run = await finished({ model: 'regression', data, ...short, out: join(folder, 'named') });
  t.equal(sada(['predict', run.folder, fresh, '--out', out]).status, 0);
  const rows = readTable(out);
  t.same(
    rows.map(({ rowLabel, mean }) => [rowLabel, Math.round(mean)]),
    [
      ['Ada', 50],
      ['Bo', 50],
    ],
  );
  const again = await predict(run.folder, {
    data: [
      [10, 1],
      [25, 0],
    ],
    workers: 1,
  });
  t.equal(String(again.predictions[1].low), rows[1].low, 'plain rows and the same seed give the same interval');
  await t.rejects(predict(run.folder, { data: [[1, 2, 3]] }), /the run's 2 predictors/);
  const { predictions } = await predict(run.folder, { data: [0, null, 1].map((second) => [10, second]), workers: 1 });
  const [low, imputed, high] = predictions.map(({ mean }) => mean);
  t.ok((imputed - low) * (high - imputed) > 0, 'a missing predictor is imputed between its levels');
});

t.test('a user’s model is loaded only by name, and must be able to draw data', async (t) => {
  const options = toy({ workers: 1, out: join(folder, 'toy') });
  const run = await finished(options);
  await t.rejects(predict(run.folder), { name: 'InputError', message: /run of toy.*Add --model .*toy-model.js/ });
  await t.rejects(predict(run.folder, { model: options.model }), /toy cannot draw data.*drawData/);
});

t.test('the run’s code for a missing cell holds for new rows, and a value far outside its data is named', async (t) => {
  const random = new Random(4);
  const lines = indices(60).map((at) => `${at === 7 ? -999 : at},${at % 5},${random.normal(2 * at, 0.5)}`);
  const [training, coded, empty] = ['coded.csv', 'new-coded.csv', 'new-empty.csv'].map((name) => join(folder, name));
  writeFileSync(training, ['dose,ward,y', ...lines].join('\n'));
  writeFileSync(coded, 'name,dose,ward\nAda,-999,1\nBo,70,2\n');
  writeFileSync(empty, 'name,dose,ward\nAda,,1\nBo,70,2\n');
  const data = await readDataset(training, 'regression', { na: ['-999'] });
  const run = await finished({ model: 'regression', data, ...short, out: join(folder, 'coded') });
  const on = (rows) => predict(run.folder, { data: rows, workers: 1 });
  const isFar = (warning) => warning.includes('far outside');
  const [byCode, byGap] = [await on(coded), await on(empty)];
  t.strictSame(byCode.predictions, byGap.predictions);
  t.same(byCode.warnings.filter(isFar), [], 'a little past the range is no cause for a warning');
  t.equal((await on([{ dose: -999, ward: 1 }])).predictions[0].mean, byGap.predictions[0].mean);
  const far = await on([
    { dose: 10, ward: 1 },
    { dose: 1000, ward: 1 },
    { dose: 10, ward: -99 },
  ]);
  t.match(far.warnings.find(isFar), /2 new rows .* In row 3, "ward" is -99(\.0)?, where the run had 0 to 4/);
});
