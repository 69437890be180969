import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatEss, formatRhat } from '../../src/diagnostics/verdict/phrases.js';
import { InputError } from '../../src/errors.js';
import { ROOT } from '../../test/support/environment.js';
import { agreementOf } from '../ladder/agreement.js';
import { type Measured, measureSample } from '../ladder/command.js';
import { ROWS } from '../ladder/rows.js';
import { geometricMean } from '../support/measure.js';
import { cacheFolder, findData } from '../support/paths.js';
import { RELEASE, releaseFolder } from '../support/release.js';
import { type Cell, printTable } from '../support/table.js';

const WORKERS = 2;
const OPTIONS = {
  seeds: { type: 'string', default: '1' },
  'max-time': { type: 'string', default: '5m' },
  'release-time': { type: 'string' },
  'release-seed': { type: 'string' },
  'no-release': { type: 'boolean' },
  'release-only': { type: 'boolean' },
  means: { type: 'boolean' },
  fresh: { type: 'boolean' },
} as const;

const sampleArguments = (path: string, name: string, seed: string, limit: string): string[] => [
  path,
  ...ROWS[name].flags,
  ...['--max-time', limit, '--workers', `${WORKERS}`, '--seed', seed],
];

/** The release never changes and its runs are long, so each is kept until `--fresh` asks for it again. */
async function measureRelease(key: string[], args: string[], fresh = false): Promise<Measured> {
  const path = join(cacheFolder(), `ladder-${RELEASE}-${key.join('-')}.json`);
  if (fresh || !existsSync(path)) writeFileSync(path, JSON.stringify(await measureSample(releaseFolder(), args)));
  return JSON.parse(readFileSync(path, 'utf8'));
}

function resultOf({ summary }: Measured): string {
  const [{ converged, modes, maxRhat, minEssBulk, minEssTail }] = summary.samplers;
  const figures = `R-hat ${formatRhat(maxRhat)}, ESS ${formatEss(Math.min(minEssBulk ?? 0, minEssTail ?? 0))}`;
  return `${converged ? 'converged' : 'not converged'}: ${modes.length > 1 ? `${modes.length} modes, ` : ''}${figures}`;
}

function figuresOf(measured: Measured): Cell[] {
  const { summary, wallSeconds, cpuSeconds, peakBytes, folderBytes, weighingSeconds = 0 } = measured;
  const [{ cpuSeconds: inChains = 0, sweeps = 0, chains }] = summary.samplers;
  const shares = [WORKERS * wallSeconds, cpuSeconds].map((whole) => (100 * (inChains ?? 0)) / whole);
  const sizes = [peakBytes / 1e6, folderBytes / 1e6];
  return [
    resultOf(measured),
    `${chains} × ${Math.round((sweeps ?? 0) / chains)}`,
    wallSeconds,
    cpuSeconds,
    ...shares,
    (100 * weighingSeconds) / cpuSeconds,
    ...sizes,
  ];
}

/**
 * Default runs to convergence on real data, beside the last release:
 * `ladder [ROW...] [--seeds 1,2,3] [--max-time 5m] [--release-time 30m] [--release-seed 1]
 * [--no-release | --release-only] [--means] [--fresh]`.
 * The posterior means are compared too. Where a default prior has changed, that needs `--means`, which uses the release's.
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const unknown = positionals.find((name) => !Object.hasOwn(ROWS, name));
  if (unknown) throw new InputError(`The ladder has no row "${unknown}". It has: ${Object.keys(ROWS).join(', ')}.`);
  const [limit, releaseLimit] = [values['max-time'], values['release-time'] ?? values['max-time']];
  const [runs, agreements, speedups]: [Cell[][], Cell[][], number[]] = [[], [], []];
  const add = (name: string, seed: string, build: string, measured: Measured): void => {
    runs.push([name, seed, build, ...figuresOf(measured)]);
    console.error(`${name}, seed ${seed}, ${build}: ${resultOf(measured)}, ${measured.wallSeconds.toFixed(0)} s`);
  };

  for (const name of positionals.length > 0 ? positionals : Object.keys(ROWS)) {
    const path = findData(ROWS[name].file);
    if (!path) continue;
    for (const seed of values.seeds.split(',')) {
      const until = (time: string, own: string): string[] => [
        ...sampleArguments(path, name, own, time),
        '--until-converged',
      ];
      const releaseSeed = values['release-seed'] ?? seed;
      const then =
        !values['no-release'] &&
        (await measureRelease([name, releaseSeed, releaseLimit], until(releaseLimit, releaseSeed), values.fresh));
      if (then) add(name, releaseSeed, RELEASE, then);
      if (values['release-only']) continue;
      const prior = values.means && ROWS[name].releasePrior;
      const now = await measureSample(ROOT, [...until(limit, seed), ...(prior ? ['--prior', prior] : [])]);
      add(name, seed, 'now', now);
      if (then && now.summary.status === 'converged') speedups.push(then.wallSeconds / now.wallSeconds);
      if (!then || (ROWS[name].releasePrior && !values.means)) continue;
      const [ours, theirs] = [now, then].map(({ summary }) => summary.samplers[0].parameters);
      const { compared, rootMeanSquare, shareBeyond3, worst } = agreementOf(ours, theirs);
      agreements.push([name, seed, `${compared}`, rootMeanSquare, 100 * shareBeyond3, worst.errors, worst.name]);
    }
  }

  const costs = [
    'Wall s',
    'CPU s',
    'In chains, % of both cores',
    '% of CPU',
    'Weighing, % of CPU',
    'Peak MB',
    'Folder MB',
  ];
  printTable(['Data', 'Seed', 'Build', 'Result', 'Chains × sweeps', ...costs], runs);
  if (speedups.length > 0) {
    const sooner = `${geometricMean(speedups).toFixed(1)} times sooner than the release in the geometric mean`;
    console.log(`The ${speedups.length} runs that converged did so ${sooner}; its limit counts where it did not.\n`);
  }
  if (agreements.length === 0) return;
  printTable(['Data', 'Seed', 'Means', 'Difference in errors, RMS', 'Beyond 3, %', 'Largest', 'Of'], agreements);
}
