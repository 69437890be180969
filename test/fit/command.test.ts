import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readFitStart } from '../../src/fit/saved-fit.js';
import { readDataset } from '../../src/formats/read.js';
import { sada, scratch } from '../support/environment.js';
import { wellSeparated } from './support.js';

const folder = scratch(t);
const [file, out] = [join(folder, 'counts.csv'), join(folder, 'out')];
const { data } = wellSeparated('kl-nmf', 2, 1, 10, 12);
const rowLabels = data.map((_, f) => (f === 0 ? '=cmd\x1b[2J' : `gene ${f}`));
const header = ['gene', ...data[0].map((_, n) => `s${n}`)];
writeFileSync(file, [header, ...data.map((row, f) => [rowLabels[f], ...row])].join('\n'));
const common = ['fit', file, '--model', 'kl-nmf', '--seed', 1, '--workers', 1, '--iterations', 100];

t.test('a range prints a table and a plot, and writes labelled factors that read back', async (t) => {
  const { status, stdout, stderr } = sada([...common, '--rank', '1..3', '--restarts', 2, '--out', out]);
  t.equal(status, 0, stderr);
  t.match(stdout, /Rank 2 is chosen by the variational bound/);
  t.match(stdout, /^ +2 .* 2\/2 +chosen/m);
  t.match(stdout, /^ +2 │ .*●$/m);
  t.notOk((stdout + stderr).includes('\x1b'));
  const saved = JSON.parse(readFileSync(join(out, 'fit.json'), 'utf8'));
  const W = await readDataset(join(out, 'W.csv'), 'matrix');
  t.strictSame([W.rowLabels, [...W.matrix.values]], [rowLabels, saved.W.flat()]);
  t.strictSame((await readDataset(join(out, 'H.csv'), 'matrix')).columnLabels, header.slice(1));
  t.strictSame(await readFitStart(out), saved.start);
  await t.rejects(readFitStart(folder), { name: 'InputError', message: /fit.json cannot be read.*--init/ });
});

t.test('a saved fit is refused for data with other labels, and accepted where there are none', async (t) => {
  const dataset = await readDataset(file, 'matrix');
  await t.resolves(readFitStart(out, dataset));
  await t.resolves(readFitStart(out, { ...dataset, rowLabels: undefined, columnLabels: undefined }));
  await t.rejects(readFitStart(out, { ...dataset, rowLabels: rowLabels.toReversed() }), {
    name: 'InputError',
    message: /other data: its row 1 is "=cmd\ufffd\[2J", and that of counts.csv is "gene 9"/,
  });
  const columnLabels = dataset.columnLabels.with(3, 'new');
  await t.rejects(readFitStart(out, { ...dataset, columnLabels }), /its column 4 is "s3"/);
});

t.test('--json has the promised fields, and --init goes on from a saved fit', async (t) => {
  const result = JSON.parse(sada([...common, '--rank', 2, '--method', 'em', '--init', out, '--json']).stdout);
  const before = JSON.parse(readFileSync(join(out, 'fit.json'), 'utf8'));
  t.match(result, { rank: 2, divergence: Number, iterations: Number, bound: null });
  t.strictSame([result.W.length, result.W[0].length, result.H.length, result.H[0].length], [10, 2, 2, 12]);
  t.ok(Math.abs(result.trace[0].objective / before.divergence - 1) < 1e-4);
  t.ok(result.divergence < before.divergence);
});

t.test('a regression prints and writes its coefficients', async (t) => {
  const [table, into] = [join(folder, 'line.csv'), join(folder, 'line')];
  const rows = Array.from({ length: 40 }, (_, n) => [n, Math.cos(n), 5 + 2 * n + 1e-3 * Math.sin(7 * n)]);
  writeFileSync(table, [['dose', 'other', 'y'], ...rows].join('\n'));
  const flags = ['--model', 'regression', '--prior', 'alpha=0.5', '--seed', 1, '--workers', 1, '--out', into];
  const { stdout, stderr } = sada(['fit', table, ...flags]);
  t.match(stdout + stderr, /prior given plays no part/);
  t.match(stdout, /\(intercept\) +5\.000\ndose +2\.000/);
  t.match(readFileSync(join(into, 'coefficients.csv'), 'utf8'), /^dose,(1\.999|2\.000)/m);
  await t.resolves(readFitStart(into, await readDataset(table, 'regression')));
  await t.rejects(readFitStart(into, { name: 'x', columnLabels: ['other', 'dose'] }), /its predictor 1 is "dose"/);
});

t.test('an earlier fit is never overwritten, and a bad range is bad usage', async (t) => {
  t.match(sada([...common, '--rank', 2, '--out', out]), { status: 2, stderr: /never overwritten/ });
  t.match(sada([...common, '--rank', '2-5']), { status: 2, stderr: /such as 2\.\.10/ });
});
