import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { layoutSize } from '../../src/data/layout.js';
import { StoredRun } from '../../src/store/stored-run.js';
import { CLI } from './environment.js';

export const TOY_MODEL = fileURLToPath(new URL('./toy-model.js', import.meta.url));

/** Options for a run of the toy model. */
export const toy = (options = {}) => ({ model: TOY_MODEL, data: [[1]], seed: 1, workers: 2, ...options });

/** A digest of every bit of every draw of a run, with their count. */
export function fingerprint(folder) {
  const run = new StoredRun(folder);
  const parts = run.manifest.samplers.map(({ name }) => {
    const [source, hash] = [run.draws(name), createHash('sha256')];
    const everything = { start: 0, end: layoutSize(source.layout) };
    for (let chain = 0; chain < source.chains; chain++) {
      hash.update(source.read(chain, { start: 0, end: source.draws }, everything));
    }
    return `${name}: ${source.chains} × ${source.draws} ${hash.digest('hex').slice(0, 20)}`;
  });
  return parts.join('; ');
}

/** Starts the command. `ended` gives its exit code or signal, and its output. */
export function spawnSada(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args.map(String)], { ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));
  return { child, output, ended };
}

/** Polls until `holds` gives something true; a throw counts as "not yet". */
export async function waitUntil(holds, seconds = 120) {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; ) {
    const value = await Promise.resolve()
      .then(holds)
      .catch(() => false);
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`Gave up waiting for: ${holds}`);
}
