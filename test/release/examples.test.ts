import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { StoredRun } from '../../src/store/stored-run.js';
import { readPlan } from '../../src/study/read-plan.js';
import { ROOT, sada, scratch, sized } from '../support/environment.js';
import { spawnSada, waitUntil } from '../support/runs.js';
import { failedClaims, stepsOf, TUTORIALS } from '../support/tutorials.js';

const cwd = join(scratch(t), 'examples');
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const write = (name, content) => writeFileSync(join(cwd, name), content);
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

t.test('sada examples copies the examples, and never over other files', async (t) => {
  t.match(sada(['examples', '--out', cwd]).stdout, /signatures\.md/);
  const listed = (folder) => readdirSync(folder, { recursive: true }).sort();
  t.strictSame(listed(cwd), listed(join(ROOT, 'examples')));
  write('counts.tsv', 'mine');
  t.match(sada(['examples', '--out', cwd]), { status: 2, stderr: /never overwritten/ });
  t.equal(readFileSync(join(cwd, 'counts.tsv'), 'utf8'), 'mine');
});

// install.test.ts runs their commands, from the installed package.
t.test('the output that the tutorials show bears out what they say', async (t) => {
  for (const page of TUTORIALS) {
    const steps = stepsOf(read(page)).filter(({ shown }) => shown !== undefined);
    t.equal(steps.length, blocksOf(page, 'text').length, `${page}: every output belongs to a command`);
    t.equal(steps.flatMap(({ claims }) => claims).length, read(page).split('<!-- expect').length - 1);
    for (const step of steps) {
      t.strictSame(failedClaims(step, step.shown), [], step.commands.at(-1));
      t.not(failedClaims(step, '').length, 0);
    }
  }
  t.same(blocksOf('docs/tutorials/overnight.md', 'yaml'), [read('examples/short.yaml').replace(/^#.*\n/, '')]);
});

t.test('the programs in the README and the library page run', async (t) => {
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/sada-mcmc'), 'junction');
  write('package.json', '{ "type": "module" }');
  for (const code of [...blocksOf('README.md', 'js'), ...blocksOf('docs/library.md', 'js')]) {
    const name = /^\/\/ (\w+\.js)/.exec(code)?.[1] ?? 'program.js';
    write(name, code.replace('seed: 1', sized('seed: 1, warmup: 50, draws: 50, workers: 1', 'seed: 1')));
    const { status, stdout, stderr } = spawnSync(process.execPath, [name], {
      cwd,
      encoding: 'utf8',
    });
    t.equal(status, 0, name, { stderr });
    if (code.includes('jointTest')) t.match(stdout, /^true/);
  }
});

t.test('the shipped plans are valid', async (t) => {
  const plans = ['night.yaml', ...readdirSync(join(ROOT, 'examples/studies')).map((name) => `studies/${name}`)];
  for (const name of plans) t.equal((await readPlan(join(ROOT, 'examples', name))).chains, 16, name);
});

t.test('the demo runs', async (t) => {
  const out = join(cwd, 'demo');
  const demo = spawnSada(['demo', '--workers', sized(1, 2), '--out', out]);
  // It runs for a fixed time, so the quick test stops it at its first draws.
  const stopsEarly = sized(true, false);
  if (stopsEarly) {
    await waitUntil(() => new StoredRun(out).draws('gibbs').draws > 0);
    demo.child.kill('SIGINT');
  }
  const { status, stdout } = await demo.ended;
  t.equal(status, stopsEarly ? 130 : 0);
  t.match(stdout, /^gibbs +4 × .*\nsada +4 × /m);
  t.equal(existsSync(join(out, 'part-2')), !stopsEarly, 'stopping the first part ends the demo');
  if (!stopsEarly)
    t.match(stdout, /^ +1 +[6-8]\d.* a\+A +b\+B\n +2 +[1-3]\d.* a\+B +b\+A$/m, 'both pairings are found');
});
