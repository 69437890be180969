import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { counted, printable } from '../../src/data/text.js';
import { InputError } from '../../src/errors.js';
import { MATCH_OPTIONS } from '../../src/options/match.js';
import type { ExportOptions } from '../../src/posterior/export.js';
import { flagOf } from '../options/declared.js';
import { addPosteriorOptions, tellCaveats } from '../options/posterior.js';
import { withSpinner } from '../wait.js';

type Format = ExportOptions['format'];
type ExportFlags = Omit<ExportOptions, 'format'> & { format?: Format; json?: boolean };

const FORMAT_BY_ENDING: Record<string, Format> = { '.csv': 'csv', '.nc': 'netcdf', '.npz': 'npz' };

function formatByEnding(out: string): Format {
  const format = FORMAT_BY_ENDING[extname(out).toLowerCase()];
  if (format) return format;
  throw new InputError('Give --format: csv for tables of estimates, or stan-csv, netcdf or npz for the draws.');
}

export function register(program: Command): void {
  const command = program
    .command('export')
    .description('write draws for Stan, ArviZ or NumPy, or tables of estimates')
    .argument('<run>', 'a run folder')
    .addOption(
      new Option(
        '--format <format>',
        'csv writes tables of estimates, and the other formats write draws (default: by the ending of --out)',
      ).choices(['stan-csv', 'netcdf', 'csv', 'npz']),
    )
    .requiredOption('--out <path>', 'a new folder (stan-csv, csv) or file (netcdf, npz; a .csv for one table)')
    .option('--raw', 'export the draws as sampled, without normalizing or aligning them')
    .addOption(flagOf(MATCH_OPTIONS.match))
    .option('--log-likelihood', 'netcdf: add the log likelihood of each value, however large (default: up to 200 MB)')
    .option('--no-log-likelihood', 'netcdf: leave out the log likelihood');
  addPosteriorOptions(command, {
    sampler: 'the best one for csv; required for draws',
    mode: 'the first for csv, and all for draws',
  })
    .addHelpText('after', '\nExample:\n  sada export signatures --format netcdf --out signatures.nc')
    .action(async (folder: string, { json, ...flags }: ExportFlags) => {
      const options = { ...flags, format: flags.format ?? formatByEnding(flags.out) };
      const { exportRun } = await import('../../src/posterior/export.js');
      const result = await withSpinner('Exporting', () => exportRun(folder, options));
      const { files, chains, draws, sampler } = result;
      const where = files[0] === options.out ? options.out : `${counted(files.length, 'file')} in ${options.out}`;
      const what = `${counted(chains.length, 'chain')} of ${counted(draws, 'draw')} by ${sampler}`;
      const names = result.names ? ` ${result.names} names the columns' indices.` : '';
      const line = `Wrote ${where}: ${options.format === 'csv' ? 'estimates from ' : ''}${what}.${names}`;
      console.log(json ? JSON.stringify(result) : printable(line));
      tellCaveats(result);
    });
}
