// Folders that version 0.2 wrote, by freeze.ts. Every later version must open and resume these very bytes.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readFitStart } from '../../src/fit/saved-fit.js';
import { predict, report, resumeStudy, separate, summarizeRun, summarizeStudy } from '../../src/index.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { onlyInFull, ROOT, scratch } from '../support/environment.js';
import { fingerprint } from '../support/runs.js';
import { checkResumes, storedFacts } from './stored.js';

const root = scratch(t);
cpSync(join(ROOT, 'test/fixtures/format-2'), root, { recursive: true });
const expected = JSON.parse(readFileSync(join(root, 'expected.json'), 'utf8'));
const summaryOf = (name: string) => summarizeRun(join(root, name), { workers: 1 });

t.test('every run opens whole', async (t) => {
  t.ok(Object.keys(expected.runs).length >= 15);
  for (const [name, { facts, fingerprint: draws }] of Object.entries(expected.runs)) {
    t.equal(fingerprint(join(root, name)), draws, `${name}: every stored draw is there`);
    t.hasStrict(storedFacts(await summaryOf(name)), facts, name);
  }
});

t.test('stored weights, catalogues and labels still reach the summary', async (t) => {
  const [{ modes }] = (await summaryOf('weighed-modes')).samplers;
  t.strictSame(
    modes.map(({ probability }) => Math.round(4 * probability)),
    [2, 1, 1],
  );
  const [named] = (await summaryOf('learned-scale')).samplers;
  t.equal(named.modes[0].components[0].match.nearest.length, 2);
  t.equal(named.parameters[0].label, 'W[α, 1]');
  const [refit] = (await summaryOf('presence')).samplers;
  t.match(
    refit.parameters.find(({ name }) => name === 'H[1,1]'),
    { label: 'H[odd, p]', presence: 1 },
  );
});

t.test('a stored code for a missing cell still applies to new rows', async (t) => {
  const { predictions } = await predict(join(root, 'missing-code'), { data: [{ age: 50, marker3: -999 }], workers: 1 });
  t.same(predictions[0].imputed, ['marker3']);
});

t.test('a fit gives its start', async (t) => {
  const { dataset } = new StoredRun(join(root, 'nb-nmf')).inputs;
  t.strictSame(await readFitStart(join(root, 'fit'), dataset), expected.fit.start);
});

t.test('a fit is reported, and a stereo run is separated', onlyInFull, async (t) => {
  t.ok((await report(join(root, 'fit'), { out: join(root, 'fit.html') })).bytes > 1000);
  t.match(await separate(join(root, 'stereo'), { out: join(root, 'parts') }), { channels: 2, components: [{}, {}] });
});

for (const [name, { resumeTo }] of Object.entries(expected.runs)) {
  t.test(`${name} resumes`, name === 'presence' ? {} : onlyInFull, async (t) => {
    await checkResumes(t, join(root, name), { draws: resumeTo, untilConverged: false, workers: 1 }, resumeTo);
  });
}

t.test('an interrupted study opens and resumes', onlyInFull, async (t) => {
  const folder = join(root, 'study');
  t.match(await summarizeStudy(folder), { status: 'interrupted', runs: expected.study });
  t.equal((await resumeStudy(folder, { workers: 1 }).result).status, 'complete');
});
