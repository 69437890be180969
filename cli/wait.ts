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
