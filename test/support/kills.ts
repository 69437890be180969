import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { readManifest } from '../../src/store/manifest.js';
import { sada } from './environment.js';
import { spawnSada, waitUntil } from './runs.js';

const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 };

/**
 * Starts `args`, hits it and then each resumption with the next signal after a random delay, and lets the last finish.
 * Returns how many signals found the run unfinished; throws if one was answered wrongly.
 */
export async function killAndResume(args, out, signals, random, longestDelayMs) {
  const quick = ['--json', '--workers', 2];
  let landed = 0;
  for (const [at, signal] of signals.entries()) {
    const first = [...args, '--checkpoint-every', '0.05s', '--out', out];
    const { child, output, ended } = spawnSada([...(at === 0 ? first : ['resume', out]), ...quick]);
    await waitUntil(
      () => (existsSync(join(out, 'run.json')) && /\] \d+%/.test(output.stderr)) || child.exitCode !== null,
    );
    await setTimeout(longestDelayMs * random.uniform());
    child.kill(signal);
    const { status, stderr } = await ended;
    if (![null, 0, EXIT_CODES[signal]].includes(status))
      throw new Error(`${signal} gave exit code ${status}: ${stderr}`);
    if (['running', 'interrupted'].includes(readManifest(out).status)) landed++;
  }
  const { status, stderr } = sada(['resume', out, ...quick]);
  if (status !== 0) throw new Error(`resume gave exit code ${status}: ${stderr}`);
  return landed;
}
