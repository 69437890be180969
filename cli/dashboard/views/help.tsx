import type { ReactNode } from 'react';
import { bold, dim, type Line, type Size, toned } from '../drawing/text.js';
import { Lines } from '../parts/lines.js';

const KEYS = [
  ['← → tab 1-6', 'change view'],
  ['↑ ↓ j k', 'scroll; also page up, page down, home and end'],
  ['s', 'next sampler'],
  ['z  x', 'zoom out to the whole descent of the fit; sweeps or CPU time'],
  ['enter  esc', 'in a study: open the chosen run; back to the grid'],
];
const OWN_KEYS = [
  ['p  space', 'pause, or go on'],
  ['q  Ctrl-C', 'stop and save; `sada resume` goes on from there'],
];
const WATCH_KEYS = [['q  Ctrl-C', 'leave; the run is left alone']];

const STATES = [
  ['green', '✓ mixing', 'the chains agree, as far as the live figures can tell'],
  ['yellow', '~ slow', 'they overlap, but need more draws (R-hat up to 1.3)'],
  ['yellow', '~ drifting', 'the log density is still rising or falling'],
  ['red', '✗ stuck', 'they disagree, and move too slowly to meet'],
  ['red', '✗ split', 'they have settled in separate modes, lettered from the best found'],
  ['red', '✗ frozen', 'a chain has stopped moving'],
  ['cyan', '· level', 'in warm-up, log density and fit agree; if not, ~ apart'],
] as const;

export function Help({ own, width, height }: Size & { own: boolean }): ReactNode {
  const lines: Line[] = [
    ...[...KEYS, ...(own ? OWN_KEYS : WATCH_KEYS)].map(([keys, action]) => [bold(`  ${keys.padEnd(13)}`), action]),
    [],
    ...STATES.map(([tone, state, meaning]) => [toned(tone, `  ${state.padEnd(13)}`), meaning]),
    [],
    [dim('  Live figures use a bounded set of draws and quantities; ≥ marks an ESS that')],
    [dim('  this holds down. The verdict of `sada summary` uses them all.')],
  ];
  return <Lines lines={lines} width={width} height={height} />;
}
