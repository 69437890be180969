import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { runBatch } from '../../src/chain/batch.js';
import { unpack } from '../../src/data/packing.js';
import { verdictOf } from '../../src/diagnostics/verdict/verdict.js';
import { compare, resume, simulate } from '../../src/index.js';
import { loadModel } from '../../src/models/registry.js';
import { onlyInFull, scratch } from '../support/environment.js';
import { fingerprint, toy } from '../support/runs.js';
import toyModel from '../support/toy-model.js';

const root = scratch(t);
let count = 0;
const model = fileURLToPath(new URL('./costed-model.js', import.meta.url));
const costed = (options) => toy({ model, workers: 1, out: join(root, String(++count)), ...options });

t.test('each sampler gets the thinning that suits it, whatever the workers and interruptions', async (t) => {
  const samplers = ['quick', 'slow', 'costly', 'uncosted'];
  const whole = await compare(costed({ samplers })).result;
  const [quick, slow, costly, uncosted] = whole.samplers;
  t.match([quick, costly, uncosted], [{ thin: 1 }, { thin: 2, draws: 1000 }, { thin: 1 }]);
  t.match(slow, { draws: 1000, sweeps: 4 * (slow.warmup + 1000 * slow.thin) });
  const { essPerSweep, essCapped } = whole.comparison.standings[1];
  const share = essPerSweep / (0.02 / 1.98);
  t.ok(share > 0.5 && share < 1.2 && !essCapped, `thinned by ${slow.thin}, slow shows ${share} of its true speed`);
  t.match(whole.comparison.standings[2], { essTooSmall: true });
  t.notMatch(whole.warnings.join(), /thinned further/);

  const run = compare(costed({ samplers, workers: 2 }));
  run.on('progress', ({ activity }) => activity === 'checking' && run.stop());
  const { folder } = await run.result;
  await resume(folder, { workers: 1 }).result;
  t.equal(fingerprint(folder), fingerprint(whole.folder));
  const extended = await resume(folder, { draws: 1100, workers: 1 }).result;
  t.match(extended.samplers[1], { thin: slow.thin, draws: 1100 });
  t.ok(
    extended.samplers.every(({ samplingSeconds, cpuSeconds }) => samplingSeconds > 0 && samplingSeconds < cpuSeconds),
  );
});

t.test('a given length or thinning keeps its meaning', async (t) => {
  for (const given of [{ thin: 1 }, { draws: 1000 }]) {
    const { samplers } = await compare(costed({ samplers: ['slow', 'costly'], ...given })).result;
    t.match(samplers, [{ sweeps: 8000 }, { sweeps: 8000 }]);
  }
});

t.test('a sweep is charged, and so is a measure that it reuses, but recording is not', async (t) => {
  let clock = 0;
  t.capture(performance, 'now', () => clock);
  const problem = toyModel.prepare(null, {});
  const schedule = { warmup: 0, thin: 2, draws: 50 };
  const request = { sampler: 'a', chain: 0, from: { sweep: 0, cpuSeconds: 0, state: null }, schedule, seconds: 1e6 };
  // In ticks: 100 sweeps of 1, as many measures of 3 for the trace, and 50 records of 4.
  for (const [sweepReusesMeasure, expected] of [
    [false, 500 / 600],
    [true, 200 / 600],
  ]) {
    const chain = toyModel.samplers.sada.create(problem);
    const ticking =
      (name, ticks) =>
      (...given) => {
        clock += ticks;
        return chain[name](...given);
      };
    const costs = { sweep: ticking('sweep', 1), measure: ticking('measure', 3), record: ticking('record', 4) };
    const setting = { problem, seed: 1, adaptation: 0 };
    const { report } = runBatch(toyModel, { ...chain, ...costs, sweepReusesMeasure }, setting, request, {
      report() {},
    });
    const { recordingSeconds, cpuSeconds } = unpack(report);
    t.ok(Math.abs(recordingSeconds / cpuSeconds - expected) < 1e-9);
  }
});

t.test(
  'in regression, Gibbs is thinned until its speed can be measured, and alone needs no factor',
  onlyInFull,
  async (t) => {
    const { dataset, options } = await simulate({ model: 'regression', rows: 10, columns: 20, snr: 20, seed: 1 });
    const common = { model: 'regression', data: dataset, ...options, seed: 1 };
    const chosen = await compare(costed(common)).result;
    const byHand = [];
    for (const thin of [2, 8]) byHand.push((await compare(costed({ ...common, thin, seed: 2 })).result).comparison);
    for (const [at, { sampler, essPerSweep, essTooSmall }] of chosen.comparison.standings.entries()) {
      const best = Math.max(...byHand.map(({ standings }) => standings[at].essPerSweep));
      t.ok(!essTooSmall && essPerSweep > best / 2, `${sampler}: ${essPerSweep} against ${best}`);
    }
    t.notMatch(verdictOf(chosen).comparison.join(), /well enough/);

    const regression = await loadModel('regression');
    const problem = regression.prepare(dataset, options);
    const reuses = (name) => regression.samplers[name].create(problem).sweepReusesMeasure;
    t.strictSame(['gibbs', 'sada', 'block', 'auto'].map(reuses), [false, true, true, true]);
  },
);
