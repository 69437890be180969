import { existsSync, readdirSync, statSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import type { RunSummary } from '../../src/diagnostics/summary-types.js';
import { InputError } from '../../src/errors.js';
import { MATCH_OPTIONS } from '../../src/options/match.js';
import { flagOf } from '../options/declared.js';
import { addOutputOptions, type OutputFlags, workersOption } from '../options/run.js';
import { list } from '../options/values.js';
import { tell, withSpinner } from '../wait.js';

interface Flags extends OutputFlags {
  workers?: number;
  match?: string;
  align?: [string, string];
}

function twoNames(text: string): string[] {
  if (list(text).length !== 2) throw new InvalidArgumentError('Give two names, such as W,H.');
  return list(text);
}

/** A folder is taken for a run unless it holds CSV files in place of one. */
function meansRun(paths: string[]): boolean {
  if (paths.length > 1 || !existsSync(paths[0]) || !statSync(paths[0]).isDirectory()) return false;
  const names = readdirSync(paths[0]);
  return names.includes('run.json') || !names.some((name) => /\.csv$/i.test(name));
}

async function summarize(paths: string[], { workers, align, match }: Flags): Promise<RunSummary> {
  if (meansRun(paths)) return (await import('../../src/coordinator/api.js')).summarizeRun(paths[0], { workers, match });
  if (match !== undefined)
    throw new InputError("--match needs a run folder: another tool's draws do not label their rows.");
  return (await import('../../src/coordinator/summary/summarize-files.js')).summarizeFiles(paths, { align });
}

export function register(program: Command): void {
  const command = program
    .command('summary')
    .argument('<run-or-files...>', 'a run or study folder, Stan CSV files, or an ArviZ .nc file')
    .option('--align <W,H>', "normalize and align these two matrices in another tool's draws", twoNames)
    .addOption(flagOf(MATCH_OPTIONS.match))
    .addOption(workersOption());
  addOutputOptions(command)
    .description("print the diagnostics of a run, or of another tool's draws")
    .addHelpText('after', '\nExample:\n  sada summary signatures --json')
    .action(async (paths: string[], flags: Flags) => {
      if (paths.length === 1 && (await import('../../src/store/study.js')).isStudyFolder(paths[0])) {
        if (flags.match !== undefined) throw new InputError(`${paths[0]} is a study. Give --match one of its runs.`);
        const { summarizeStudy } = await import('../../src/study/api.js');
        const study = await withSpinner('Summarizing', () => summarizeStudy(paths[0], { workers: flags.workers }));
        return (await import('../print/study.js')).printStudy(study, flags);
      }
      const summary = await withSpinner('Summarizing', () => summarize(paths, flags));
      tell(...summary.notes);
      (await import('../print/result.js')).printSummary(summary, flags);
    });
}
