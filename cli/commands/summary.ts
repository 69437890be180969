import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import type { RunSummary } from '../../src/diagnostics/summary-types.js';
import { addOutputOptions, type OutputFlags, workersOption } from '../options/run.js';
import { tell, withSpinner } from '../wait.js';

async function summarize(paths: string[], workers?: number): Promise<RunSummary> {
  const isRun = paths.length === 1 && (!existsSync(paths[0]) || statSync(paths[0]).isDirectory());
  if (isRun) return (await import('../../src/coordinator/api.js')).summarizeRun(paths[0], { workers });
  return (await import('../../src/coordinator/summarize-files.js')).summarizeFiles(paths);
}

export function register(program: Command): void {
  const command = program
    .command('summary')
    .argument('<run-or-files...>', 'a run or study folder, Stan CSV files, or an ArviZ .nc file')
    .addOption(workersOption());
  addOutputOptions(command)
    .description("print the diagnostics of a run, or of another tool's draws")
    .addHelpText('after', '\nExample:\n  sada summary signatures --json')
    .action(async (paths: string[], flags: OutputFlags & { workers?: number }) => {
      const { workers } = flags;
      if (paths.length === 1 && (await import('../../src/store/study.js')).isStudyFolder(paths[0])) {
        const { summarizeStudy } = await import('../../src/study/api.js');
        const study = await withSpinner('Summarising', () => summarizeStudy(paths[0], { workers }));
        return (await import('../print/study.js')).printStudy(study, flags);
      }
      const summary = await withSpinner('Summarising', () => summarize(paths, workers));
      tell(...summary.notes);
      (await import('../print/result.js')).printSummary(summary, flags);
    });
}
