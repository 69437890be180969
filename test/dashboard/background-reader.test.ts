import { setImmediate } from 'node:timers/promises';
import { Piscina } from 'piscina';
import t from 'tap';
import { BackgroundReader } from '../../src/monitor/background-reader.js';

/** A run of two samplers that is still sampling, as far as the reader looks at it. */
const runAfter = (cpuSeconds) => ({
  folder: 'run',
  manifest: { stop: {}, samplers: [{ name: 'gibbs' }, { name: 'sada' }] },
  progress: { activity: 'sampling', samplers: [0, 1].map(() => ({ cpuSeconds, sweeps: [] })) },
});

t.test('each sampler gets its first diagnosis before the reader rests', async (t) => {
  const diagnosed = [];
  // At first there is nothing to read. After that, a diagnosis is so costly that it earns hours of rest.
  t.capture(Piscina.prototype, 'run', async ({ kind, entry, cpuSeconds }) => {
    if (kind !== 'diagnosis' || cpuSeconds === 0) return { found: {}, seconds: 0 };
    diagnosed.push(entry.name);
    return { found: { diagnosis: { basis: 'traces' } }, seconds: 600 };
  });
  const reader = new BackgroundReader();
  t.teardown(() => reader.close());
  for (const cpuSeconds of [0, 1, 2, 3]) {
    reader.update(runAfter(cpuSeconds));
    await setImmediate();
  }
  t.same(diagnosed, ['gibbs', 'sada']);
});
