import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { onlyInFull, sada, scratch } from '../support/environment.js';

const cwd = scratch(t);
const run = (line, options = {}) => sada(line.split(' '), { cwd, ...options });
writeFileSync(join(cwd, 'counts.csv'), 'gene,a,b,c\n\x1b[31mred,5,0,2\nmid,1,NA,7\nlow,4,4,0\n');
writeFileSync(join(cwd, 'fractions.csv'), 'gene,a,b\ng1,5,0\ng2,1.5,3\n');
writeFileSync(join(cwd, 'ragged.csv'), 'a,b,c\n1,2,3\n4,5\n6,7,8\n');
writeFileSync(join(cwd, 'zeros.csv'), '0,0\n0,0\n');
writeFileSync(join(cwd, 'table.csv'), 'weight,age\n1,2\n3,5\n4,4\n');

t.test('bad input exits 2 with one line that names the cause, and makes no folder', async (t) => {
  const faults = [
    ['sample absent.csv --model kl-nmf --rank 2', /absent.csv/],
    ['sample fractions.csv --model kl-nmf --rank 2', /fractions.csv.*row 2 \("g2"\), column 1 \("a"\).*euc-nmf/],
    ['sample ragged.csv --model kl-nmf --rank 2', /ragged.csv.*line 3/],
    ['sample zeros.csv --model is-nmf --rank 1', /zeros.csv.*zero/],
    ['sample counts.csv --model kl-nmf', /--rank/],
    ['sample counts.csv --model poisson --rank 2', /no model "poisson".*kl-nmf/],
    ['sample counts.csv --model kl-nmf --rank 2 --prior w.scale=1', /no prior "w.scale".*w.rate/],
    ['sample counts.csv --model kl-nmf --rank 2 --draws many', /--draws.*Give a number/],
    ['sample counts.csv --model kl-nmf --rank 2 --sampler gibbs,sada', /sada compare/],
    ['sample table.csv --model regression --response wieght', /table.csv.*Did you mean "weight"/],
    ['resume nowhere', /nowhere does not exist/],
  ];
  for (const [line, message] of faults) {
    const { status, stdout, stderr } = run(line);
    t.match({ status, stdout, lines: stderr.split('\n').length }, { status: 2, stdout: /^$/, lines: 2 }, line);
    t.match(stderr, message);
  }
  t.notOk(existsSync(join(cwd, 'sada-runs')));
});

t.test('a run states what it read, keeps escape codes out of the output, and summary repeats it', async (t) => {
  const env = { ...process.env, TERM: 'dumb' };
  const { status, stdout, stderr } = run('sample counts.csv --model kl-nmf --rank 1 --warmup 50 --draws 50 --seed 1', {
    env,
  });
  t.equal(status, 0);
  t.match(stderr, /counts.csv.*3 × 3, 1 missing cell.*\n.*--transpose/);
  t.match(stderr, /warning: Not converged: auto/);
  t.match(stdout, /red/);
  t.notOk(`${stdout}${stderr}`.includes('\x1b'));
  t.equal(run('summary sada-runs/counts-1').stdout, stdout);
  t.match(JSON.parse(run('summary sada-runs/counts-1 --json').stdout).data, { rows: 3, columns: 3, missing: 1 });
});

t.test('an unreached target exits 3, and a reached one 0', async (t) => {
  const line = 'sample counts.csv --model kl-nmf --rank 1 --sampler sada --seed 1 --until-converged --json';
  t.match(run(`${line} --target-ess-per-chain 1e6 --max-sweeps 2500`), {
    status: 3,
    stderr: /not converged at the cap/,
  });
  t.match(run(line), { status: 0, stdout: /^{"status":"converged"/ });
});

t.test('simulate writes data, the truth, and a command that works', onlyInFull, async (t) => {
  for (const model of ['regression', 'euc-nmf']) {
    const { stdout } = run(`simulate --model ${model} --rows 30 --columns 4 --seed 1 --out ${model}`);
    const summary = JSON.parse(run(`${stdout.match(/^ {2}sada (.*)$/m)[1]} --draws 20 --warmup 20 --json`).stdout);
    const truth = JSON.parse(readFileSync(join(cwd, model, 'truth.json'), 'utf8'));
    t.match(summary, { data: { rows: 30, columns: 4 }, prior: truth.prior });
    t.equal((truth.parameters.s ?? truth.parameters.H[0]).length, 4);
  }
});

t.test('a fit can start the chains, and known components stay as given', onlyInFull, async (t) => {
  t.equal(run('fit counts.csv --model kl-nmf --rank 2 --iterations 50 --seed 1 --out fitted').status, 0);
  const saved = JSON.parse(readFileSync(join(cwd, 'fitted/fit.json'), 'utf8'));
  writeFileSync(join(cwd, 'renamed.json'), JSON.stringify({ ...saved, rowLabels: saved.rowLabels.toReversed() }));
  t.match(run('sample counts.csv --model kl-nmf --rank 2 --warmup 20 --draws 10 --init fitted'), {
    status: 0,
    stderr: /weakens R-hat/,
  });
  t.match(run('sample counts.csv --model kl-nmf --rank 2 --init renamed.json'), { status: 2, stderr: /other data/ });
  writeFileSync(join(cwd, 'known.csv'), 'gene,one\nlow,0.5\nmid,0.3\n\x1b[31mred,0.2\n');
  const { stdout } = run('sample counts.csv --model kl-nmf --rank 2 --warmup 20 --draws 10 --fix-w known.csv --json');
  const fixed = JSON.parse(stdout).samplers[0].parameters.filter(({ fixed }) => fixed);
  t.strictSame(
    fixed.map(({ name, mean }) => `${name} ${mean.toFixed(9)}`),
    ['W[1,1] 0.200000000', 'W[2,1] 0.300000000', 'W[3,1] 0.500000000'],
  );
});
