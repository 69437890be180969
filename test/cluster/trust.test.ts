import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import t from 'tap';
import { PROTOCOL } from '../../src/coordinator/cluster/messages.js';
import { connect } from '../../src/coordinator/cluster/redis/connection.js';
import { QUEUE_OPTIONS } from '../../src/coordinator/cluster/redis/keys.js';
import { COMMANDS_NEEDED } from '../../src/coordinator/cluster/redis/permissions.js';
import { takeReplies } from '../../src/coordinator/cluster/redis/replies.js';
import { heartbeat } from '../../src/coordinator/cluster/redis/roster.js';
import { sample } from '../../src/index.js';
import { VERSION } from '../../src/version.js';
import { inFullUnless, needsProgram, ROOT, sada, scratch } from '../support/environment.js';
import { freePort, serveHere, startRedis, startWorker } from '../support/redis.js';
import { spawnSada, toy, waitUntil } from '../support/runs.js';
import { FAULTS } from './faults.js';

const root = scratch(t);
const data = join(root, 'counts.csv');
writeFileSync(data, '5,0,2\n1,3,7\n');
const run = (out, ...more) => [
  'sample',
  data,
  '--model',
  'kl-nmf',
  '--rank',
  1,
  '--draws',
  20,
  '--out',
  join(root, out),
  ...more,
];
const counts = (options) => ({
  model: 'kl-nmf',
  data: [
    [5, 0],
    [1, 3],
  ],
  rank: 1,
  sampler: 'sada',
  workers: 1,
  ...options,
});
const skip = needsProgram('redis-server');

t.test(
  'a password and TLS work, and the password is never shown or stored',
  inFullUnless(skip || needsProgram('openssl')),
  async (t) => {
    const [key, certificate, password] = [join(root, 'key.pem'), join(root, 'certificate.pem'), 'hunter2@x'];
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', certificate, ...subject],
      { stdio: 'ignore' },
    );
    const tls = ['--tls-cert-file', certificate, '--tls-key-file', key, '--tls-auth-clients', 'no'];
    const redis = await startRedis((port) => ['--port', 0, '--tls-port', port, ...tls, '--requirepass', password]);
    t.teardown(redis.stop);
    const url = `rediss://:${encodeURIComponent(password)}@127.0.0.1:${redis.port}`;
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: certificate };

    const byFlag = spawnSada(run('flag', '--redis', url), { env });
    await waitUntil(() =>
      /Waiting for a worker.*sada worker --redis rediss:\/\/127.0.0.1:\d+/.test(byFlag.output.stderr),
    );
    const worker = await startWorker([], { env: { ...env, SADA_REDIS_URL: url } });
    t.teardown(() => worker.child.kill('SIGKILL'));
    const ends = await Promise.all([
      byFlag.ended,
      spawnSada(run('variable', '--redis'), { env: { ...env, SADA_REDIS_URL: url } }).ended,
      spawnSada(run('wrong', `--redis=${url.replace('hunter2', 'hunter22')}`), { env }).ended,
      spawnSada(run('untrusted', '--redis', url)).ended,
      spawnSada(run('typo', `--redsi=${url}`)).ended,
      spawnSada(run('unescaped', '--redis', `redis://:hunter2#x@127.0.0.1:${redis.port}`)).ended,
    ]);
    t.strictSame(
      ends.map(({ status }) => status),
      [0, 0, 1, 1, 2, 2],
    );
    t.match(ends[2].stderr, /Cannot use Redis at rediss:\/\/127.0.0.1:\d+: WRONGPASS/);
    t.match(ends[3].stderr, /self.signed certificate/);
    t.equal(sada(['report', join(root, 'flag'), '--out', join(root, 'flag/report.html')]).status, 0);
    const files = readdirSync(root, { recursive: true })
      .map((name) => join(root, name))
      .filter((path) => statSync(path).isFile());
    const seen = [...ends, worker.output].map(({ stdout, stderr }) => stdout + stderr);
    t.notOk([...seen, ...files.map((path) => readFileSync(path, 'latin1'))].some((text) => text.includes('hunter2')));
  },
);

t.test('with no server, nothing is started', async (t) => {
  const { status, stderr } = sada(run('absent', '--redis', `redis://127.0.0.1:${await freePort()}`));
  t.equal(status, 1);
  t.match(stderr, /^sada: Cannot use Redis at .*ECONNREFUSED.*\n$/);
  t.notOk(existsSync(join(root, 'absent')));
});

t.test('a URL means what it says, or is refused', { skip }, async (t) => {
  const redis = await startRedis();
  t.teardown(redis.stop);
  const reach = async (url) => (await connect(url)).close();
  await t.resolves(reach(` ${redis.url.toUpperCase()}/1`));
  await t.rejects(reach(`${redis.url}/99`), /Cannot use Redis.*DB index/);
  await t.rejects(reach(redis.url.replace('//', '//:100%@')), { name: 'InputError', message: /percent-encoded/ });
});

t.test(
  'a user needs the documented permissions alone, and is told of one that is missing',
  inFullUnless(skip),
  async (t) => {
    const redis = await startRedis();
    const documented = /ACL SETUSER sada on >PASSWORD ([^`]*)/.exec(
      readFileSync(join(ROOT, 'docs/cluster.md'), 'utf8'),
    )[1];
    const allow = (...rules) => redis.ask((client) => client.acl('SETUSER', 'sada', 'on', '>secret', ...rules));
    await allow(...documented.trim().split(/\s+/));
    t.strictSame(documented.match(/(?<=\+)\w+/g), COMMANDS_NEEDED);
    const url = redis.url.replace('//', '//sada:secret@');
    const worker = await serveHere({ redis: url });
    t.teardown(() => worker.stop().then(redis.stop));
    await FAULTS['queues paused']({ redis });
    t.equal((await sample(counts({ draws: 5, redis: url, out: join(root, 'restricted') })).result).status, 'complete');
    await worker.stop();
    const refusals = await redis.ask((client) => client.acl('LOG'));
    // BullMQ tries to name its connection, and does without.
    t.strictSame(
      refusals.map((entry) => entry[entry.indexOf('object') + 1]).filter((name) => !/^client/.test(name)),
      [],
    );

    await allow('-xadd', '-hget');
    await t.rejects(connect(url), /Cannot use Redis at .*: its user may not run HGET, XADD/);
    await allow('+@all', '-info', 'resetkeys', '~other:*');
    await t.rejects(connect(url), /its user may not use the keys sada:\*/);
  },
);

t.test('workers and runs that do not fit refuse each other by name', { skip }, async (t) => {
  const redis = await startRedis();
  const [link, worker] = [await connect(redis.url), await serveHere({ redis: redis.url })];
  t.teardown(() => worker.stop().then(() => Promise.all([link.close(), redis.stop()])));
  // As release 0.1.0 announces itself.
  const announce = async (kind, member) => {
    await link.control.set(`sada:${kind}:${member.id}`, JSON.stringify(member), 'EX', 10);
    await link.control.sadd(`sada:${kind}`, member.id);
  };

  const [own, notices] = [sample(toy({ redis: redis.url, out: join(root, 'own') })), []];
  own.on('notice', (notice) => notices.push(notice));
  await waitUntil(async () => {
    await announce('workers', { id: 'old', host: 'attic', version: '0.1.0' });
    await announce('workers', { id: 'next', host: 'porch', version: VERSION, protocol: 99 });
    await announce('runs', { id: 'new', host: 'annex', version: '99.0.0' });
    await announce('runs', { id: 'odd', host: 'cellar', version: VERSION, protocol: PROTOCOL, model: '../model.js' });
    return notices.length === 4 && worker.log.length === 4;
  });
  own.stop();
  t.match(await own.result, { status: 'interrupted', samplers: [{ sweeps: 0 }] });
  t.match(notices.join('\n'), /attic is refused: it runs sada 0.1.0/);
  t.match(notices.join('\n'), /porch is refused: it runs sada \S+ \(protocol 99\) and this is \S+ \(protocol \d+\)/);
  t.match(notices.join('\n'), /is refused: it lacks the model toy/);
  t.match(worker.log.join('\n'), /annex: it needs sada 99.0.0/);
  t.match(worker.log.join('\n'), /cellar: its notice is not valid/);
  t.match(worker.log.join('\n'), /its model toy was not given here with --model/);
});

t.test('a worker checks each order', { skip }, async (t) => {
  const redis = await startRedis();
  const [link, worker] = [await connect(redis.url), await serveHere({ redis: redis.url })];
  const [id] = await waitUntil(
    async () => (await link.control.scard('sada:workers')) && link.control.smembers('sada:workers'),
  );
  const queue = new Queue(id, { connection: link.control, ...QUEUE_OPTIONS });
  t.teardown(() => worker.stop().then(() => Promise.all([queue.close(), link.close(), redis.stop()])));
  const blob = { id: 'none', bytes: 1, checksum: 0 };
  const notice = {
    id: 'run',
    host: 'here',
    version: VERSION,
    protocol: PROTOCOL,
    model: 'kl-nmf',
    modelName: 'kl-nmf',
  };
  const replyTo = async (order) => {
    await heartbeat(link.control, 'runs', {
      ...notice,
      data: blob,
      settings: blob,
      seed: 1,
      adaptation: 0,
      slots: 1,
      switches: 0,
    });
    await queue.add('order', { run: 'run', id: randomUUID(), order });
    return (await waitUntil(async () => (await takeReplies(link.control, 'run', false))[0])).reply;
  };
  const [from, schedule] = [
    { sweep: 0, cpuSeconds: 0 },
    { warmup: 1, thin: 1, draws: 1 },
  ];
  const batch = { sampler: 'sada', method: 'sada', chain: 0, slot: 0, from, schedule, seconds: 1 };
  const sweep = (more) => replyTo({ kind: 'sweep', switches: 0, batch: { ...batch, ...more } });
  t.match(await sweep({ seconds: 'long' }), { reason: /the order is not valid at "batch.seconds"/ });
  t.match(await sweep({ method: 'constructor' }), { reason: /sampler that its run does not have/ });
  t.match(await sweep(), { outcome: 'missing' });
  t.match(await replyTo({ kind: 'load', slot: 1, sweep: 0, origin: blob }), {
    reason: /chain that its run does not have/,
  });
  t.match(await replyTo({ kind: 'load', slot: 0, sweep: 0, origin: blob }), { outcome: 'lacking' });
});
