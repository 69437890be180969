import { counted, formatCount, formatNumber } from '../../src/data/text.js';
import { mixingRhat } from '../../src/monitor/diagnose.js';
import type { Diagnosis, Mixing } from '../../src/monitor/snapshot.js';
import { dim, type Span, seriesTone, type Tone, toned } from './drawing/text.js';

const MIXING: Record<Mixing, [Tone, string]> = {
  mixing: ['green', '✓ mixing'],
  slow: ['yellow', '~ slow'],
  stuck: ['red', '✗ stuck'],
  modes: ['red', '✗ split'],
  frozen: ['red', '✗ frozen'],
  drifting: ['yellow', '~ drifting'],
  level: ['cyan', '· level'],
  apart: ['yellow', '~ apart'],
  undefined: ['red', '? undefined'],
};

export function mixingWord(diagnosis: Diagnosis | undefined): Span {
  return diagnosis ? toned(...MIXING[diagnosis.mixing]) : dim('· too early');
}

export function formatRhat(rhat: number | null): string {
  return rhat !== null && rhat < 10 ? rhat.toFixed(2) : formatNumber(rhat, 2);
}

export function rhatFigure(rhat: number, { sweeps }: Diagnosis): Span {
  return toned(rhat <= mixingRhat(sweeps.length) ? 'green' : rhat <= 1.3 ? 'yellow' : 'red', formatRhat(rhat));
}

export const formatEss = (ess: number): string => (Number.isFinite(ess) ? formatCount(ess) : '-');

/** Modes are lettered from the best found, so that they cannot be taken for chains. Past Z they are numbered. */
export const modeLetter = (mode: number): string => (mode <= 26 ? String.fromCharCode(64 + mode) : String(mode));
export const modeTone = (mode: number): Tone => seriesTone(mode - 1);
export const modeMark = (mode: number): Span => toned(modeTone(mode), modeLetter(mode));

/** Increasing numbers, such as "1-3 7". */
export function formatRanges(numbers: number[]): string {
  const starts = numbers.filter((number, at) => numbers[at - 1] !== number - 1);
  const ends = numbers.filter((number, at) => numbers[at + 1] !== number + 1);
  return starts.map((start, at) => (start === ends[at] ? start : `${start}-${ends[at]}`)).join(' ');
}

/** What the live figures rest on. */
export function describeBasis({ basis, sweeps, allDraws, parameters, allQuantities }: Diagnosis): string {
  const reach = `to sweep ${formatCount(sweeps.at(-1) ?? 0)}`;
  if (basis === 'traces') return `log density and fit only, ${reach}`;
  const part = (used: number, all: number): string => `${used < all ? `${formatCount(used)} of` : 'all'}`;
  const quantities = `${part(parameters.length, allQuantities)} ${formatCount(allQuantities)} quantities`;
  return `${quantities}, ${part(sweeps.length, allDraws)} ${counted(allDraws, 'draw')} a chain`;
}
