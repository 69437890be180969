import { type Command, Option } from 'commander';
import type { PredictOptions } from '../../src/posterior/prediction/predict.js';
import { addInputOptions, readOptionsOf } from '../options/input.js';
import { addPosteriorOptions, tellCaveats } from '../options/posterior.js';
import { finiteNumber, wholeNumber } from '../options/values.js';
import { withSpinner } from '../wait.js';

interface PredictFlags extends Omit<PredictOptions, 'data' | 'reading'> {
  out?: string;
  json?: boolean;
}

/** The run has settled which columns are used and how, and audio is never a regression's data. */
const NOT_FOR_NEW_ROWS = ['columns', 'drop', 'categorical', 'sample-rate', 'window', 'hop', 'channel', 'start', 'end'];

export function register(program: Command): void {
  const command = program
    .command('predict')
    .description('predict new rows of a regression, or impute the missing cells of a matrix')
    .argument('<run>', 'a run folder')
    .argument('[new-data]', "regression: a table with the run's predictors (default: the run's own rows)")
    .option('--level <p>', 'the probability inside each interval (default: 0.9)', finiteNumber)
    .option('--model <path>', 'the module that defines the model, if it is your own')
    .option('--all', 'NMF: predict every cell, not only the missing ones')
    .addOption(
      new Option('--seed <n>', "the seed of the simulated noise (default: the run's)").argParser(wholeNumber(0)),
    )
    .option('--out <file>', 'write a new CSV file (default: a table on a terminal, CSV in a pipe)');
  addInputOptions(addPosteriorOptions(command));
  for (const option of command.options) option.hideHelp(NOT_FOR_NEW_ROWS.includes(option.name()));
  command
    .addHelpText('after', '\nExample:\n  sada predict diabetes new-patients.csv --out predictions.csv')
    .action(async (folder: string, data: string | undefined, flags: PredictFlags) => {
      const { predict } = await import('../../src/posterior/prediction/predict.js');
      const { coverageNotes, printPredictions, savePredictions } = await import('../print/predictions.js');
      const { sampler, mode, workers, level, seed, all, model, out, json } = flags;
      const reading = readOptionsOf(flags);
      const work = () =>
        withSpinner('Predicting', () =>
          predict(folder, { data, reading, model, sampler, mode, workers, level, seed, all }),
        );
      const result = await (out === undefined ? work() : savePredictions(out, work));
      printPredictions(result, { out, json });
      const misnamed = /\.(xlsx?|ods|json)$/i.test(out ?? '') ? [`${out} holds CSV. Rename it to end in .csv.`] : [];
      tellCaveats({ notes: [...result.notes, ...coverageNotes(result)], warnings: [...result.warnings, ...misnamed] });
    });
}
