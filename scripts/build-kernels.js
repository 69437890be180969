// Compiles each src/**/assembly/NAME.kernel.ts to dist/src/**/NAME.wasm.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'];

/** Decorators on functions are not TypeScript, so the sources spell them as comments that the linter can parse. */
function readSource(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/^(\s*)\/\/ @inline\s*$/gm, '$1@inline') : null;
}

function newestChange(path, seen = new Set()) {
  if (seen.has(path)) return 0;
  seen.add(path);
  const imports = [...readFileSync(path, 'utf8').matchAll(/from '(\.[^']+)'/g)];
  const changes = imports.map(([, name]) => newestChange(join(dirname(path), `${name}.ts`), seen));
  return Math.max(statSync(path).mtimeMs, ...changes);
}

async function compile(entry, target) {
  const { default: asc } = await import('assemblyscript/asc');
  mkdirSync(dirname(target), { recursive: true });
  const { error, stderr } = await asc.main([entry, '--outFile', target, ...FLAGS], {
    readFile: readSource,
    writeFile: (name, bytes) => writeFileSync(name, bytes),
  });
  process.stderr.write(stderr.toString());
  if (error) process.exitCode = 1;
}

for (const name of readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.kernel.ts'))) {
  const entry = join('src', name);
  const target = join('dist', dirname(dirname(entry)), `${basename(entry, '.kernel.ts')}.wasm`);
  if (!existsSync(target) || statSync(target).mtimeMs < newestChange(entry)) await compile(entry, target);
}
