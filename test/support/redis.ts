import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { spawnSada, waitUntil } from './runs.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A real server on a free loopback port, which keeps nothing on disk. `settings` gives its arguments from the port. */
export async function startRedis(settings = (port) => ['--port', port]) {
  const port = await freePort();
  let server: ChildProcess;
  const start = async () => {
    const args = [...settings(port), '--bind', '127.0.0.1', '--save', '', '--dir', tmpdir()];
    server = spawn('redis-server', args.map(String));
    let log = '';
    server.stdout.on('data', (text) => (log += text));
    await waitUntil(() => /Ready to accept/.test(log));
  };
  const stop = async () => {
    if (server.kill('SIGKILL')) await once(server, 'close');
  };
  await start();
  const url = `redis://127.0.0.1:${port}`;
  const ask = async (use) => {
    const client = new Redis(url);
    return Promise.resolve(use(client)).finally(() => client.disconnect());
  };
  return { port, url, start, stop, ask };
}

/** A one-thread `sada worker`, once it is serving. */
export async function startWorker(args, options = {}) {
  const worker = spawnSada(['worker', '--workers', 1, ...args], options);
  await waitUntil(() => /is serving/.test(worker.output.stderr));
  return worker;
}
