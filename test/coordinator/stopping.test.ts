import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { changeStop } from '../../src/coordinator/plan/replan.js';
import { ProgressMeter } from '../../src/coordinator/schedule/progress-meter.js';
import { nextTurn } from '../../src/coordinator/schedule/turns.js';
import { compare, readDraws, resume, sample } from '../../src/index.js';
import { readManifest } from '../../src/store/manifest.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { scratch, sized } from '../support/environment.js';
import { fingerprint, toy, waitUntil } from '../support/runs.js';

const root = scratch(t);
let count = 0;
const fresh = () => join(root, String(++count));

t.test('until converged: a far start extends the warm-up, and the length does not depend on the workers', async (t) => {
  const options = toy({
    prior: { correlation: 0.97, start: 300 },
    warmup: 0,
    draws: 100,
    untilConverged: true,
    maxSweeps: 1e6,
  });
  const { status, samplers, warnings, folder } = await sample({ ...options, out: fresh() }).result;
  t.equal(status, 'converged');
  t.ok(samplers[0].maxRhat <= 1.01 && samplers[0].minEssBulk >= 400 && samplers[0].minEssTail >= 400);
  t.ok(samplers[0].warmup >= 100, 'the descent from 300 takes over 100 sweeps');
  t.match(warnings.join(), /warm-up was extended/);
  for (const { mean, mcseMean } of samplers[0].parameters.slice(0, 3)) t.ok(Math.abs(mean) < 4.5 * mcseMean);
  t.equal(fingerprint((await sample({ ...options, workers: 1, out: fresh() }).result).folder), fingerprint(folder));
});

t.test('an unreachable target is capped, within the disk bound, and can be taken up again', async (t) => {
  const options = toy({
    prior: { width: 1 },
    warmup: 10,
    draws: 50,
    untilConverged: true,
    targets: { essPerChain: 1e6 },
  });
  const { status, samplers, warnings, folder } = await sample({ ...options, maxDiskBytes: 16000, out: fresh() }).result;
  const [{ sweeps, thin, warmup, draws }] = samplers;
  t.equal(status, 'complete');
  t.ok(sweeps > 4 * 5800 && sweeps <= 4 * 6000, 'ends at 100 times the first stage');
  t.match(warnings.join(), /thinned further.*had not converged at the cap of 6,000 sweeps/);
  const names = readdirSync(join(folder, 'chains')).filter((name) => name.includes('.draws'));
  t.equal(names.length, 4);
  t.ok(names.reduce((sum, name) => sum + statSync(join(folder, 'chains', name)).size, 0) <= 16000);
  const plain = await sample(toy({ prior: { width: 1 }, warmup, thin, draws, out: fresh() })).result;
  t.equal(fingerprint(folder), fingerprint(plain.folder), 'what is left is a plainly thinned chain');
  t.equal((await resume(folder, { targets: { essPerChain: 10, rhat: 1.1 } }).result).status, 'converged');
});

t.test('resuming keeps every limit that is not given again', async (t) => {
  const bounds = { maxSweeps: 300, maxDraws: 100, maxDiskBytes: 1e6 };
  const options = toy({
    warmup: 10,
    draws: 50,
    untilConverged: true,
    targets: { essPerChain: 1e6 },
    ...bounds,
    out: fresh(),
  });
  const { folder, warnings } = await sample(options).result;
  t.match(warnings.join(), /at most 100 draws per chain \(see --max-draws\)/);
  const after = (change, stop = {}) => {
    const run = new StoredRun(folder);
    Object.assign(run.manifest.stop, stop);
    run.manifest.elapsedSeconds = 60;
    changeStop(run, change);
    return { ...run.manifest.stop, draws: run.manifest.samplers[0].draws };
  };
  const expired = { rule: 'time', maxSeconds: 60, maxSweeps: null };
  t.has(after({ untilConverged: true }), { rule: 'converged', ...bounds });
  t.has(after({ maxSeconds: 5 }), { rule: 'converged', maxSeconds: 65, ...bounds });
  t.has(after({ draws: 500 }), { rule: 'draws', draws: 500 });
  t.has(after({ draws: 1e9, maxSeconds: 5 }), { rule: 'time', draws: 100, drawCap: 100 });
  t.has(after({ maxDiskBytes: 1e9 }, expired), expired);
  t.has(after({}, { ...expired, rule: 'draws' }), { rule: 'draws', maxSeconds: null });
});

t.test('draws holding NaN never stop a run as converged', async (t) => {
  const options = toy({ prior: { correlation: 2 }, warmup: 0, draws: 500, untilConverged: true, maxSweeps: 1000 });
  const { status, samplers } = await sample({ ...options, out: fresh() }).result;
  t.match({ status, ...samplers[0] }, { status: 'complete', converged: false, draws: 1000 });
  t.equal(samplers[0].parameters[0].rhat, null);
});

t.test('a time limit ends an open run, and resume adds time', async (t) => {
  const options = toy({ prior: { spin: 2000 }, warmup: 10, maxSeconds: 1.5, out: fresh() });
  const first = await compare(options).result;
  t.equal(first.status, 'time-limit');
  const sweeps = ({ samplers }) => samplers[0].sweeps + samplers[1].sweeps;
  t.equal(sweeps(await resume(first.folder).result), sweeps(first), 'no time is left');
  // On a busy machine a second can pass before a thread is up.
  await waitUntil(async () => sweeps(await resume(first.folder, { maxSeconds: 1 }).result) > sweeps(first));
  t.equal(readManifest(first.folder).status, 'time-limit');
});

t.test('under a time limit turns follow CPU time, and otherwise sweeps', async (t) => {
  const group = (sweep, cpuSeconds) => ({
    entry: { warmup: 0, thin: 1, draws: 1e9, outcome: null, chains: [{}, {}] },
    chains: [0, 1].map((index) => ({ index, batchSeconds: 0, latest: { sweep, cpuSeconds } })),
  });
  const costs = [1e-3, 7e-3];
  const play = (lead) => {
    const groups = [group(0, 0), group(0, 0)];
    for (let turn = 0; turn < 1000; turn++) {
      const { group, chain } = nextTurn(groups, lead);
      chain.latest = {
        sweep: chain.latest.sweep + 0.25 / costs[groups.indexOf(group)],
        cpuSeconds: chain.latest.cpuSeconds + 0.25,
      };
    }
    return groups.map(({ chains }) => chains[0].latest);
  };
  const [[a, b], [c, d]] = [play(0.5), play(undefined)];
  t.ok(Math.abs(a.cpuSeconds - b.cpuSeconds) <= 0.25 && a.sweep > 6 * b.sweep);
  t.ok(Math.abs(c.sweep - d.sweep) <= 250 && d.cpuSeconds > 6 * c.cpuSeconds);
  const [ahead, behind] = [group(0, 5), group(0, 1)];
  for (const chain of behind.chains) chain.batchSeconds = 0.25;
  t.equal(nextTurn([ahead, behind], 0.5), undefined, 'a sampler far ahead waits, even if threads are idle');
});

t.test('pausing holds the chains; aborting in warm-up saves no false draw', async (t) => {
  const abort = new AbortController();
  const run = sample(toy({ warmup: 1e11, signal: abort.signal, out: fresh() }));
  const seen = [];
  run.on('progress', ({ activity, samplers }) =>
    seen.push({ activity, sweeps: samplers[0].sweeps.reduce((a, b) => a + b) }),
  );
  await waitUntil(() => seen.at(-1).sweeps > 0);
  run.pause();
  await waitUntil(() =>
    seen.slice(-3).every(({ activity, sweeps }) => activity === 'paused' && sweeps === seen.at(-1).sweeps),
  );
  const held = seen.at(-1).sweeps;
  run.unpause();
  await waitUntil(() => seen.at(-1).sweeps > held);
  abort.abort();
  const { status, samplers, folder } = await run.result;
  t.match({ status, ...samplers[0] }, { status: 'interrupted', draws: 0, converged: false, maxRhat: null });
  t.ok(samplers[0].sweeps > held);
  t.strictSame(
    (await readDraws(folder, 'x')).chains.map(({ length }) => length),
    [0, 0, 0, 0],
  );
});

t.test('very short runs give a result', async (t) => {
  for (const [chains, draws] of [
    [4, 1],
    [2, 3],
    [2, 5],
    [1, 101],
  ]) {
    const { samplers } = await sample(toy({ chains, draws, warmup: 0, workers: 1, out: fresh() })).result;
    t.match(samplers[0], { chains, draws, converged: false });
  }
});

t.test('what cannot work is refused before a folder is made', async (t) => {
  const tooLarge = [
    [{ chains: 4096, draws: 1, prior: { width: 4e8 } }, /needs about [\d.]+ TB of memory/],
    [{ prior: { width: 1e9 } }, /One sada chain needs about 8 GB/],
  ];
  const refusals = [
    [{ chains: 1, untilConverged: true }, /at least two chains/],
    [{ draws: 1e12, prior: { width: 1000 } }, /needs about [\d,.]+ TB of disk.*free/],
    ...sized([], tooLarge),
    [{ maxSeconds: 5, maxDiskBytes: 100 }, /Raise --max-disk to at least/],
    [{ chains: 0 }, /chains must be a whole number from 1/],
    [{ drawz: 5 }, /no option "drawz"/],
    [{ sampler: 'nuts' }, /no sampler "nuts".*sada, gibbs/],
    [{ data: [[1, 2], [3]] }, /Row 2 of data must have 2 numbers/],
  ];
  for (const [options, message] of refusals) {
    const out = fresh();
    await t.rejects(sample(toy({ ...options, out })).result, { name: 'InputError', message });
    t.notOk(existsSync(out));
  }
});

t.test('a first batch that only starts its chain leaves the fraction done at 0', async (t) => {
  const manifest = { elapsedSeconds: 1, stop: { rule: 'draws', maxSeconds: null } };
  const group = { entry: { warmup: 5, thin: 1, draws: 5 }, chains: [{ latest: { sweep: 0, cpuSeconds: 0.3 } }] };
  const meter = new ProgressMeter(manifest, [group], { sweepsInBatch: () => 0, hosts: () => [] });
  t.match(meter.read(), { fraction: 0, remainingSeconds: null });
});
