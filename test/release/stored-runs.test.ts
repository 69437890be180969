// Folders that format 1 wrote. Never regenerate them: every later version must open and resume these very bytes.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { exportRun, readDraws, resumeStudy, summarizeRun, summarizeStudy } from '../../src/index.js';
import { ROOT, scratch } from '../support/environment.js';
import { fingerprint } from '../support/runs.js';
import { checkResumes } from './stored.js';

const root = scratch(t);
cpSync(join(ROOT, 'test/fixtures/format-1'), root, { recursive: true });
cpSync(join(ROOT, 'test/fixtures/format-1-larger'), root, { recursive: true });
const readJson = (name) => JSON.parse(readFileSync(join(root, name), 'utf8'));
const fingerprints = { ...readJson('fingerprints.json'), ...readJson('larger-fingerprints.json') };

async function resumeWhole(t, name, options, draws) {
  t.equal(fingerprint(join(root, name)), fingerprints[name], 'every stored draw is there');
  await checkResumes(t, join(root, name), options, draws);
}

t.test('a finished run opens with its labels, exports, and can be extended', async (t) => {
  const folder = join(root, 'finished');
  t.match(await summarizeRun(folder), {
    status: 'complete',
    data: { rows: 5, columns: 4, missing: 1 },
    samplers: [{ sampler: 'sada', chains: 2, draws: 20, parameters: [{ name: 'W[1,1]', label: 'W[α, 1]' }] }],
  });
  await exportRun(folder, { format: 'stan-csv', out: join(root, 'stan') });
  await resumeWhole(t, 'finished', { draws: 30 }, 30);
});

for (const model of ['regression', 'kl-nmf', 'is-nmf', 'euc-nmf']) {
  t.test(`an interrupted ${model} run of every sampler resumes`, async (t) => {
    t.equal((await summarizeRun(join(root, `interrupted-${model}`))).status, 'interrupted');
    await resumeWhole(t, `interrupted-${model}`, {}, 25);
  });
}

for (const name of ['dense-auto', 'sparse-auto']) {
  t.test(`${name}, stored before auto had a block mass, goes on moving`, async (t) => {
    await resumeWhole(t, name, { draws: 24 }, 24);
    const { chains } = await readDraws(join(root, name), 'lp__');
    t.ok(new Set(chains[0].slice(4)).size >= 15);
  });
}

t.test('an interrupted study resumes', async (t) => {
  const folder = join(root, 'study');
  t.match(await summarizeStudy(folder), {
    status: 'interrupted',
    runs: [{ status: 'complete' }, {}, { status: 'pending' }],
  });
  t.equal((await resumeStudy(folder).result).status, 'complete');
});
