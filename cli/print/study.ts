import { join } from 'node:path';
import { formatCount, formatDuration, formatNumber } from '../../src/data/text.js';
import type { StudyCell, StudyResult } from '../../src/store/study.js';
import type { StudySummary } from '../../src/study/results.js';
import type { OutputFlags } from '../options/run.js';
import { shortPath } from '../running/opening.js';
import { tell } from '../wait.js';
import { table } from './layout.js';
import { printJson } from './result.js';

type Entry<T> = [title: string, text: (value: T) => string];

const GRID: Entry<StudyCell>[] = [
  ['data', ({ data }) => data],
  ['rank', ({ rank }) => String(rank ?? '-')],
  ['prior', ({ prior }) => prior],
  ['rep', ({ replicate }) => String(replicate)],
];

const FIGURES: Entry<StudyResult>[] = [
  ['conv.', ({ converged }) => (converged ? 'yes' : 'no')],
  ['R-hat', ({ maxRhat }) => maxRhat?.toFixed(3) ?? '-'],
  ['ESS/s', ({ essPerCpuSecond }) => formatNumber(essPerCpuSecond)],
  ['CPU', ({ cpuSeconds }) => formatDuration(cpuSeconds ?? Number.NaN)],
  ['modes', ({ modeCount }) => formatCount(modeCount)],
  [
    'median fit',
    ({ medianFit, fitsBetterThan }) => `${fitsBetterThan.length > 0 ? '*' : ''}${formatNumber(medianFit, 4)}`,
  ],
  ['at best', ({ chainsAtBestFit, chains }) => `${chainsAtBestFit ?? '-'}/${chains}`],
];

export function printStudy(study: StudySummary, { json }: OutputFlags): void {
  const { runs, status } = study;
  const varying = GRID.filter(([, text]) => runs.some((run) => text(run) !== text(runs[0])));
  const rows = runs.flatMap((run) => {
    const place = [run.run, ...varying.map(([, text]) => text(run))];
    const figures = run.results.map((result) => [result.sampler, ...FIGURES.map(([, text]) => text(result))]);
    return (figures.length > 0 ? figures : [[run.status, ...FIGURES.map(() => '')]]).map((row) => [...place, ...row]);
  });
  const columns = [
    ...['run', ...varying.map(([title]) => title), 'sampler'].map((title) => ({ title, text: true })),
    ...FIGURES.map(([title]) => ({ title })),
  ];
  const folder = shortPath(study.folder);
  const lines = [
    ...table(columns, rows, process.stdout.columns || 160),
    '',
    'ESS/s: least bulk ESS a CPU second. at best: chains at the best fit found in that run.',
    '*: a clearly better final fit than another sampler of that run.',
  ];
  if (json) printJson(study);
  else process.stdout.write(`${lines.join('\n')}\n`);
  tell(
    ...runs
      .filter((run) => run.status === 'failed')
      .flatMap((run) => run.warnings.map((text) => `warning: run ${run.run}: ${text}`)),
    ['interrupted', 'failed'].includes(status)
      ? `warning: the study is unfinished. To finish it: sada resume ${folder}`
      : `The whole table is ${join(folder, 'results.csv')}. For one run: sada summary ${join(folder, 'runs', runs[0].run)}`,
  );
}
