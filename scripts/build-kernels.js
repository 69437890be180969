// Compiles each src/**/assembly/NAME.kernel.ts to dist/src/**/NAME.wasm, through a cache keyed by the sources' content.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';

const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'];
const COMPILER = createRequire(import.meta.url)('assemblyscript/package.json').version;
const CACHE = join('node_modules', '.cache', 'kernels');

/** Decorators on functions are not TypeScript, so the sources spell them as comments that the linter can parse. */
function readSource(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/^(\s*)\/\/ @inline\s*$/gm, '$1@inline') : null;
}

function sourcesOf(path, sources = new Map()) {
  if (sources.has(path)) return sources;
  sources.set(path, readFileSync(path, 'utf8'));
  for (const [, name] of sources.get(path).matchAll(/from ['"](\.[^'"]+)['"]/g)) {
    sourcesOf(join(dirname(path), `${name}.ts`), sources);
  }
  return sources;
}

async function compile(entry, target) {
  const { default: asc } = await import('assemblyscript/asc');
  const partial = `${target}.${process.pid}.wasm`;
  const { error, stderr } = await asc.main([entry, '--outFile', partial, ...FLAGS], {
    readFile: readSource,
    writeFile: (name, bytes) => writeFileSync(name, bytes),
  });
  process.stderr.write(stderr.toString());
  if (error) process.exit(1);
  renameSync(partial, target);
}

mkdirSync(CACHE, { recursive: true });
for (const name of readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.kernel.ts'))) {
  const entry = join('src', name);
  const key = JSON.stringify([COMPILER, FLAGS, ...sourcesOf(entry)]);
  const cached = join(CACHE, `${createHash('sha256').update(key).digest('hex')}.wasm`);
  if (!existsSync(cached)) await compile(entry, cached);
  const target = join('dist', dirname(dirname(entry)), `${basename(entry, '.kernel.ts')}.wasm`);
  mkdirSync(dirname(target), { recursive: true });
  copyFileSync(cached, target);
}
