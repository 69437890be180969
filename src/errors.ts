/** Bad data, options or usage. The message names the cause and the remedy; the command prints it and exits 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A run could not continue for a reason other than its input, such as a full disk. The command exits 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
