// The forms in which the library takes new rows of a regression.
import type { Dataset, PredictorSource } from '../../data/dataset.js';
import { observedPart, withImputed } from '../../data/impute.js';
import { type DataInput, type Rows, toDataset } from '../../data/input.js';
import { counted } from '../../data/text.js';
import { InputError } from '../../errors.js';
import { inFile, listed, quoted } from '../../formats/messages.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { newRowsOf, readNewRows } from '../../formats/regression/new-rows.js';
import { type RowRecord, recordsToTable } from '../../formats/table/from-records.js';

interface NewPredictors {
  predictors: Rows;
  predictorLabels?: string[];
  response?: ArrayLike<number | null>;
}

/**
 * New rows for a regression: a file's path, objects keyed by column name, or arrays of numbers. The response is
 * optional.
 */
export type NewData = string | readonly RowRecord[] | NewPredictors | DataInput;

const DAY_MILLISECONDS = 86_400_000;

const isRecords = (input: NewData): input is readonly RowRecord[] =>
  Array.isArray(input) &&
  typeof input[0] === 'object' &&
  input[0] !== null &&
  !Array.isArray(input[0]) &&
  !ArrayBuffer.isView(input[0]);

/** Missing cells stay missing, since it is the run's data that should impute them. */
function datasetOf(input: NewPredictors | DataInput): Dataset {
  if (typeof input !== 'object' || input === null || !('predictors' in input)) return toDataset(input);
  const { predictors, predictorLabels, response } = input as NewPredictors;
  const dataset = toDataset({ values: predictors, columnLabels: predictorLabels });
  if (response === undefined) return dataset;
  if (response.length !== dataset.matrix.rows)
    throw new InputError(`response must have ${dataset.matrix.rows} numbers, one for each row of predictors.`);
  return {
    ...dataset,
    response: { label: 'response', values: Float64Array.from(response, (value) => value ?? Number.NaN) },
  };
}

/** Undoes a dataset's own coding, whose baselines and origins need not be the run's. */
function recordsOf(dataset: Dataset, sources: PredictorSource[]): RowRecord[] {
  const { rows, columns, values } = observedPart(dataset);
  return Array.from({ length: rows }, (_, row) => {
    const record: RowRecord = Object.create(null);
    for (const [k, { column, category, date }] of sources.entries()) {
      const value = values[row * columns + k];
      if (Number.isNaN(value)) record[column] = null;
      else if (category) record[column] = value === 1 ? category.level : (record[column] ?? category.levels[0]);
      else record[column] = date ? new Date(Date.parse(date.origin) + Math.round(value * DAY_MILLISECONDS)) : value;
    }
    return record;
  });
}

const recode = (name: string, records: readonly RowRecord[], training: Dataset): Promise<Dataset> =>
  inFile(name, () => newRowsOf(name, recordsToTable(records, training.missingCodes), training, {}, []));

async function byName(dataset: Dataset, labels: string[], training: Dataset): Promise<Dataset> {
  const { name, predictorSources, rowLabels, response } = dataset;
  const repeated = labels.find((label, at) => labels.indexOf(label) < at);
  if (repeated !== undefined) throw new InputError(`${name} has two predictors named ${quoted(repeated)}. Rename one.`);
  // Columns that have the names of the run's coded predictors, such as site=west, are taken as coded.
  const isCoded = !predictorSources && training.columnLabels?.every((label) => labels.includes(label));
  const records = recordsOf(dataset, predictorSources ?? labels.map((column) => ({ column })));
  const coded = await recode(name, records, isCoded ? { ...training, predictorSources: undefined } : training);
  return { ...coded, rowLabels, response: response ?? coded.response, predictorSources: training.predictorSources };
}

/** New rows, coded and imputed as the run's own were. Named columns may come in any order. */
export async function newRows(input: NewData, training: Dataset, reading: ReadOptions = {}): Promise<Dataset> {
  if (typeof input === 'string') return readNewRows(input, training, reading);
  if (isRecords(input)) return recode('data', input, training);
  const dataset = datasetOf(input);
  const [labels, wanted] = [dataset.columnLabels, training.columnLabels];
  if (labels && wanted) return withImputed(await byName(dataset, labels, training), training);
  if (dataset.matrix.columns === training.matrix.columns) return withImputed({ ...dataset, notes: [] }, training);
  const names = wanted ? `, in this order: ${listed(wanted.map(quoted), 12)}` : '';
  throw new InputError(`${dataset.name} must have the run's ${counted(training.matrix.columns, 'predictor')}${names}.`);
}
