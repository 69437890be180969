import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import t from 'tap';
import { compare } from '../../src/coordinator/api.js';
import { memoryDraws } from '../../src/data/draws.js';
import { printable } from '../../src/data/text.js';
import { indices, mean } from '../../src/diagnostics/statistics/moments.js';
import { wavBytes } from '../../src/formats/audio/write-wav.js';
import { readDataset } from '../../src/formats/read.js';
import { loadModel } from '../../src/models/registry.js';
import { simulate } from '../../src/models/simulate.js';
import { Random } from '../../src/numerics/random.js';
import { predictiveCheck } from '../../src/posterior/predictive-check.js';
import { html } from '../../src/report/html.js';
import { report } from '../../src/report/report.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { study } from '../../src/study/api.js';
import { inFullUnless, needsProgram, ROOT, sada, scratch } from '../support/environment.js';
import { fingerprint, toy } from '../support/runs.js';
import { visit } from './chromium.js';
import { AWKWARD, awkwardRun, finished, twoModeRun } from './support.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const brief = { chains: 2, warmup: 30, draws: 30, sampler: 'sada' };
const random = new Random(1);
const written = [];

async function pageOf(run, options = {}) {
  const { file } = await report(run.folder, { out: at(`${written.length}.html`), workers: 1, ...options });
  written.push(file);
  const source = readFileSync(file, 'utf8');
  const { document } = parseHTML(source);
  const texts = (selector) => [...document.querySelectorAll(selector)].map((element) => element.textContent);
  return { source, texts, text: (selector) => texts(selector).join('\n') };
}

t.test('any text reaches the page as itself', async (t) => {
  const text = fc.oneof(fc.string(), fc.constantFrom(...AWKWARD));
  const survives = fc.property(text, (label) => {
    const element = parseHTML(html`<html><p title="${label}">${[label]}</p></html>`.text).document.querySelector('p');
    return (
      element.children.length === 0 && element.textContent === printable(label) && element.title === printable(label)
    );
  });
  t.doesNotThrow(() => fc.assert(survives, { seed: 1 }));
});

t.test('an NMF report has every part, the verdict first, and its labels stay text', async (t) => {
  const { source, texts, text } = await pageOf(await awkwardRun(at('counts')));
  t.same(texts('h2'), [
    'Verdict',
    'Fit',
    'Traces and ranks',
    'Modes',
    'Components',
    'Exposures',
    'Reconstruction',
    'Predictive check',
    'Settings',
  ]);
  t.equal(texts('#components svg').length, 4);
  t.match(text('#components svg text'), /^<script>document\.…$.*^<\/svg><img src="x…$/ms);
  t.notMatch(source, /<script|<img|\p{Cc}(?<!\n)/u);
});

t.test('a comparison on a regression has its verdict, and a command that repeats it', async (t) => {
  const predictors = indices(30).map(() => AWKWARD.map(() => random.normal()));
  const data = { predictors, response: predictors.map(([x]) => random.normal(3 * x, 0.5)), predictorLabels: AWKWARD };
  const run = await compare({
    model: 'regression',
    data,
    seed: 1,
    workers: 1,
    warmup: 100,
    draws: 100,
    out: at('regression'),
  }).result;
  const { source, texts, text } = await pageOf(run, { sampler: 'gibbs' });
  t.match(text('#verdict'), /gibbs · .*sada · .*Comparison/s);
  t.match(texts('#coefficients td').slice(0, 2), [AWKWARD[0], run.samplers[0].parameters[0].mean.toPrecision(3)]);
  t.notMatch(source, /<script|<img/);

  writeFileSync(at('my data.csv'), 'x,y\n1,2\n2,5\n3,5\n4,9\n');
  const options = { cwd: folder };
  sada(
    ['sample', 'my data.csv', '--model', 'regression', '--warmup', 20, '--draws=10', '--out', 'first', '--workers', 1],
    options,
  );
  sada(['resume', 'first', '--draws', 25, '--workers', 1], options);
  const command = (await pageOf({ folder: at('first') })).text('pre');
  const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
  sada([...words.slice(1), '--out', 'second', '--workers', 1], options);
  t.equal(fingerprint(at('second')), fingerprint(at('first')), command);
});

t.test('audio is drawn in hertz and seconds', async (t) => {
  writeFileSync(
    at('tone.wav'),
    wavBytes(
      indices(4000).map((n) => Math.sin(n) + random.normal(0, 0.01)),
      8000,
    ),
  );
  const data = await readDataset(at('tone.wav'), 'power', { window: 128 });
  const { text } = await pageOf(await finished({ model: 'is-nmf', data, rank: 1, ...brief, out: at('audio') }));
  t.match(text('#components'), /heaviest: 1250 Hz.*Frequency \(Hz\).*Time \(s\)/s);
});

t.test('modes are listed, and the estimates are of one', async (t) => {
  const run = await twoModeRun(at('modes'), { chains: 12 });
  const { texts, text } = await pageOf(run, { mode: 2 });
  t.same(texts('#modes h3 + div td:first-child'), ['1', '2']);
  t.match(text('#estimates'), /mode 2 of 2/);
  t.ok(Math.abs(Number(texts('#estimates td')[1]) + 10) < 1);
});

t.test('a user’s module runs only when it is named', async (t) => {
  const model = join(ROOT, 'examples/source-separation.js');
  const { dataset, options } = await simulate({ model, rows: 2, columns: 40, rank: 2, seed: 1 });
  const run = await finished({ model, data: dataset, ...options, ...brief, out: at('own') });
  t.match((await pageOf(run)).text('#predictive-check'), /--model/);
  t.equal((await pageOf(run, { model })).texts('#predictive-check svg').length, 3);
  await t.rejects(pageOf(run, { model: 'kl-nmf' }), /not of kl-nmf/);
});

t.test('a run with one draw, or none, still has a report', async (t) => {
  const run = await finished(toy({ chains: 1, warmup: 0, draws: 1, workers: 1, out: at('one') }));
  t.match((await pageOf(run)).text('#verdict'), /Too few draws/);
  const stored = new StoredRun(run.folder);
  truncateSync(stored.chainFiles('sada')[0].draws(stored.sampler('sada')).path, 0);
  const { texts, text } = await pageOf(run);
  t.same(texts('h2'), ['Verdict', 'Fit', 'Settings']);
  t.match(text('#verdict'), /truncated/);
  writeFileSync(at('one-report.html'), 'mine');
  t.same(sada(['report', 'one'], { cwd: folder }).stdout.split(' ')[1], 'one-report-2.html');
});

t.test('too few draws show no single mode, and the command keeps the start and the targets', async (t) => {
  const settings = { draws: 9, prior: { width: 2 }, start: { x: [1, 2] }, targets: { essPerChain: 50 } };
  const { text } = await pageOf(await finished(toy({ ...settings, chains: 2, workers: 1, out: at('nine') })));
  t.match(text('#modes'), /needs 10 draws per chain/);
  t.match(text('pre'), /--init FIT .*--draws 9 --target-ess-per-chain 50 --seed 1$/);
});

t.test('the command rebuilt for an open-ended run of the library gives the same draws', async (t) => {
  const settings = { warmup: 10, draws: 30, maxDraws: 40, maxSweeps: 300, targets: { essPerChain: 1e6 } };
  const run = await finished(toy({ ...settings, untilConverged: true, chains: 2, workers: 1, out: at('open') }));
  const [, command, , ...flags] = (await pageOf(run)).text('pre').split(' ');
  writeFileSync(at('cells.csv'), '1,2\n3,4\n');
  t.equal(sada([command, at('cells.csv'), ...flags, '--out', at('again')]).status, 3);
  t.equal(fingerprint(at('again')), fingerprint(run.folder));
});

t.test('a study has one report', async (t) => {
  const plan = {
    name: AWKWARD[0],
    model: 'euc-nmf',
    data: [{ simulate: { rows: 6, columns: 5, rank: 2 } }],
    ranks: [1, 2],
  };
  writeFileSync(at('plan.json'), JSON.stringify({ ...plan, chains: 2, warmup: 20, draws: 20, seed: 1 }));
  const result = await study(at('plan.json'), { out: at('study'), workers: 1 }).result;
  const { texts, text } = await pageOf(result);
  t.equal(text('h1'), `Study: ${AWKWARD[0]}`);
  t.match(text('#verdict'), /sada · Converged in 0 of 2 runs/);
  t.same([texts('#results .scroll:first-of-type tbody tr').length, texts('#runs svg').length], [4, 4]);
  await pageOf({ folder: at('study/runs/2') });
  await t.rejects(pageOf(result, { mode: 1 }), /is a study/);
});

t.test('the predictive check passes the model’s own data, and flags data that varies more', async (t) => {
  const model = await loadModel('kl-nmf');
  const { dataset, options, truth } = await simulate({ model: 'kl-nmf', rows: 110, columns: 100, rank: 2, seed: 1 });
  const problem = model.prepare(dataset, options);
  const source = memoryDraws(problem.layout, truth.length, Array(99).fill(truth));
  const inside = (values) => {
    const data = { ...dataset, matrix: { ...dataset.matrix, values } };
    return mean(
      predictiveCheck(source, { model, problem }, data, random).ranks.map((rank) => Number(rank > 0.05 && rank < 0.95)),
    );
  };
  const { values } = dataset.matrix;
  const margin = 4.5 * Math.sqrt(0.09 / 10_000);
  t.ok(Math.abs(inside(values) - 0.9) < margin);
  t.ok(inside(values.map((count) => random.poisson(count))) < 0.9 - margin);
});

t.test(
  'Chromium shows every report with no error and no request',
  inFullUnless(needsProgram('chromium')),
  async (t) => {
    writeFileSync(at('faulty.html'), '<img src="absent.png"><svg><path d="M0,NaN"/></svg>');
    const [control, ...visits] = await visit([at('faulty.html'), ...written], at('profile'));
    t.ok(control.requests.length === 1 && control.complaints.length === 2, 'a faulty page is noticed');
    for (const [index, { title, requests, complaints, plots, overflow, unplayable }] of visits.entries()) {
      const drawn = readFileSync(written[index], 'utf8').split('<svg').length - 1;
      t.same(
        { requests, complaints, plots, unplayable, fits: overflow <= 0 },
        { requests: [], complaints: [], plots: drawn, unplayable: 0, fits: true },
        title,
      );
    }
  },
);
