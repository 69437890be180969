// Runs the compiled tests, or the files named, as subtests of one tap test.
// Usage: node scripts/run-tests.js [FILE...]
// The `tap` command works too, but its module loaders cost each file about a second, and these files need none.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import t from 'tap';
import Reporter from './test-reporter.js';

const TESTS = join('dist', 'test');
const TIMEOUT_SECONDS = 900;

const allFiles = () =>
  readdirSync(TESTS, { recursive: true })
    .filter((name) => name.endsWith('.test.js'))
    .map((name) => join(TESTS, name))
    .sort();

/** The file starts only when tap first reads from this. */
async function* outputOf(file) {
  const child = spawn(process.execPath, [file], {
    env: { TAP_TIMEOUT: `${TIMEOUT_SECONDS}`, ...process.env },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 1000 * TIMEOUT_SECONDS,
    killSignal: 'SIGKILL',
  });
  const [output, [code, signal]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  const explainsItself = code === 0 ? output !== '' : /^not ok /m.test(output);
  if (!explainsItself) {
    const fault = new Error(`${file} ended with ${signal ?? `exit code ${code}`} without a matching result`);
    throw Object.assign(fault, { lastOutput: output.slice(-2000) });
  }
  yield output;
}

t.register(); // So that it prints the totals and sets the exit code.
t.pipe(new Reporter()).pipe(process.stdout);
t.setTimeout(0);
t.jobs = 2;
for (const file of process.argv.length > 2 ? process.argv.slice(2) : allFiles())
  t.stdin(file, { tapStream: Readable.from(outputOf(file)), buffered: true, timeout: 0 });
