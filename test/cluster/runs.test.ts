import { join } from 'node:path';
import t from 'tap';
import { compare, readDataset, resume, sample, simulate } from '../../src/index.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { inFullUnless, needsProgram, scratch, sized } from '../support/environment.js';
import { startProxy } from '../support/proxy.js';
import { serveHere, startRedis } from '../support/redis.js';
import { fingerprint, waitUntil } from '../support/runs.js';
import { WAITING_MODEL, writePowers } from './lab.js';

const skip = needsProgram('redis-server');

async function setUp(t) {
  const [root, redis, workers] = [scratch(t), await startRedis(), []];
  const stopWorkers = () => Promise.all(workers.map(({ stop }) => stop()));
  t.teardown(() => stopWorkers().then(redis.stop));
  const addWorker = async (name, url = redis.url) =>
    workers[workers.push(await serveHere({ redis: url, name, models: [WAITING_MODEL] })) - 1];
  return { root, redis, addWorker, stopWorkers };
}

/** Options for Gibbs chains whose states are large beside their draws. Threads started from now on wait in each sweep. */
async function largeStates(root, side) {
  process.env.SADA_TEST_WAIT_MS = '50';
  writePowers(join(root, 'data.csv'), side);
  const data = await readDataset(join(root, 'data.csv'), 'power');
  return { model: WAITING_MODEL, data, rank: 4, sampler: 'gibbs', warmup: 0, thin: 10, seed: 3, workers: 1 };
}

async function localDraws(options, out) {
  delete process.env.SADA_TEST_WAIT_MS;
  return fingerprint((await sample({ ...options, out }).result).folder);
}

t.test('every model gives the draws of a local run, in runs that share the workers', { skip }, async (t) => {
  const { root, redis, addWorker, stopWorkers } = await setUp(t);
  const runs = ['regression', 'kl-nmf', ...sized([], ['is-nmf', 'euc-nmf'])].map(async (model) => {
    const shape = model === 'regression' ? {} : { rank: 2, missing: 0.1 };
    const { dataset } = await simulate({ model, rows: 9, columns: 11, ...shape, seed: 1 });
    const options = {
      model,
      data: dataset,
      rank: shape.rank,
      samplers: ['gibbs', 'sada', 'auto'],
      chains: 2,
      warmup: 50,
      draws: 50,
      seed: 2,
      workers: 1,
    };
    const local = await compare({ ...options, out: join(root, `${model}-local`) }).result;
    return { local, remote: compare({ ...options, redis: redis.url, out: join(root, model) }) };
  });
  const started = await Promise.all(runs);

  await Promise.all([addWorker('one'), addWorker('two')]);
  for (const { local, remote } of started)
    t.equal(fingerprint((await remote.result).folder), fingerprint(local.folder));
  const keys = () => redis.ask((client) => client.keys('*'));
  t.strictSame(
    (await keys()).filter((key) => !key.startsWith('sada:workers')),
    [],
    'the runs leave no key',
  );
  await stopWorkers();
  t.strictSame(await keys(), [], 'nor do the workers');
});

t.test('a state travels for a checkpoint or a move, and the data once', inFullUnless(skip), async (t) => {
  const { root, redis, addWorker } = await setUp(t);
  const options = { ...(await largeStates(root, 150)), chains: 2 };
  const first = await addWorker('first');
  const received = async () =>
    Number(/total_net_input_bytes:(\d+)/.exec(await redis.ask((client) => client.info('stats')))[1]);
  const [out, dataBytes] = [join(root, 'cluster'), 8 * 150 ** 2];
  await sample({ ...options, draws: 5, checkpointSeconds: 600, redis: redis.url, out }).result;
  const { stateBytes } = new StoredRun(out).sampler('gibbs');
  const afterRun = await received();
  t.equal(Math.round((afterRun - dataBytes) / stateBytes), 2, 'six batches, and one checkpoint of each chain');

  await sample({ ...options, rank: 1, sampler: 'sada', draws: 1, redis: redis.url, out: join(root, 'other') }).result;
  // Heartbeats and draws add to the count with time, and sending the data would alone reach the bound.
  const more = (await received()) - afterRun;
  t.ok(more < dataBytes, `another run on the same data does not send it: ${more} bytes`);

  const [run, notices] = [resume(out, { draws: 1000, redis: redis.url, workers: 1 }), []];
  let hosts = [];
  run.on('progress', (progress) => ({ hosts } = progress));
  run.on('notice', (notice) => notices.push(notice));
  await waitUntil(() => hosts[0].chains.length === 2 && hosts[0].sweeps > 0);
  await addWorker('second');
  t.ok(
    await waitUntil(() => hosts.length === 2 && hosts.every(({ chains, sweeps }) => chains.length === 1 && sweeps > 0)),
    'a worker that joins gets a chain',
  );
  await first.stop();
  await waitUntil(() => hosts.length === 1 && hosts[0].chains.length === 2);
  run.stop();
  await run.result;
  t.strictSame(
    [notices, first.log.at(-1)],
    [['The worker first has left.'], 'Draining.'],
    'one that leaves hands its chain back',
  );
  const stored = new StoredRun(out);
  const sweeps = stored.sampler('gibbs').chains.map(({ sweep }) => sweep);
  t.strictSame(
    stored.chainFiles('gibbs').map((files) => files.readCheckpoint().sweep),
    sweeps,
    'stopping saves the last states',
  );

  const draws = Math.ceil(Math.max(...sweeps) / 10) + 1;
  const local = await localDraws({ ...options, draws }, join(root, 'local'));
  await resume(out, { draws, workers: 1 }).result;
  t.equal(fingerprint(out), local, 'resumed on threads');
});

t.test(
  'on a slow link, a state that takes longer than the patience with a worker loses nobody',
  inFullUnless(skip),
  async (t) => {
    const { root, redis, addWorker } = await setUp(t);
    const options = { ...(await largeStates(root, 150)), chains: 1, draws: 2 };
    // The state has 720 kB, and so takes 14 seconds.
    const link = await startProxy(redis.port, { bytesPerSecond: 50_000, delayMs: 10 });
    t.teardown(link.close);
    const worker = await addWorker('far', link.url);
    const [run, notices] = [sample({ ...options, redis: redis.url, out: join(root, 'cluster') }), []];
    run.on('notice', (notice) => notices.push(notice));
    const { folder } = await run.result;
    await worker.stop();
    // Over this link the worker may join after the run has begun to wait for one.
    t.strictSame(
      notices.filter((notice) => !notice.startsWith('Waiting for a worker')),
      [],
    );
    t.equal(new StoredRun(folder).chainFiles('gibbs')[0].readCheckpoint().sweep, 20);
  },
);
