import type { Command } from 'commander';
import { formatBytes, printable } from '../../src/data/text.js';
import { MATCH_OPTIONS } from '../../src/options/match.js';
import type { ReportOptions } from '../../src/report/report.js';
import { flagOf } from '../options/declared.js';
import { addPosteriorOptions, tellCaveats } from '../options/posterior.js';
import { withSpinner } from '../wait.js';

export function register(program: Command): void {
  const command = program
    .command('report')
    .description('write a self-contained HTML report on a run, study or fit')
    .argument('<run>', 'a run, study or fit folder')
    .option('--out <file>', 'a new file (default: RUN-report.html in the working folder)')
    .option('--model <module>', 'the module that defines the model, if it is your own; the predictive check needs it')
    .addOption(flagOf(MATCH_OPTIONS.match));
  addPosteriorOptions(command, { sampler: 'the best one', mode: 'the first' })
    .addHelpText('after', '\nExample:\n  sada report signatures --out signatures.html')
    .action(async (folder: string, { json, ...options }: ReportOptions & { json?: boolean }) => {
      const { report } = await import('../../src/report/report.js');
      const result = await withSpinner('Drawing the report', () => report(folder, options));
      console.log(json ? JSON.stringify(result) : printable(`Wrote ${result.file} (${formatBytes(result.bytes)}).`));
      tellCaveats({ notes: [], ...result });
    });
}
