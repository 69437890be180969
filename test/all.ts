// Runs every test file in a process of its own, without the loaders that tap would add: they double a short file's time.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { ROOT } from './support/environment.js';

/** These start first, so that the run does not end with one core idle. */
const SLOWEST = /install|examples|real-data|faults/;

const names = readdirSync(join(ROOT, 'test'), { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .sort((a, b) => Number(SLOWEST.test(b)) - Number(SLOWEST.test(a)) || a.localeCompare(b));

// Most files use two threads.
t.jobs = Math.max(2, Math.floor(availableParallelism() / 2));
for (const name of names) {
  const file = join(ROOT, 'dist/test', name.replace(/ts$/, 'js'));
  t.spawn('env', ['-u', 'NODE_OPTIONS', process.execPath, file], { timeout: 600_000 }, name);
}
