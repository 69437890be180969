import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { resume, sample, summarizeRun, weigh } from '../../src/index.js';
import { readManifest } from '../../src/store/manifest.js';
import { inFullUnless, needsProgram, onlyInFull, ROOT, sada, scratch } from '../support/environment.js';
import { startRedis, startWorker } from '../support/redis.js';
import { fingerprint, spawnSada, waitUntil } from '../support/runs.js';
import { optionsOf, REFERENCE_CASES } from './cases.js';

const root = scratch(t);
const SHORT = { warmup: 150, draws: 100, seed: 3 };
const options = (name, more) => ({
  ...optionsOf(REFERENCE_CASES[0]),
  ...SHORT,
  workers: 1,
  out: join(root, name),
  ...more,
});
const resultsOf = ({ folder, samplers: [{ modes, weighing, search, tempering, state }] }) => ({
  draws: fingerprint(folder),
  ...{ modes, weighing, search, tempering, state },
});

const straight = resultsOf(await sample(options('straight')).result);
const TEMPERED = { sampler: 'tempered', chains: 2 };
const tempered = onlyInFull.skip ? undefined : resultsOf(await sample(options('tempered', TEMPERED)).result);

t.test('stopping during the search and during the weighing changes nothing, nor do more workers', async (t) => {
  t.match(straight, { weighing: { method: 'annealing' }, modes: [{}, {}, {}] });
  const stoppedAt = async (run, activity) => {
    run.on('progress', (progress) => progress.activity === activity && run.stop());
    return run.result;
  };
  const { folder, status, samplers } = await stoppedAt(sample(options('stopped', { workers: 2 })), 'searching');
  t.match({ status, ...samplers[0] }, { status: 'interrupted', search: null, draws: 0 });
  const second = await stoppedAt(resume(folder, { workers: 2 }), 'weighing');
  t.match(second, { status: 'interrupted', samplers: [{ draws: SHORT.draws, weighing: null }] });
  t.strictSame(resultsOf(await resume(folder, { workers: 2 }).result), straight);
});

t.test('kills during the search and the tempering change nothing', onlyInFull, async (t) => {
  const [data, out] = [join(root, 'data.csv'), join(root, 'killed')];
  const { data: rows, prior } = REFERENCE_CASES[0];
  writeFileSync(data, rows.join('\n'));
  const flags = Object.entries({ ...SHORT, ...TEMPERED, model: 'kl-nmf', rank: 2, out }).flatMap(([key, value]) => [
    `--${key}`,
    value,
  ]);
  const priors = Object.entries(prior).map((entry) => entry.join('='));
  const killWhen = async (args, holds) => {
    const { child, ended } = spawnSada([...args, '--workers', 1]);
    await waitUntil(holds);
    child.kill('SIGKILL');
    await ended;
  };
  await killWhen(['sample', data, ...flags, '--prior', priors, '--checkpoint-every', '0.02s'], () =>
    existsSync(join(out, 'progress.json')),
  );
  await killWhen(['resume', out], () => readManifest(out).samplers[0].chains.some(({ sweep }) => sweep > 0));
  t.ok(tempered.tempering.roundTrips > 0);
  t.strictSame(resultsOf(await resume(out, { workers: 2 }).result), tempered);
});

t.test('a lost search is no ground for trust, and resume makes it again', async (t) => {
  const folder = join(root, 'lost');
  cpSync(join(root, 'straight'), folder, { recursive: true });
  writeFileSync(join(folder, 'modes/search.msgpack'), 'damaged');
  rmSync(join(folder, 'modes/auto.weights.msgpack'));
  const { samplers, warnings } = await summarizeRun(folder, { workers: 1 });
  t.notOk(samplers[0].converged);
  t.match(warnings.join(), /search.msgpack is missing or corrupted/);
  t.strictSame(resultsOf(await resume(folder, { workers: 1 }).result), straight);
});

t.test('a cluster gives the same modes and ladders', inFullUnless(needsProgram('redis-server')), async (t) => {
  const redis = await startRedis();
  const { child } = await startWorker(['--redis', redis.url]);
  t.teardown(() => Promise.all([redis.stop(), child.kill('SIGKILL')]));
  t.strictSame(resultsOf(await sample(options('cluster', { redis: redis.url })).result), straight);
  t.strictSame(
    resultsOf(await sample(options('cluster-tempered', { ...TEMPERED, redis: redis.url })).result),
    tempered,
  );
});

t.test('runs of format 1 can be weighed, and become format 2 only when they are resumed', onlyInFull, async (t) => {
  const old = join(root, 'format-1');
  cpSync(join(ROOT, 'test/fixtures/format-1'), old, { recursive: true });
  const folder = join(old, 'finished');
  const [manifest, draws] = [readFileSync(join(folder, 'run.json'), 'utf8'), fingerprint(folder)];
  const { status, stdout } = sada(['weigh', folder, '--json', '--workers', 1]);
  const { logEvidence, logEvidenceError, modes } = JSON.parse(stdout);
  t.equal(status, 0);
  t.ok(logEvidence < 0 && logEvidenceError < 0.5, `${logEvidence} ± ${logEvidenceError}`);
  t.ok(Math.abs(modes.reduce((sum, { probability }) => sum + probability, 0) - 1) < 0.01);
  t.equal(readFileSync(join(folder, 'run.json'), 'utf8'), manifest);
  t.equal(fingerprint(folder), draws);

  await resume(folder, { draws: 25, workers: 1 }).result;
  t.match(JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8')), { format: 2, search: null });

  const regression = join(old, 'interrupted-regression');
  await resume(regression, { workers: 1 }).result;
  const [first, second] = (await weigh(regression, { effort: 0.02, workers: 1 })).samplers;
  const error = Math.hypot(first.logEvidenceError, second.logEvidenceError);
  t.ok(Math.abs(first.logEvidence - second.logEvidence) < 4.5 * error, 'two samplers give one evidence');
});

t.test('weigh names what it cannot weigh', async (t) => {
  await t.rejects(weigh(join(root, 'straight'), { sampler: 'gibbs' }), /has no sampler "gibbs"/);
  await t.rejects(weigh(join(root, 'straight'), { effort: 0 }), /effort/);
  cpSync(join(ROOT, 'test/fixtures/format-1/study'), join(root, 'study'), { recursive: true });
  await t.rejects(weigh(join(root, 'study')), /is a study/);
  await t.rejects(weigh(join(root, 'nowhere')), /does not exist/);
});
