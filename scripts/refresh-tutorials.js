// Runs the tutorials and the README's commands, checks what they claim, and rewrites the output that they show.
// Usage: npm run build:dev && node scripts/refresh-tutorials.js [--seed N] [PAGE...]
// With --seed it only checks, with that seed in place of the pages' own.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CLI, ROOT } from '../dist/test/support/environment.js';
import { failedClaims, runSteps, stepsOf, TUTORIALS, withOutputs } from '../dist/test/support/tutorials.js';

const { values, positionals } = parseArgs({ options: { seed: { type: 'string' } }, allowPositionals: true });
const seed = values.seed && Number(values.seed);

for (const name of positionals.length > 0 ? positionals : ['README.md', ...TUTORIALS]) {
  const [path, cwd, began] = [join(ROOT, name), mkdtempSync(join(tmpdir(), 'sada-tutorial-')), Date.now()];
  const page = readFileSync(path, 'utf8');
  const steps = stepsOf(page);
  try {
    const outputs = runSteps(steps, { cwd, cli: CLI, seed });
    if (!seed) writeFileSync(path, withOutputs(page, outputs));
    console.log(`${name}: ran in ${Math.round((Date.now() - began) / 1000)} s`);
    for (const [at, step] of steps.entries()) {
      const failed = failedClaims(step, outputs[at]);
      if (failed.length === 0) continue;
      console.log(`${step.commands.at(-1)}\n${outputs[at]}does not match ${failed.join(', ')}`);
      process.exitCode = 1;
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
