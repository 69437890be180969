import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { formatBytes } from '../src/data/text.js';
import { InputError, RunError } from '../src/errors.js';
import { VERSION } from '../src/version.js';

const DEFAULT_SUITES = ['is-sweep', 'workers'];
const SUITES = new URL('./suites/', import.meta.url);

function chooseSuites(name: string | undefined, args: string[]): string[] {
  const known = readdirSync(SUITES)
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length))
    .sort();
  if (name === undefined) return DEFAULT_SUITES;
  if (name === 'all' && args.length === 0) return known;
  if (known.includes(name)) return [name];
  throw new InputError(`Usage: npm run bench -- [all | SUITE [options]]\nSuites: ${known.join(', ')}`);
}

function describeMachine(): string {
  const hardware = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${formatBytes(totalmem())}`;
  const software = `sada ${VERSION}, Node ${process.versions.node}, ${process.platform} ${process.arch}`;
  return `${hardware}; load ${loadavg()[0].toFixed(1)}\n${software}`;
}

try {
  const [name, ...args] = process.argv.slice(2);
  const suites = chooseSuites(name, args);
  console.log(describeMachine());
  for (const suite of suites) {
    console.log(`\n## ${suite}\n`);
    const { run } = await import(new URL(`${suite}.js`, SUITES).href);
    await run(args);
  }
} catch (error) {
  if (!(error instanceof InputError || error instanceof RunError)) throw error;
  console.error(error.message);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
