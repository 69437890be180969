import type { Controls } from './controls.js';

/** The events of a handle, with the value that each passes to its listeners. */
interface RunEvents<Update> {
  /** The folder, once it exists. */
  start: string;
  /** Sent about four times per second. */
  progress: Update;
  /** Something that the user should know now, such as a batch being tried again. */
  notice: string;
}

/** A handle on work that is under way. */
export interface RunHandle<Result, Update> {
  /**
   * Rejects with `InputError` for bad data or options, and with `RunError` for a fault of the machine. A run that was
   * stopped, or whose chains failed, still resolves, so check its `status`.
   */
  readonly result: Promise<Result>;
  /** Adds a listener, and returns a function that removes it. */
  on<Name extends keyof RunEvents<Update>>(event: Name, listener: (value: RunEvents<Update>[Name]) => void): () => void;
  /** Pauses the chains. Time spent paused does not count against a time limit. */
  pause(): void;
  unpause(): void;
  /** Saves the run, which then ends with the status `interrupted`. */
  stop(): void;
}

export function createHandle<Result, Update>(
  signal: AbortSignal | undefined,
  work: (controls: Controls<Update>) => Promise<Result>,
): RunHandle<Result, Update> {
  const listeners = new Set<{ event: string; listener: (value: never) => void }>();
  const errors: unknown[] = [];
  let [paused, stopped] = [false, false];
  const emit = (name: keyof RunEvents<Update>, value: unknown): void => {
    try {
      for (const { event, listener } of listeners) if (event === name) listener(value as never);
    } catch (error) {
      // A listener's fault must not cost the draws: the run is saved first, and the error thrown after.
      errors.push(error);
      stopped = true;
    }
  };
  const controls: Controls<Update> = {
    get paused(): boolean {
      return paused;
    },
    get stopped(): boolean {
      return stopped || signal?.aborted === true;
    },
    started: (folder) => emit('start', folder),
    report: (progress) => emit('progress', progress),
    notify: (message) => emit('notice', message),
  };
  const finish = async (): Promise<Result> => {
    const result = await work(controls);
    if (errors.length > 0) throw errors[0];
    return result;
  };
  return {
    result: Promise.resolve().then(finish),
    on(event, listener): () => void {
      const entry = { event, listener };
      listeners.add(entry);
      return () => void listeners.delete(entry);
    },
    pause(): void {
      paused = true;
    },
    unpause(): void {
      paused = false;
    },
    stop(): void {
      stopped = true;
    },
  };
}
