import { printable } from '../src/data/text.js';

/** Writes progress and warnings to standard error, a line each. */
export function tell(...lines: string[]): void {
  for (const line of lines) process.stderr.write(`${printable(line)}\n`);
}

/** Whether standard error can be redrawn in place. */
export function isInteractive(): boolean {
  return Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb';
}

/** Shows a spinner during a short wait, in a terminal only. */
export async function withSpinner<T>(text: string, work: () => Promise<T>): Promise<T> {
  if (!isInteractive()) return work();
  const { default: ora } = await import('ora');
  const spinner = ora({ text, stream: process.stderr, discardStdin: false }).start();
  try {
    return await work();
  } finally {
    spinner.stop();
  }
}
