import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import t from 'tap';
import { CatalogMatcher } from '../../src/diagnostics/catalog/match.js';
import { exportRun, fit, Random, readDraws, resume, sample, study, summarizeRun } from '../../src/index.js';
import { files, refuses } from '../formats/support.js';
import { finished, readTable } from '../outputs/support.js';
import { onlyInFull, sada } from '../support/environment.js';
import { SBS96, tableText } from './support.js';

const { folder, write } = files(t);
const at = (name) => join(folder, name);
const random = new Random(1);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const cosine = (a, b) => total(a.map((x, row) => x * b[row])) / Math.hypot(...a) / Math.hypot(...b);

function spiky() {
  const weights = SBS96.map(() => random.uniform() ** 12);
  return weights.map((weight) => weight / total(weights));
}
const entries = Array.from({ length: 12 }, spiky);
const labels = entries.map((_, entry) => `S${entry + 1}`);
const mixed = (...parts) => SBS96.map((_, row) => total(parts.map(([entry, share]) => share * entries[entry][row])));

function matchOne(columns, draws) {
  const values = Float64Array.from(columns[0].flatMap((_, row) => columns.map((column) => column[row])));
  const catalog = {
    labels: labels.slice(0, columns.length),
    values,
    rowOf: Int32Array.from(columns[0].keys()),
    note: '',
  };
  return new CatalogMatcher(catalog).match(() => draws.map((draw) => Float64Array.from(draw)))[0];
}

t.test('an entry, a mixture and a stranger get their names', async (t) => {
  t.match(matchOne(entries, [entries[4]]), { name: 'S5', q5: null, mixture: [{ label: 'S5', share: 1 }] });
  const rescaled = entries.map((entry, place) => entry.map((weight) => weight * (place + 1)));
  const { name, mixture, cosine: found } = matchOne(rescaled, [mixed([7, 0.25], [2, 0.45], [9, 0.3])]);
  t.equal(name, 'S3 + S10 + S8');
  t.strictSame(
    [found, ...mixture.map(({ share }) => share)].map((x) => Number(x.toFixed(9))),
    [1, 0.45, 0.3, 0.25],
  );
  t.equal(matchOne(entries, [mixed([0, 0.97], [1, 0.03])]).name, 'S1', 'a trace earns no place');
  t.equal(matchOne(entries, [spiky()]).name, null);
  t.equal(matchOne(entries, [SBS96.map(() => 0)]), null);
  t.equal(
    matchOne(
      [
        [1, 0, 0],
        [0, 1, 0],
        [1, 1, 0.6],
        [1, 0, 0],
      ],
      [[1, 0.9, 0]],
    ).mixture.length,
    2,
  );
  t.equal(
    matchOne(
      [
        [1, 0, 0],
        [0, 1, 0],
        [1, 1, 0.6],
      ],
      [[1, 0.9, 0]],
    ).name,
    'S1 + S2',
    'without the nearest entry',
  );
});

t.test('the interval and the doubt are those of the draws', async (t) => {
  const arc = (degrees) => [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  // Angles from 0 to 10 degrees, of which 70% lie nearer to 0 than to 14.
  const draws = Array.from({ length: 1000 }, (_, draw) => arc((draw + 0.5) / 100));
  const { name, cosine: median, q5, q95, nearest } = matchOne([arc(0), arc(14)], draws);
  t.equal(name, 'S1 or S2');
  t.strictSame(
    nearest.map(({ probability }) => probability),
    [0.7, 0.3],
  );
  t.strictSame(
    [q5, median, q95].map((x) => x.toFixed(4)),
    [9.5, 5, 0.5].map((degrees) => arc(degrees)[0].toFixed(4)),
  );
});

// Three processes: an entry, an even mixture of two, and one that the catalogue lacks. The data is split by strand.
const truth = [entries[0], mixed([3, 0.6], [5, 0.4]), spiky()];
const rowLabels = ['T', 'U'].flatMap((strand) => SBS96.map((label) => `${strand}:${label}`));
const values = rowLabels.map((_, row) =>
  [0, 1, 2, 0, 1, 2].map((k) => random.poisson(1000 * (3 - k) * truth[k][row % 96])),
);
const catalogRows = SBS96.map((label, row) => [label, ...entries.map((entry) => entry[row])]).reverse();
const catalog = write(tableText(['Type', ...labels], catalogRows), 'catalog.tsv');
const options = { model: 'kl-nmf', data: { values, rowLabels }, rank: 3, seed: 1, workers: 1 };
const EXPECTED = ['S1', 'S4 + S6', null];
const namesIn = ({ samplers }) => samplers[0].modes[0].components.map(({ match }) => match?.name);

t.test('a run keeps its catalogue, for its summary and exports', onlyInFull, async (t) => {
  cpSync(catalog, at('moved.tsv'));
  const run = await finished({ ...options, chains: 2, draws: 40, match: at('moved.tsv'), out: at('run') });
  rmSync(at('moved.tsv'));
  t.strictSame(namesIn(run), EXPECTED);
  const { match } = run.samplers[0].modes[0].components[0];
  const cosines = (await readDraws(run.folder, 'W')).chains.flatMap((chain) =>
    Array.from({ length: 40 }, (_, draw) => {
      const w = (row) => chain[(draw * 192 + row) * 3];
      return cosine(
        SBS96.map((_, row) => w(row) + w(row + 96)),
        entries[0],
      );
    }),
  );
  t.strictSame(
    [match.q5, match.cosine, match.q95].map((end) => cosines.filter((x) => x < end).length),
    [4, 40, 76],
  );
  t.strictSame(namesIn(await resume(run.folder, { draws: 50, workers: 1 }).result), EXPECTED);

  const another = { values: SBS96.map((_, row) => [truth[2][row]]), rowLabels: SBS96, columnLabels: ['=new'] };
  t.strictSame(namesIn(await summarizeRun(run.folder, { match: another, workers: 1 })), [null, null, '=new']);
  await exportRun(run.folder, { format: 'csv', out: at('tables'), match: another, workers: 1 });
  t.match(readTable(at('tables/matches.csv')).at(-1), {
    component: '3',
    name: "'=new",
    kind: 'nearest',
    probability: '1',
  });
  t.equal(sada(['export', run.folder, '--out', at('one.csv')]).status, 0, 'the ending gives the format');
  const nameOf = (wanted) => readTable(at('one.csv')).find(({ parameter }) => parameter === wanted).match;
  t.same(['W[5,1]', 'H[1,2]', 'W[1,2]', 'H[2,1]', 'lp__'].map(nameOf), ['S1', 'S1', 'S4 + S6', 'S4 + S6', 'NA']);
  t.equal(nameOf('W[1,3]'), 'NA', 'a component that matches nothing');
  await exportRun(run.folder, { format: 'npz', out: at('draws.npz'), workers: 1 });
  t.match(sada(['export', run.folder, '--out', at('unclear')]), { status: 2, stderr: /Give --format: csv for tables/ });
  const stored = Buffer.from(unzipSync(readFileSync(at('draws.npz')))['component_matches.npy']);
  t.match(stored.toString('latin1').replaceAll('\0', ''), /S1S4 \+ S6$/);
  await refuses(
    t,
    exportRun(run.folder, { format: 'stan-csv', out: at('stan'), match: catalog }),
    /--match has no place/,
  );
  t.match(
    sada(['summary', run.folder, '--match', catalog, '--workers', 1]).stdout,
    /\n2 +\d+% +\d+% S4 \+ \d+% S6 +0\.9\d+ \(0\.9\d+ to /,
  );
});

t.test('a fit and a study plan take a catalogue', async (t) => {
  const result = await fit({ ...options, match: catalog, out: at('fit') }).result;
  t.strictSame(
    result.matches.map(({ name }) => name),
    EXPECTED,
  );
  t.match(readTable(at('fit/matches.csv'))[0], { component: 'component_1', entry: 'S1', q5: 'NA' });
  write(
    tableText(
      ['Type', ...'abcdef'],
      values.map((row, place) => [rowLabels[place], ...row]),
    ),
    'counts.tsv',
  );
  const plan = { model: 'kl-nmf', data: { file: 'counts.tsv', match: 'catalog.tsv' }, ranks: 3, samplers: 'auto' };
  const path = write(JSON.stringify({ ...plan, chains: 1, warmup: 100, draws: 20, seed: 1 }), 'plan.json');
  await study(path, { out: at('study'), workers: 1 }).result;
  t.strictSame(namesIn(await summarizeRun(at('study/runs/1'), { workers: 1 })), EXPECTED);
});

t.test('a catalogue that cannot serve is refused before any work', async (t) => {
  const refused = (given, message) => refuses(t, sample({ ...options, ...given, out: at('never') }).result, message);
  await refused(
    { match: write(tableText(['Type', ...labels], catalogRows.slice(1)), 'short') },
    /short: it has no row "T:T\[T>G\]T"/,
  );
  await refused({ match: at('absent.tsv') }, /absent\.tsv/);
  await refused({ match: 3 }, /match must be a file's name/);
  await refused({ match: { values: rowLabels.map(() => [0]) } }, /all zeros/);
  const data = { predictors: [[1], [2], [4]], response: [1, 2, 3] };
  await refused({ model: 'regression', rank: undefined, data, match: catalog }, /this model has none/);
  t.notOk(existsSync(at('never')));
});
