// Writes the fixtures that pin a release: small folders of its format, and the names of its interface.
// Usage: npm run build:dev && node dist/test/release/freeze.js [--replace]
// --replace is for a release that is not yet published. After that, these files must never change.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fit, summarizeRun, summarizeStudy } from '../../src/index.js';
import { readManifest } from '../../src/store/manifest.js';
import { ROOT } from '../support/environment.js';
import { fingerprint } from '../support/runs.js';
import { describeInterface, JSON_COMMANDS, MORE_JSON_COMMANDS } from './describe-interface.js';
import { COUNTS, makeRuns, makeStudy } from './frozen-runs.js';
import { storedFacts } from './stored.js';

const FOLDERS = join(ROOT, 'test/fixtures/format-2');
const INTERFACE = join(ROOT, 'test/fixtures/interface-0.2.json');
const SEEDS = [1, 2, 3, 4];
/** Lists that are empty or not by chance. */
const BY_CHANCE = /\b(worst|unsampledModes)\[\]\./;

const writeJson = (path: string, value: unknown): void => writeFileSync(path, `${JSON.stringify(value, null, 1)}\n`);

async function freezeFolders(work: string): Promise<void> {
  const out = join(work, 'folders');
  mkdirSync(out);
  const runs: Record<string, unknown> = {};
  for (const name of await makeRuns(out)) {
    const folder = join(out, name);
    const { samplers } = readManifest(folder);
    const reached = samplers.flatMap(({ chains, warmup, thin }) => chains.map(({ sweep }) => (sweep - warmup) / thin));
    const resumeTo = Math.ceil(Math.max(0, ...reached)) + 10;
    runs[name] = { fingerprint: fingerprint(folder), resumeTo, facts: storedFacts(await summarizeRun(folder)) };
  }
  await makeStudy(work, join(out, 'study'));
  const study = (await summarizeStudy(join(out, 'study'))).runs.map(({ rank, status }) => ({ rank, status }));
  const saved = { data: COUNTS, model: 'nb-nmf', rank: 2, iterations: 20, restarts: 2, seed: 1, workers: 1 };
  const { start } = await fit({ ...saved, out: join(out, 'fit') }).result;
  writeJson(join(out, 'expected.json'), { runs, study, fit: { start } });
  writeFileSync(join(out, '.gitattributes'), '* -text\n');
  for (const name of readdirSync(out, { recursive: true, encoding: 'utf8' })) {
    if (name.endsWith('progress.json')) rmSync(join(out, name));
  }
  rmSync(FOLDERS, { recursive: true, force: true });
  cpSync(out, FOLDERS, { recursive: true });
}

/** A result's field is promised only if every seed gives it, since later releases may make other draws. */
async function freezeInterface(work: string): Promise<void> {
  const descriptions = [];
  for (const seed of SEEDS) {
    const lines = Object.entries({ ...JSON_COMMANDS, ...MORE_JSON_COMMANDS });
    const seeded = lines.map(([name, line]) => [name, line.replace('--seed 1', `--seed ${seed}`)]);
    descriptions.push(await describeInterface(mkdtempSync(join(work, 'seed-')), Object.fromEntries(seeded)));
  }
  const [{ exports, options, flags, results }] = descriptions;
  for (const name of Object.keys(results)) {
    const isSure = (field: string): boolean => descriptions.every((other) => other.results[name].includes(field));
    results[name] = results[name].filter((field: string) => isSure(field) && !BY_CHANCE.test(field));
  }
  writeJson(INTERFACE, { exports, options, flags, results });
}

if ((existsSync(FOLDERS) || existsSync(INTERFACE)) && !process.argv.includes('--replace')) {
  console.error('These fixtures exist. Give --replace only if their release is not yet published.');
  process.exit(2);
}
const work = mkdtempSync(join(tmpdir(), 'sada-freeze-'));
try {
  await freezeFolders(work);
  await freezeInterface(work);
} finally {
  rmSync(work, { recursive: true, force: true });
}
