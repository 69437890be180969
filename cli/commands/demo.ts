import type { Command } from 'commander';
import { addWorkOptions, seedOption } from '../options/run.js';
import type { DemoFlags } from '../running/demo/run-demo.js';

export function register(program: Command): void {
  const command = program
    .command('demo')
    .addOption(seedOption())
    .option('--out <folder>', 'a new folder for the first run, with the second in part-2 (default: a temporary one)');
  addWorkOptions(command)
    .description('watch Gibbs against SADA, then modes being found and weighed, in under a minute')
    .addHelpText('after', '\nExample:\n  sada demo')
    .action(async (flags: DemoFlags) => {
      const { runDemo } = await import('../running/demo/run-demo.js');
      await runDemo(flags);
    });
}
