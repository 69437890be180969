import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { SimulationOptions } from '../../src/chain/model.js';
import { shellWords } from '../../src/data/text.js';
import { argumentsFor } from '../../src/options/declaration.js';
import { MODEL_OPTIONS } from '../../src/options/model.js';
import { flagOf } from '../options/declared.js';
import { modelOption } from '../options/model.js';
import { seedOption } from '../options/run.js';
import { finiteNumber, wholeNumber } from '../options/values.js';

export function register(program: Command): void {
  program
    .command('simulate')
    .description('write data drawn from a model, with its true parameters')
    .addOption(modelOption())
    .requiredOption('--out <folder>', 'a new folder, for data.csv and truth.json')
    .option('--rows <n>', 'number of rows (default: 50 for NMF, 100 for regression)', wholeNumber(1))
    .option(
      '--columns <n>',
      'number of columns or predictors (default: 50 for NMF, 200 for regression)',
      wholeNumber(1),
    )
    .option('--rank <k>', 'NMF: the number of components (default: 4)', wholeNumber(1))
    .option('--snr <dB>', 'signal-to-noise ratio (default: 20 for euc-nmf, 50 for regression)', finiteNumber)
    .option('--missing <share>', 'NMF: the share of cells left missing', finiteNumber)
    .addOption(flagOf({ ...MODEL_OPTIONS.prior, help: 'the prior that the parameters are drawn from' }))
    .addOption(seedOption())
    .addHelpText('after', '\nExample:\n  sada simulate --model kl-nmf --rows 96 --columns 40 --rank 3 --out toy')
    .action(async ({ out, ...flags }: SimulationOptions & { model: string; out: string; seed?: number }) => {
      const { simulate } = await import('../../src/models/simulate.js');
      const { loadModel } = await import('../../src/models/registry.js');
      const { createOutputFolder } = await import('../../src/coordinator/run/output-folder.js');
      const { writeSimulation } = await import('../../src/formats/export/simulation.js');
      const { model, seed = randomInt(1e9) } = flags;
      const simulation = await simulate({ ...flags, seed });
      const { dataset, options } = simulation;
      const { layout } = (await loadModel(model)).prepare(dataset, options);
      await writeSimulation(createOutputFolder(out), simulation, layout, { model, seed, ...options });
      const data = join(out, 'data.csv');
      console.log(
        `Wrote ${data} (${dataset.matrix.rows} × ${dataset.matrix.columns}, seed ${seed}) and ${join(out, 'truth.json')}.`,
      );
      console.log('To sample under the model that made it:');
      console.log(
        `  ${shellWords(['sada', 'sample', data, '--model', model, ...argumentsFor(MODEL_OPTIONS, options)])}`,
      );
    });
}
