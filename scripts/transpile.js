// Compiles the source, tests and benchmarks into dist/ without checking types, in a fraction of the time of tsc.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const entryPoints = ['src', 'cli', 'test', 'bench']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => /(?<!\.d)\.tsx?$/.test(path) && !/[\\/]assembly[\\/]/.test(path));

await build({
  entryPoints,
  outdir: 'dist',
  outbase: '.',
  platform: 'node',
  target: 'node20',
  jsx: 'automatic',
  logLevel: 'warning',
});
