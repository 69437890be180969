import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { resumeStudy, study, summarizeStudy } from '../../src/index.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { readPlan } from '../../src/study/read-plan.js';
import { onlyInFull, sada, scratch } from '../support/environment.js';
import { fingerprint } from '../support/runs.js';

const root = scratch(t);
const write = (name, content) => {
  writeFileSync(join(root, name), content);
  return join(root, name);
};
const PLAN = `model: kl-nmf
data:
  - { file: counts.csv, name: "=counts" }
  - simulate: { rows: 8, columns: 9, rank: 2 }
ranks: [1, 2]
priors: [{}, { name: sparse, w.shape: 0.5 }]
samplers: [gibbs, sada]
replicates: 2
chains: 2
warmup: 20
draws: 30
seed: 4
`;
write('counts.csv', 'a,b,c\n5,0,2\n1,3,7\n4,4,0\n');
const plan = write('plan.yaml', PLAN);
const printsOf = (folder, runs) => runs.map(({ run }) => fingerprint(join(folder, 'runs', run)));

t.test('a study runs its grid into one table, and a stopped one resumes to the same draws', onlyInFull, async (t) => {
  const out = join(root, 'whole');
  const { status, stdout } = sada(['study', plan, '--out', out]);
  t.equal(status, 0);
  t.match(stdout, /^run +data +rank +prior +rep +sampler +conv\. +R-hat/);
  const rows = readFileSync(join(out, 'results.csv'), 'utf8').trim().split('\n');
  t.equal(rows.length, 1 + 2 * 2 * 2 * 2 * 2);
  t.match(rows[1], /^01,'=counts,kl-nmf,1,default,1,complete,gibbs,2,30,100,/);
  t.match(rows[32], /^16,simulation 2,kl-nmf,2,sparse,2,complete,sada,/);
  const run = (name) => new StoredRun(join(out, 'runs', name));
  t.equal(run('16').manifest.prior['w.shape'], 0.5);
  t.strictSame(run('10').inputs.dataset.matrix, run('16').inputs.dataset.matrix, 'ranks and priors see the same data');
  t.notSame(run('15').inputs.dataset.matrix, run('16').inputs.dataset.matrix, 'replicates are simulated afresh');

  const stopped = study(plan, { out: join(root, 'stopped'), workers: 1 });
  stopped.on('progress', ({ runsEnded }) => runsEnded >= 3 && stopped.stop());
  const partial = await stopped.result;
  t.equal(partial.status, 'interrupted');
  t.equal(partial.runs.at(-1).status, 'pending');
  rmSync(join(root, 'counts.csv'));
  const finished = await resumeStudy(partial.folder).result;
  t.equal(finished.status, 'complete');
  t.strictSame(printsOf(partial.folder, finished.runs), printsOf(out, finished.runs));
  await t.rejects(resumeStudy(out, { draws: 10 }).result, /already has 30/);
  t.equal((await resumeStudy(out).result).status, 'complete', 'a refusal changes nothing');
  t.equal((await resumeStudy(out, { draws: 35, signal: AbortSignal.abort() }).result).status, 'interrupted');
  await resumeStudy(out).result;
  t.ok((await summarizeStudy(out)).runs.every(({ results }) => results.every(({ draws }) => draws === 35)));
});

t.test('a plan reads the same however it was saved', async (t) => {
  const expected = await readPlan(
    write('a.yaml', 'model: kl-nmf\ndata: [x.csv]\nranks: [4]\nmaxTime: 90\nuntilConverged: true\n'),
  );
  const forms = [
    '\ufeffmodel: kl-nmf\r\ndata: x.csv\r\nranks: 4\r\nmax-time: 1m30s\r\nuntil_converged: yes\r\n',
    Buffer.from(
      '\ufeff{\n\t"model": "kl-nmf", "data": [{"file": "x.csv"}],\n\t"ranks": [4,], "maxTime": "90s", "untilConverged": true\n}',
      'utf16le',
    ),
  ];
  for (const form of forms) t.strictSame(await readPlan(write('b.json', form)), expected);
});

t.test('a fault in a plan is named with its line, before any folder is made', async (t) => {
  write('counts.csv', 'a,b,c\n5,0,2\n1,3,7\n4,4,0\n');
  const faults = [
    [PLAN.replace('chains: 2', 'chians: 2'), /line 9: there is no key "chians"\. The keys are:/],
    [PLAN.replace('[1, 2]', '[1, two]'), /line 5: "ranks\[2\]" must be a whole number/],
    [PLAN.replace('ranks: [1, 2]', 'ranks: [1, 2'), /at line \d+, column \d+\. Mend/],
    [`${PLAN}seed: 5\n`, /keys must be unique at line 13/],
    [PLAN.replace('w.shape', 'w.shap'), /=counts, prior sparse: kl-nmf has no prior "w.shap"/],
    [PLAN.replace('counts.csv', 'absent.csv'), /absent.csv/],
    [PLAN.replace('replicates: 2', 'replicates: 1000000'), /8,000,000 runs; the limit is 2,000/],
    ['model: kl-nmf\n', /"data" is missing/],
    ['', /a plan is a set of keys/],
  ];
  for (const [content, message] of faults) {
    const out = join(root, 'never');
    await t.rejects(study(write('bad.yaml', content), { out }).result, { name: 'InputError', message });
    t.notOk(existsSync(out));
  }
});
