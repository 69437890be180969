import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { denseMatrix } from '../../src/data/matrix.js';
import { estimateExposures } from '../../src/diagnostics/exposures.js';
import { exportRun, fit, Random, readDataset, readFixedComponents, resume, sample } from '../../src/index.js';
import { inFullUnless, needsShared, ROOT, scratch, sharedPath } from '../support/environment.js';
import { fingerprint } from '../support/runs.js';

const BRIEF = { model: 'kl-nmf', chains: 2, warmup: 150, draws: 250, seed: 1, workers: 1 };
const rounded = (values) => Array.from(values, (value) => Math.round(1e6 * value) / 1e6);
const total = (exposures, key) => exposures.reduce((sum, exposure) => sum + exposure[key], 0);
const exposuresOf = ({ samplers }) => samplers[0].parameters.filter(({ name }) => name.startsWith('H['));
const inColumn = (exposures, name) => exposures.filter(({ label }) => label.endsWith(`, ${name}]`));
const fixed = (rows) => ({ count: rows[0].length, values: Float64Array.from(rows.flat()) });

async function refit(t, name) {
  const data = await readDataset(join(ROOT, 'test/fixtures/counts', name), 'matrix');
  const fixedW = await readFixedComponents(sharedPath('data/signatures/COSMIC_v3.4_SBS_GRCh37.txt'), data);
  return sample({ ...BRIEF, data, fixedW, out: scratch(t) }).result;
}

t.test('one tumour against all of COSMIC gives its three signatures', inFullUnless(needsShared()), async (t) => {
  const present = exposuresOf(await refit(t, 'one-sample.tsv')).filter(({ estimate }) => estimate > 0);
  const truth = { 'H[SBS1, T1]': 200, 'H[SBS5, T1]': 600, 'H[SBS13, T1]': 200 };
  t.strictSame(
    present.map(({ label }) => label),
    Object.keys(truth),
  );
  for (const { label, estimate, sd, presence } of present) {
    t.ok(presence > 0.95 && Math.abs(estimate - truth[label]) < 2 * sd && sd < 50, `${label}: ${estimate} ± ${sd}`);
  }
});

t.test('a column without counts has no exposure, and a note', { skip: needsShared() }, async (t) => {
  const run = await refit(t, 'zero-sample.tsv');
  const empty = inColumn(exposuresOf(run), 'EMPTY');
  t.strictSame([empty.length, total(empty, 'mean'), total(empty, 'estimate')], [86, 0, 0]);
  t.match(run.notes.join('\n'), /no counts in 1 column \(EMPTY\)/);
});

t.test('a quiet tumour keeps its 102 mutations beside a hypermutated one', inFullUnless(needsShared()), async (t) => {
  for (const name of ['low-alone.tsv', 'with-hypermutator.tsv']) {
    const low = inColumn(exposuresOf(await refit(t, name)), 'LOW');
    // The total's posterior standard deviation is about √102, so its mean has an error of about 0.6.
    t.ok(Math.abs(total(low, 'mean') - 102) < 3, `${name}: ${total(low, 'mean')}`);
    t.ok(Math.abs(total(low, 'estimate') - 102) < 1e-9);
  }
});

t.test('every chain moves between two equal components, and gives each the same probability', async (t) => {
  const W = [
    [0.5, 0.5, 0.1],
    [0.3, 0.3, 0.1],
    [0.2, 0.2, 0.8],
  ];
  const options = { data: [[5000], [3000], [2000]], fixedW: fixed(W), draws: 1000, out: scratch(t) };
  const [a, b] = exposuresOf(await sample({ ...BRIEF, ...options }).result);
  const error = Math.sqrt(0.25 / a.essTail + 0.25 / b.essTail);
  t.ok(error < 0.05 && Math.abs(a.presence - b.presence) < 4 * error, `${a.presence}, ${b.presence} ± ${error}`);
  t.ok(a.presence < 0.95 && a.presence + b.presence >= 1, 'neither is certain, and one is always there');
});

t.test('an estimate is the counts that its component gave', async (t) => {
  const W = [0.5, 0, 0.5, 0.5, 0, 0.5];
  const sure = (median, presence = 1) => ({ median, medianIfPresent: median, presence });
  const estimate = (counts, cells, offset) =>
    rounded(estimateExposures(W, cells, { matrix: denseMatrix(3, 1, Float64Array.from(counts)), offset }));
  const both = [sure(30), sure(10)];
  t.strictSame(estimate([10, 8, 2], both), [16, 4]);
  t.strictSame(estimate([10, 8, 2], [sure(30), sure(10, 0.4)]), [20, 0], 'the counts of an absent one go to the rest');
  t.strictSame(estimate([10, 1, 0], both), [11, 0], 'present, but with a chance of a quarter to have given a count');
  t.strictSame(estimate([0, 3, 0], [sure(3, 0.45), sure(3, 0.3)]), [3, 0], 'the likeliest is kept');
  t.strictSame(estimate([Number.NaN, 8, 2], both), [12, 4], 'half of the first pattern is not observed');
  t.strictSame(estimate([Number.NaN, Number.NaN, Number.NaN], both), [30, 10]);
  t.strictSame(estimate([10, 8, 2], both, { rows: 3, columns: 1, values: Float64Array.of(3, 1, 1) }), [8, 4]);
  t.strictSame(estimate([10, 8, 2], both, { rows: 1, columns: 1, values: Float64Array.of(2) }), [8, 2]);
});

t.test('offsets of columns divide the estimates, whether given for columns or for cells', async (t) => {
  const cells = Array(2).fill({ median: 1, medianIfPresent: 1, presence: 1 });
  const matrix = denseMatrix(2, 2, Float64Array.of(1, 3, 5, 9));
  for (const values of [Float64Array.of(2, 4), Float64Array.of(2, 4, 2, 4)]) {
    const offset = { rows: values.length / 2, columns: 2, values };
    t.strictSame(rounded(estimateExposures([0.5, 0.5], cells, { matrix, offset })), [3, 3]);
  }
});

const PATTERNS = Array.from({ length: 24 }, (_, f) => [0, 1, 2].map((k) => (f % 3 === k ? 22 : 1) / 192));
/** The first component is everywhere, the second nowhere, and the third in every other column. */
function cohort() {
  const random = new Random(1);
  return PATTERNS.map(([a, , c]) => Array.from({ length: 10 }, (_, n) => random.poisson(500 * a + (n % 2) * 400 * c)));
}

t.test('a new component is learned beside the known ones, where it is present', async (t) => {
  const fixedW = fixed(PATTERNS.map((row) => row.slice(0, 2)));
  const run = await sample({ ...BRIEF, data: cohort(), fixedW, rank: 3, out: scratch(t) }).result;
  const called = exposuresOf(run).map(({ estimate }) => Number(estimate > 0));
  t.equal(called.join(''), '111111111100000000000101010101');
});

t.test('--rank auto counts the new components, if there are any', async (t) => {
  for (const known of [2, 3]) {
    const options = {
      ...BRIEF,
      data: cohort(),
      fixedW: fixed(PATTERNS.map((row) => row.slice(0, known))),
      rank: 'auto',
    };
    const run = await sample({ ...options, out: scratch(t) }).result;
    t.match(run.samplers[0].rank, { estimate: 3, fixed: known, limit: known + 4 });
    t.equal(
      exposuresOf(run)
        .map(({ estimate }) => Number(estimate > 0))
        .join(''),
      '111111111100000000000101010101',
    );
    await t.rejects(sample({ ...options, prior: { 'rank.max': known } }).result, /rank.max counts the \d fixed/);
  }
});

t.test('a refit stores its catalogue once, resumes, starts from a fit, and exports its estimates', async (t) => {
  const [whole, parts, tables] = [scratch(t), scratch(t), join(scratch(t), 'tables')];
  const model = { model: 'nb-nmf', data: cohort(), fixedW: fixed(PATTERNS), seed: 1, workers: 1 };
  const { start } = await fit({ ...model, restarts: 1 }).result;
  const options = { ...BRIEF, ...model, start };
  const exposures = exposuresOf(await sample({ ...options, out: whole }).result);
  t.equal(exposures.map(({ estimate }) => Number(estimate > 0)).join(''), '111111111100000000000101010101');
  await sample({ ...options, draws: 30, out: parts }).result;
  await resume(parts, { draws: BRIEF.draws, workers: 1 }).result;
  t.equal(fingerprint(parts), fingerprint(whole));
  t.ok(statSync(join(whole, 'chains/auto-1.w150.t1.draws')).size < 8 * BRIEF.draws * PATTERNS.flat().length);

  await exportRun(whole, { format: 'csv', out: tables });
  const cellsOf = (name) =>
    readFileSync(join(tables, name), 'utf8')
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .flatMap((line) => line.split(',').slice(1));
  t.strictSame(rounded(cellsOf('W-mean.csv')), rounded(PATTERNS.flat()));
  for (const key of ['estimate', 'presence']) {
    t.strictSame(rounded(cellsOf(`H-${key}.csv`)), rounded(exposures.map((exposure) => exposure[key])), key);
  }
});

t.test('a key of the Gamma prior keeps that prior', async (t) => {
  const options = { data: cohort(), fixedW: fixed(PATTERNS), prior: { 'h.shape': 1 }, draws: 20, out: scratch(t) };
  const run = await sample({ ...BRIEF, ...options }).result;
  t.strictSame(Object.keys(run.prior), ['w.shape', 'w.rate', 'h.shape', 'h.rate']);
  t.ok(exposuresOf(run).every(({ presence, q5 }) => presence === undefined && q5 > 0));
});
