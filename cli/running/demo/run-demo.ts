import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { compare, type Run, sample } from '../../../src/coordinator/api.js';
import { shellWords } from '../../../src/data/text.js';
import type { StoredRunSummary } from '../../../src/diagnostics/summary-types.js';
import { simulate } from '../../../src/models/simulate.js';
import { type WorkFlags, workerOptionsOf } from '../../options/run.js';
import { wrap } from '../../print/layout.js';
import { printJson, printSummary } from '../../print/result.js';
import { shortPath } from '../../print/short-path.js';
import { isInteractive, tell } from '../../wait.js';
import { awaitRun } from '../run-command.js';
import { pairingLines, twoLabs } from './two-labs.js';

export type DemoFlags = WorkFlags & { seed?: number; out?: string };

const COMPARISON_SECONDS = 20;
/** The dashboard covers the screen, so an introduction needs some time to be read. */
const READING_MS = 4000;

const COMPARISON = `Part 1 of 2: Gibbs against SADA, with equal CPU time, on a sparse regression as in Févotte, Cappé and Cemgil
(2011): 60 rows, 120 predictors and little noise. Watch whether each sampler's four chains come together.`;
const MODES = `Part 2 of 2: a posterior with several modes. Two labs counted different genes of the same two programs, and
share only one small sample, so their halves can be paired in two ways. The auto sampler finds both, and weighs them.`;

const say = (text: string): void => tell(...wrap(text.replaceAll('\n', ' '), process.stderr.columns || 100));

async function showPart(introduction: string, start: () => Run, flags: DemoFlags): Promise<StoredRunSummary> {
  say(introduction);
  if (flags.dashboard && isInteractive()) await setTimeout(READING_MS);
  const summary = await awaitRun(start(), flags);
  if (!flags.json) printSummary(summary, flags);
  tell('');
  return summary;
}

/** Two runs. The comparison is the run in `--out` and the object of `--json`, and the second run is inside each. */
export async function runDemo(flags: DemoFlags): Promise<void> {
  const common = { ...workerOptionsOf(flags), seed: flags.seed };
  const { dataset, options } = await simulate({ model: 'regression', rows: 60, columns: 120, seed: 1 });
  const length = { warmup: 500, thin: 5, maxSeconds: COMPARISON_SECONDS };
  const first = await showPart(
    COMPARISON,
    () => compare({ model: 'regression', data: dataset, ...options, ...common, ...length, out: flags.out }),
    flags,
  );
  if (process.exitCode) return flags.json ? printJson(first) : undefined;

  const out = join(first.folder as string, 'part-2');
  const second = await showPart(
    MODES,
    () => sample({ model: 'kl-nmf', data: twoLabs(), rank: 2, draws: 2000, ...common, out }),
    flags,
  );
  if (flags.json) return printJson({ ...first, part2: second });
  if (process.exitCode) return;
  console.log(pairingLines(second.samplers[0], process.stdout.columns || 100).join('\n'));
  tell(
    '',
    `To look at the modes (key 4): ${shellWords(['sada', 'watch', shortPath(out)])}`,
    'For the tutorials and their data: sada examples',
  );
}
