import type { Command } from 'commander';
import { optionsFrom } from '../../src/options/declaration.js';
import { WEIGH_OPTIONS } from '../../src/options/run.js';
import { addDeclared } from '../options/declared.js';
import { workersOption } from '../options/run.js';
import { tell, withSpinner } from '../wait.js';

const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

export function register(program: Command): void {
  const command = program
    .command('weigh')
    .description("estimate each mode's posterior probability, and the log evidence")
    .argument('<run>', 'a run folder');
  addDeclared(command, 'Options:', WEIGH_OPTIONS);
  command
    .addOption(workersOption())
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nExample:\n  sada weigh signatures --effort 4')
    .action(async (folder: string, flags: { workers?: number; json?: boolean }) => {
      const { weigh } = await import('../../src/coordinator/api.js');
      const { printWeights } = await import('../print/weights.js');
      const abort = new AbortController();
      for (const [name, code] of Object.entries(EXIT_CODES)) process.once(name, () => abort.abort(code));
      const options = { ...optionsFrom(WEIGH_OPTIONS, flags), workers: flags.workers, signal: abort.signal };
      try {
        printWeights(await withSpinner('Weighing the modes', () => weigh(folder, options)), flags);
      } catch (error) {
        if (!abort.signal.aborted) throw error;
        tell((error as Error).message);
        process.exitCode = abort.signal.reason;
      }
    });
}
