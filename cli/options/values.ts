// Parsers of option values, for commander.
import { InvalidArgumentError } from 'commander';
import type { Prior } from '../../src/chain/model.js';
import { parseBytes, parseDuration } from '../../src/data/units.js';

export function finiteNumber(text: string): number {
  const value = text.trim() === '' ? Number.NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a number.');
  return value;
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = finiteNumber(text);
    if (!Number.isSafeInteger(value) || value < least) {
      throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
    }
    return value;
  };
}

/** Comma-separated, and added to those of an earlier use of the flag. */
export function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())].filter((item) => item !== '');
}

export function priorEntries(text: string, earlier: Prior = {}): Prior {
  const entries = list(text).map((entry) => {
    const [key, value, ...rest] = entry.split('=');
    if (value === undefined || rest.length > 0) throw new InvalidArgumentError('Write KEY=VALUE, such as w.shape=2.');
    return [key.trim(), finiteNumber(value)];
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}

export function duration(text: string): number {
  const seconds = parseDuration(text);
  if (seconds === undefined) throw new InvalidArgumentError('Give a time such as 90s, 45m, 8h or 1h30m.');
  return seconds;
}

export function byteCount(text: string): number {
  const bytes = parseBytes(text);
  if (bytes === undefined) throw new InvalidArgumentError('Give a size such as 500MB or 20GB.');
  return bytes;
}

export function numberAbove(bound: number): (text: string) => number {
  return (text) => {
    if (finiteNumber(text) <= bound) throw new InvalidArgumentError(`Give a number above ${bound}.`);
    return Number(text);
  };
}
