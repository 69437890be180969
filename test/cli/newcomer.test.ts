import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { renderStudy } from '../../cli/print/study.js';
import { renderSummary } from '../../cli/print/summary.js';
import { loadModel } from '../../src/models/registry.js';
import { sadaLine } from '../dashboard/terminal.js';
import { CLI, needsProgram, onlyInFull, sada, scratch } from '../support/environment.js';

const cwd = scratch(t);
const run = (line) => sada(line.split(' '), { cwd });
const widest = (lines) => Math.max(...lines.map((line) => line.length));
const rows = Array.from({ length: 20 }, (_, f) => Array.from({ length: 12 }, (_, n) => ((f + 3) * (n + 5) * 7) % 101));
writeFileSync(join(cwd, 'counts.csv'), rows.join('\n'));

t.test('watch waits for a run that has not made its folder yet', async (t) => {
  const watcher = spawn(process.execPath, [CLI, 'watch', 'night'], { cwd });
  const ended = once(watcher, 'close');
  t.match(String(await once(watcher.stderr, 'data')), /^Waiting .* night/);
  run('compare counts.csv --model kl-nmf --rank 8 --warmup 5 --draws 20 --seed 1 --workers 1 --out night');
  t.equal((await ended)[0], 0);
});

t.test('the summary of two unconverged samplers fits 80 × 24, and says what fit is', async (t) => {
  const summary = JSON.parse(run('summary night --json').stdout);
  t.match(summary.samplers, [{ converged: false }, { converged: false }]);
  const text = renderSummary({ ...summary, folder: 'night' }, { columns: 80 });
  t.ok(text.split('\n').length <= 23 && widest(text.split('\n')) <= 80);
  t.match(text.replaceAll('\n  ', ' '), /fit [\d.]+ \(KL divergence per cell\)\nComponent/);
});

t.test('a flag of sample, given to a command on a run, is said to need a new run', async (t) => {
  t.match(run('resume night --warmup 5000'), { status: 2, stderr: /--warmup needs a new run/ });
  t.notMatch(run('resume night --wormup 5000').stderr, /new run/);
});

t.test('advice names the folder as it would be typed', onlyInFull, async (t) => {
  run('sample counts.csv --model kl-nmf --rank 1 --warmup 5 --draws 2 --seed 1 --workers 1 --out brief');
  t.match(run('summary brief').stdout, /sada\s+resume\s+brief/);
});

t.test('a terminal without a width gets no spinner', { skip: needsProgram('script') }, async (t) => {
  const line = `stty cols 0 rows 0; ${sadaLine('summary', 'night')}`;
  const env = { ...process.env, TERM: 'xterm', CI: undefined };
  const { status, stdout } = spawnSync('script', ['-qec', line, '/dev/null'], { cwd, env, encoding: 'utf8' });
  t.equal(status, 0);
  t.match(stdout, /Not converged/);
  t.notOk(stdout.includes('\x1b'));
});

t.test("a study's table fits 80 columns and keeps every setting, and says what fit is", onlyInFull, async (t) => {
  const plan = { model: 'kl-nmf', data: 'counts.csv', ranks: [1, 2], chains: 2, warmup: 5, draws: 10, seed: 1 };
  const priors = [{ name: 'a prior with a long name', 'w.shape': 0.5 }, {}];
  writeFileSync(join(cwd, 'plan.json'), JSON.stringify({ ...plan, priors }));
  const study = JSON.parse(run('study plan.json --out grid --workers 1 --json').stdout);
  const lines = renderStudy(study, 80);
  t.ok(widest(lines) <= 80);
  t.match(lines.join('\n'), /, rank 2, prior a prior with a long name\n {2}gibbs .*\n {2}sada /);
  t.match(lines.join('\n'), /fit: KL divergence per cell/);
  t.match(renderStudy(study, 160)[0], /^run +rank +prior +sampler/);
  run('report grid --out grid.html');
  t.match(readFileSync(join(cwd, 'grid.html'), 'utf8'), /Fit is KL divergence per cell/);
});

t.test('without --model, the error says which model suits which data', async (t) => {
  t.match(run('sample counts.csv'), { status: 2, stderr: /--model.*\n.*nb-nmf or kl-nmf for counts/ });
});

t.test('a model that cannot import this package is told how to do without', async (t) => {
  writeFileSync(join(cwd, 'mine.mjs'), "import { defineModel } from 'sada-mcmc';");
  await t.rejects(loadModel(join(cwd, 'mine.mjs')), /Cannot find package.*without defineModel/);
});
