import { type Command, Option } from 'commander';
import { CHAIN_OPTIONS } from '../../src/options/run.js';
import { addRunOptions, type RunFlags } from '../options/run.js';
import { list } from '../options/values.js';

export function register(program: Command): void {
  const command = program.command('compare').argument('<data>', 'a data file, or - for standard input');
  const samplers = new Option(
    '--sampler <a,b,...>',
    'the samplers to compare, from auto, gibbs, sada, block and tempered (default: gibbs,sada)',
  );
  const help = 'keep every nth sweep (default: chosen for each sampler; 1 with --draws or a stop rule)';
  addRunOptions(command, samplers.argParser(list), {
    ...CHAIN_OPTIONS,
    thin: { ...CHAIN_OPTIONS.thin, help, default: undefined },
  })
    .description('run several samplers from the same starts, and compare them')
    .addHelpText(
      'after',
      '\nExample:\n  sada compare piano.wav --model is-nmf --rank 8 --chains 16 --max-time 8h --out night',
    )
    .action(async (file: string, flags: RunFlags & { sampler?: string[] }) => {
      const { followRun, runOptionsOf } = await import('../running/run-command.js');
      const { compare } = await import('../../src/coordinator/api.js');
      await followRun(compare({ ...(await runOptionsOf(file, flags)), samplers: flags.sampler }), flags);
    });
}
