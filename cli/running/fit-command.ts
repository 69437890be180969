import { constants } from 'node:os';
import { counted, formatDuration } from '../../src/data/text.js';
import { messageOf, RunError } from '../../src/errors.js';
import { fit } from '../../src/fit/fit.js';
import type { FitOptions, FitProgress } from '../../src/fit/options.js';
import { readFitStart } from '../../src/fit/saved-fit.js';
import { loadInput, type ModelFlags } from '../options/model.js';
import type { OutputFlags } from '../options/run.js';
import { renderFit } from '../print/fit.js';
import { printJson } from '../print/result.js';
import { isInteractive, tell } from '../wait.js';
import { thinningClock } from './plain-lines.js';
import { defaultFolder } from './run-command.js';

type PassedOn = 'rank' | 'method' | 'map' | 'beta' | 'restarts' | 'iterations' | 'tolerance' | 'criterion' | 'folds';

export interface FitFlags extends ModelFlags, OutputFlags, Pick<FitOptions, PassedOn | 'seed' | 'workers' | 'out'> {
  optimizePrior: boolean;
  init?: string;
}

const CLEAR_LINE = '\r\x1b[K';

/** One line that is redrawn in a terminal, and ever rarer plain lines in a log. The notes come with the first. */
function progressDisplay(notes: string[]): { show(progress: FitProgress): void; close(): void } {
  const began = performance.now();
  const isDue = thinningClock();
  let opened = false;
  return {
    show({ finished, total, iterations }) {
      const elapsed = formatDuration((performance.now() - began) / 1000);
      const line = `[${elapsed}] ${finished} of ${counted(total, 'run')} done, ${counted(iterations, 'iteration')}`;
      if (!opened) tell(...notes);
      if (isInteractive()) process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
      else if (isDue() && opened) tell(line);
      opened = true;
    },
    close: () => void (isInteractive() && process.stderr.write(CLEAR_LINE)),
  };
}

export async function runFitCommand(file: string, flags: FitFlags): Promise<void> {
  const { model, dataset, options } = await loadInput(file, flags);
  const { rank, method, map, beta, restarts, iterations, tolerance, criterion, folds, seed, workers } = flags;
  const start = flags.init === undefined ? undefined : await readFitStart(flags.init, dataset);
  const out = flags.out ?? (flags.json ? undefined : defaultFolder(file));
  const stopper = new AbortController();
  // Each handler runs once, so a second signal ends the process at once.
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      stopper.abort();
    });
  }
  const display = progressDisplay(dataset.notes);
  try {
    const fitting = fit({
      ...{ model, data: dataset, ...options, rank, method, map, beta, criterion, folds },
      ...{ restarts, start, iterations, tolerance, seed, workers, out },
      optimizePrior: flags.optimizePrior ? undefined : false,
      signal: stopper.signal,
    });
    fitting.on('progress', display.show);
    const result = await fitting.result.finally(display.close);
    tell(...result.notes.slice(dataset.notes.length));
    if (flags.json) printJson(result);
    else process.stdout.write(renderFit(result, { width: process.stdout.columns || 100, all: flags.all, out }));
    tell(...result.warnings.map((warning) => `warning: ${warning}`));
  } catch (error) {
    if (!(stopper.signal.aborted && error instanceof RunError)) throw error;
    tell(`sada: ${messageOf(error)}`);
  }
}
