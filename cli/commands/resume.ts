import type { Command } from 'commander';
import { optionsFrom } from '../../src/options/declaration.js';
import { STOP_OPTIONS } from '../../src/options/run.js';
import { addDeclared } from '../options/declared.js';
import { addWorkOptions, type WorkFlags, workerOptionsOf } from '../options/run.js';

export function register(program: Command): void {
  const command = program
    .command('resume')
    .argument('<run>', 'the folder of a run or study')
    .option('--model <path>', 'the module that defines your own model, if it has moved or changed');
  addDeclared(command, 'Stopping:', {
    ...STOP_OPTIONS,
    draws: { ...STOP_OPTIONS.draws, help: 'the new total of draws for each chain', default: undefined },
    maxSeconds: { ...STOP_OPTIONS.maxSeconds, help: 'how much longer to run, such as 45m or 8h' },
  });
  addWorkOptions(command)
    .description('finish, repair or extend a run or study')
    .addHelpText('after', '\nExample:\n  sada resume night --max-time 2h')
    .action(async (folder: string, flags: WorkFlags & { model?: string }) => {
      const options = { ...optionsFrom(STOP_OPTIONS, flags), ...workerOptionsOf(flags), model: flags.model };
      if ((await import('../../src/store/study.js')).isStudyFolder(folder)) {
        const { resumeStudy } = await import('../../src/study/api.js');
        return (await import('../running/study-command.js')).followStudy(resumeStudy(folder, options), flags);
      }
      const { resume } = await import('../../src/coordinator/api.js');
      await (await import('../running/run-command.js')).followRun(resume(folder, options), flags);
    });
}
