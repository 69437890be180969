import type { Command } from 'commander';
import { tell } from '../wait.js';
import { workersOption } from './run.js';
import { wholeNumber } from './values.js';

/** What the commands that use a run's draws share. */
export function addPosteriorOptions(
  command: Command,
  defaults = { sampler: 'the best one', mode: 'the average over weighed modes, or else the first' },
): Command {
  return command
    .option('--sampler <name>', `which sampler of a comparison to use (default: ${defaults.sampler})`)
    .option('--mode <n>', `use only this mode (default: ${defaults.mode})`, wholeNumber(1))
    .addOption(workersOption())
    .option('--json', 'print the result as one JSON object');
}

export function tellCaveats({ notes, warnings }: { notes: string[]; warnings: string[] }): void {
  tell(...notes, ...warnings.map((warning) => `warning: ${warning}`));
}
