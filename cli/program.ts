import { Command } from 'commander';
import { VERSION } from '../src/version.js';

// Each file in commands/ exports `register`, and imports the library only inside its action, for a quick start.
const COMMANDS = [
  'demo',
  'examples',
  'sample',
  'compare',
  'study',
  'resume',
  'watch',
  'summary',
  'weigh',
  'report',
  'export',
  'fit',
  'predict',
  'separate',
  'simulate',
  'worker',
];

const MODELS_BY_DATA =
  'Choose by the data: nb-nmf or kl-nmf for counts, is-nmf for audio, euc-nmf for other matrices, regression for a table with a response.';

/** A missing `--model` is most people's first error, and Commander names only the flag. */
const withModels = (text: string): string =>
  text.startsWith("required option '--model") ? `${text}\n${MODELS_BY_DATA}` : text;

/** A verdict often advises a flag of `sample`, which people then try on the run that they have. */
function withNewRun(text: string, program: Command): string {
  const [, flag] = /^unknown option '(--[\w-]+)/.exec(text) ?? [];
  const named = (name: string): Command | undefined => program.commands.find((command) => command.name() === name);
  const takesRun = named(program.args[0])?.registeredArguments[0]?.name().startsWith('run');
  if (!takesRun || !named('sample')?.options.some(({ long }) => long === flag)) return text;
  return `${text.split('\n')[0]}\n${flag} needs a new run. Give it to sada sample or sada compare, with a new --out.`;
}

/** Every command with its flags. docs/commands.md is written from this too. */
export async function createProgram(complain: (text: string) => void): Promise<Command> {
  const program: Command = new Command('sada')
    .description('Bayesian inference in composite models: sparse regression and NMF, with many chains on many threads.')
    .version(VERSION)
    .configureOutput({
      outputError: (text) => complain(withNewRun(withModels(text.replace(/^error: /, '').trimEnd()), program)),
    })
    .exitOverride();
  for (const name of COMMANDS) (await import(`./commands/${name}.js`)).register(program);
  return program;
}
