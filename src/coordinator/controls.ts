import type { Progress } from '../store/progress.js';

/** What passes between a running job and whoever holds its handle. */
export interface Controls<Update = Progress> {
  readonly paused: boolean;
  readonly stopped: boolean;
  /** The folder exists and can be read. */
  started(folder: string): void;
  report(progress: Update): void;
  notify(message: string): void;
}
