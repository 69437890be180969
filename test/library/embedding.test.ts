import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ROOT, scratch } from '../support/environment.js';

t.test('a program that uses the library loads neither Ink nor Redis code, prints nothing, and exits', async (t) => {
  const folder = scratch(t);
  const guard = join(folder, 'guard.mjs');
  writeFileSync(
    guard,
    `export async function resolve(name, context, next) {
      if (/^(ink|react|ora|commander|bullmq|ioredis|h5wasm)(\\/|$)/.test(name)) throw new Error('loaded ' + name);
      return next(name, context);
    }`,
  );
  const program = `
    import { sample, fit, readDraws, rhat } from 'sada-mcmc';
    const data = [[5, 0, 2], [1, null, 7]];
    const summary = await sample({ data, model: 'kl-nmf', rank: 1, seed: 1, out: process.argv[1] }).result;
    const { W } = await fit({ data, model: 'kl-nmf', rank: 1 }).result;
    const { chains } = await readDraws(summary.folder, 'lp__');
    const agrees = rhat(chains) === summary.samplers[0].parameters.at(-1).rhat;
    process.exitCode = agrees && W.length === 2 ? 42 : 1;`;
  const run = (source) =>
    spawnSync(
      process.execPath,
      ['--no-warnings', '--loader', guard, '--input-type=module', '-e', source, join(folder, 'run')],
      {
        cwd: ROOT,
        encoding: 'utf8',
      },
    );
  const { status, stdout, stderr } = run(program);
  t.strictSame({ status, stdout, stderr }, { status: 42, stdout: '', stderr: '' });
  t.match(run("import 'ink'").stderr, /loaded ink/, 'the guard works');
});
