import { type Command, Option } from 'commander';
import { addRunOptions, type RunFlags } from '../options/run.js';

export function register(program: Command): void {
  const command = program.command('sample').argument('<data>', 'a data file, or - for standard input');
  addRunOptions(command, new Option('--sampler <name>', 'auto, gibbs, sada, block or tempered (default: auto)'))
    .description('run chains of one sampler, and say whether to trust them')
    .addHelpText(
      'after',
      '\nExample:\n  sada sample counts.tsv --model kl-nmf --rank 4 --until-converged --out signatures',
    )
    .action(async (file: string, flags: RunFlags & { sampler?: string }) => {
      if (flags.sampler?.includes(',')) command.error('sample runs one sampler. For several, use: sada compare');
      const { followRun, runOptionsOf } = await import('../running/run-command.js');
      const { sample } = await import('../../src/coordinator/api.js');
      await followRun(sample({ ...(await runOptionsOf(file, flags)), sampler: flags.sampler }), flags);
    });
}
