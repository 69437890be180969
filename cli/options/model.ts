import { type Command, Option } from 'commander';
import type { ModelOptions, Prior } from '../../src/chain/model.js';
import type { Dataset } from '../../src/data/dataset.js';
import { InputError } from '../../src/errors.js';
import { loadModel, MODEL_NAMES } from '../../src/models/registry.js';
import { withSpinner } from '../wait.js';
import { addGroup } from './group.js';
import { addInputOptions, readOptionsOf } from './input.js';
import { list, priorEntries } from './values.js';

export interface ModelFlags {
  model: string;
  prior?: Prior;
  fixW?: string;
  fixWColumns?: string[];
  intercept: boolean;
  standardize: boolean;
}

export const modelOption = (): Option =>
  new Option('--model <name>', `${MODEL_NAMES.join(', ')}, or the path of your own module`).makeOptionMandatory();

export const priorOption = (description: string): Option =>
  new Option('--prior <key=value,...>', description).argParser(priorEntries);

/** The flags that choose a model and read its data. `--rank` is each command's own. */
export function addModelOptions(command: Command): Command {
  addGroup(command, 'Model:', [
    modelOption(),
    priorOption("in the data's units (default: follows the data's scale)"),
    new Option('--fix-w <file>', 'NMF: hold these known columns of W fixed; --rank counts them too'),
    new Option('--fix-w-columns <names>', 'use only these columns of that file').argParser(list),
    new Option('--no-intercept', 'regression: fit no intercept'),
    new Option('--no-standardize', 'regression: leave the predictors on their own scales'),
  ]);
  return addInputOptions(command);
}

export function loadInput(
  file: string,
  flags: ModelFlags,
): Promise<{ model: string; dataset: Dataset; options: ModelOptions }> {
  return withSpinner('Reading the data', async () => {
    const [{ readDataset }, { input }] = await Promise.all([
      import('../../src/formats/read.js'),
      loadModel(flags.model),
    ]);
    const dataset = await readDataset(file, input, readOptionsOf(flags));
    const options: ModelOptions = { prior: flags.prior };
    if (!flags.intercept) options.intercept = false;
    if (!flags.standardize) options.standardize = false;
    if (flags.fixW !== undefined) {
      const { readFixedComponents } = await import('../../src/formats/fixed-components.js');
      options.fixedW = await readFixedComponents(flags.fixW, dataset, { columns: flags.fixWColumns });
    } else if (flags.fixWColumns)
      throw new InputError('--fix-w-columns chooses among the columns of --fix-w FILE. Give that too.');
    return { model: flags.model, dataset, options };
  });
}
