import { rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { runBatch } from '../../src/chain/batch.js';
import { StatusBoard } from '../../src/chain/board.js';
import { planRun } from '../../src/coordinator/plan/plan.js';
import { TimeLimit } from '../../src/coordinator/schedule/time-limit.js';
import { WarmupBudget } from '../../src/coordinator/schedule/warmup-budget.js';
import { unpack } from '../../src/data/packing.js';
import { resume, sample, simulate } from '../../src/index.js';
import { loadModel } from '../../src/models/registry.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { onlyInFull, scratch } from '../support/environment.js';
import { fingerprint, toy } from '../support/runs.js';

const root = scratch(t);
const groupAt = (entry, sweep) => ({ entry, chains: [0, 1, 2, 3].map((index) => ({ index, latest: { sweep } })) });

t.test('the limit counts the start, and leaves more for the summary the more draws there are', async (t) => {
  const leftAt = async (sweep, { elapsed = 0, startSeconds = 0, ...options } = {}) => {
    const { manifest, inputs } = await planRun(
      toy({ prior: { width: 1e5 }, maxSeconds: 300, draws: 1000, ...options }),
    );
    const limit = new TimeLimit(new StoredRun(root, manifest, inputs), 2, performance.now() - 1000 * startSeconds);
    const groups = [groupAt(manifest.samplers[0], sweep)];
    limit.secondsLeft(groups);
    manifest.elapsedSeconds += elapsed;
    return limit.secondsLeft(groups);
  };
  const [none, some, many] = [await leftAt(1000), await leftAt(1100), await leftAt(2000)];
  t.ok(none < 300 && some < none && many < some - 10 && many >= 150, `${none}, ${some} and ${many} s`);
  t.ok(Math.abs(none - 20 - (await leftAt(1000, { startSeconds: 20 }))) < 1);
  t.equal(await leftAt(1001, { elapsed: 301 }), 0);
  t.ok((await leftAt(1000, { elapsed: 301 })) > 0, 'chains with no draw get a moment more');
  t.equal(await leftAt(1000, { elapsed: 301, warmup: 1000 }), 0, 'unless the warm-up was given');
  t.equal(await leftAt(1000, { elapsed: 310 }), 0);
});

t.test('a warm-up is cut only if it will not fit, also when sweeps grow dearer', async (t) => {
  const play = (paceAt, start = 0) => {
    const group = groupAt({ warmup: 1000 }, 0);
    const budget = new WarmupBudget(group, 1000);
    for (let [time, made] = [start, 0]; ; time += 0.005) {
      made += 0.005 * paceAt(time);
      for (const { latest } of group.chains) latest.sweep = Math.floor(made);
      const cut = budget.cutAt(time);
      if (cut) Object.assign(group.entry, { warmup: cut.warmup, cuts: [...(group.entry.cuts ?? []), cut] });
      if (made >= group.entry.warmup) return { time, cuts: group.entry.cuts?.length ?? 0 };
    }
  };
  t.equal(play(() => 1500).cuts, 0);
  for (const paceAt of [
    () => 1300,
    () => 100,
    (time) => (time < 0.45 ? 1500 : 100),
    (time) => (time < 0.45 ? 500 : 50),
  ]) {
    const { time, cuts } = play(paceAt);
    t.ok(cuts > 0 && time > 0.5 && time < 0.75, `${cuts} cuts, and it ends at ${time}`);
  }
  const late = play(() => 1300, 0.58);
  t.ok(late.cuts > 0 && late.time > 0.7 && late.time < 0.8, `after a long search it ends at ${late.time}`);
});

t.test('every tuner comes through a cut with chains that move, wherever the batches end', onlyInFull, async (t) => {
  const cases = [
    ['regression', 'auto', { rows: 20, columns: 5 }],
    ['kl-nmf', 'auto', { rows: 5, columns: 4, rank: 2 }],
    ['euc-nmf', 'tempered', { rows: 3, columns: 3, rank: 1 }],
  ];
  for (const [name, method, size] of cases) {
    const [model, { dataset }] = [await loadModel(name), await simulate({ model: name, ...size, seed: 1 })];
    const problem = model.prepare(dataset, { rank: size.rank });
    const sampler = model.samplers[method].create(problem);
    for (const cut of [
      { after: 30, warmup: 90 },
      { after: 60, warmup: 60 },
    ]) {
      const runTo = (from, warmup, draws) => {
        const request = { sampler: method, method, chain: 0, slot: 0, from, cuts: [cut], seconds: 1e3 };
        const setting = { problem, seed: 1, adaptation: 200 };
        const schedule = { warmup, thin: 1, draws };
        const { state, report } = runBatch(model, sampler, setting, { ...request, schedule }, StatusBoard.create(1));
        return { ...unpack(report), state };
      };
      const start = { sweep: 0, cpuSeconds: 0, state: null };
      const whole = runTo(start, cut.warmup, 20);
      t.strictSame(runTo(runTo(start, 44, 1), cut.warmup, 20).state, whole.state, name);
      const records = new Float64Array(new Uint8Array(whole.draws).buffer);
      const firsts = records.filter((_, at) => at % (records.length / 20) === 1);
      t.ok(records.every(Number.isFinite) && new Set(firsts).size > 10, `${name} after ${cut.after}`);
    }
  }
});

t.test('a limit that the warm-up would outlast ends with draws, which the seed gives again', async (t) => {
  const options = toy({ prior: { spin: 5e5 }, chains: 2, untilConverged: true, maxSeconds: 1.5 });
  const { status, samplers, warnings, folder } = await sample({ ...options, out: join(root, 'cut') }).result;
  const [{ draws, warmup }] = samplers;
  t.equal(status, 'time-limit');
  t.ok(draws > 0 && warmup < 1000, `${draws} draws after ${warmup} sweeps`);
  t.match(warnings.join(), /cut sada's warm-up from 1,000 to/);
  t.notMatch(warnings.join(), /extended/);
  // The limit leaves the chains at different sweeps.
  const furthest = Math.max(...new StoredRun(folder).sampler('sada').chains.map(({ sweep }) => sweep));
  const length = { draws: furthest - warmup + 40 };
  await resume(folder, length).result;
  const before = fingerprint(folder);
  rmSync(join(folder, 'chains/sada-1.state'));
  await resume(folder, length).result;
  t.equal(fingerprint(folder), before);
});
