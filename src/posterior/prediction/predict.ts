import { z } from 'zod';
import type { Dataset } from '../../data/dataset.js';
import { imputedByRow } from '../../data/impute.js';
import { cellValue, countMissing, forEachEntry } from '../../data/matrix.js';
import { counted, formatCount, shellWords } from '../../data/text.js';
import { indices } from '../../diagnostics/statistics/moments.js';
import { InputError } from '../../errors.js';
import { type ReadOptions, readOptionsSchema } from '../../formats/read-options.js';
import type { ModelInput } from '../../models/model-reference.js';
import { deriveSeed, Random } from '../../numerics/random.js';
import { CHAIN_OPTIONS } from '../../options/run.js';
import { checkOptions, fieldsOf } from '../../options/schemas.js';
import type { StoredRun } from '../../store/stored-run.js';
import { openPosterior, openRun, type Provenance } from '../open.js';
import { type PosteriorOptions, posteriorFields } from '../options.js';
import { type BoundModel, bindModel } from '../targets.js';
import { extrapolationWarnings } from './extrapolation.js';
import { type NewData, newRows } from './new-data.js';
import { type PredictiveSummary, summarizePredictive } from './predictive.js';
import { predictorOf } from './predictors.js';

export interface PredictOptions extends PosteriorOptions {
  /** Regression: new rows, which hold the run's predictors. Default: the run's own rows. */
  data?: NewData;
  /** How to read `data`, if it is a path. */
  reading?: ReadOptions;
  /** The model's module, for a run of your own model. sada does not load it unless you name it here. */
  model?: ModelInput;
  /** NMF: predict every cell, not only the missing ones. */
  all?: boolean;
  /** The probability inside each central interval. Default 0.9. */
  level?: number;
  /** The seed of the simulated noise. Default: the run's seed. */
  seed?: number;
}

interface Prediction extends PredictiveSummary {
  /** The row, counted from 1. Only NMF has `column`. */
  row: number;
  rowLabel?: string;
  column?: number;
  columnLabel?: string;
  /** The value in the data, where there is one. */
  observed: number | null;
  /** The predictors that this row lacked. Present if any row lacks one. */
  imputed?: string[];
}

export interface Predictions extends Provenance {
  level: number;
  seed: number;
  predictions: Prediction[];
  /** The share of observed values that lie within their intervals; null without any. */
  coverage: number | null;
}

const MAX_PREDICTIONS = 2_000_000;
const LEVEL_ERROR = { error: 'must be a probability between 0 and 1, such as 0.9' };

const schema = z.strictObject({
  ...posteriorFields,
  data: z.unknown().optional(),
  reading: readOptionsSchema.optional(),
  model: z.unknown().optional(),
  all: z.boolean({ error: 'must be true or false' }).optional(),
  level: z.number(LEVEL_ERROR).gt(0, LEVEL_ERROR).lt(1, LEVEL_ERROR).optional(),
  seed: fieldsOf(CHAIN_OPTIONS).seed,
});

/** The regression's data, which new rows must be coded like. */
function trainingData({ folder, inputs, manifest }: StoredRun): Dataset {
  if (inputs.dataset.response) return inputs.dataset;
  throw new InputError(
    `${folder} is a run of ${manifest.modelName}, and new data is for regression. Leave it out to impute the run's ` +
      'missing cells; to explain new columns by known components, sample them with --fix-w.',
  );
}

function chooseCells({ name, matrix }: Dataset, all: boolean): number[] {
  const count = all ? matrix.rows * matrix.columns : countMissing(matrix);
  if (count > MAX_PREDICTIONS) {
    throw new InputError(
      `${name} has ${counted(count, 'cell')} to predict, and the limit is ${formatCount(MAX_PREDICTIONS)}. ` +
        'Export the draws with --format npz, and multiply W by H there.',
    );
  }
  if (all) return indices(count);
  const cells: number[] = [];
  forEachEntry(matrix, (row, column, value) => {
    if (Number.isNaN(value)) cells.push(row * matrix.columns + column);
  });
  return cells;
}

function identify(dataset: Dataset, target: number, byRow: boolean): Omit<Prediction, keyof PredictiveSummary> {
  const { matrix, rowLabels, columnLabels, response } = dataset;
  const [row, column] = byRow ? [target, 0] : [Math.floor(target / matrix.columns), target % matrix.columns];
  const value = byRow ? (response?.values[row] ?? Number.NaN) : cellValue(matrix, target);
  return {
    row: row + 1,
    ...(rowLabels && { rowLabel: rowLabels[row] }),
    ...(!byRow && { column: column + 1, ...(columnLabels && { columnLabel: columnLabels[column] }) }),
    observed: Number.isNaN(value) ? null : value,
  };
}

function coverageOf(predictions: Prediction[]): number | null {
  const hits = predictions.flatMap(({ observed, low, high }) =>
    observed === null ? [] : [low <= observed && observed <= high],
  );
  return hits.length === 0 ? null : hits.filter(Boolean).length / hits.length;
}

async function modelOf(run: StoredRun, module?: ModelInput): Promise<BoundModel> {
  const bound = await bindModel(run, module);
  if (bound) return bound;
  const { folder, manifest } = run;
  throw new InputError(
    `${folder} is a run of ${manifest.modelName}, whose code is loaded only when you name it. Add ${shellWords(['--model', manifest.model])}`,
  );
}

/** For each row of a regression, the columns whose cells were imputed; nothing if no row has any. */
function imputedColumns(dataset: Dataset): string[][] | undefined {
  const { imputed, predictorSources, columnLabels } = dataset;
  const nameOf = (k: number): string => predictorSources?.[k].column ?? columnLabels?.[k] ?? String(k + 1);
  return imputed && imputedByRow(dataset).map((columns) => [...new Set(columns.map(nameOf))]);
}

/** Computes predictive intervals for the rows of a regression, or for the missing cells of a matrix. */
export async function predict(folder: string, options: PredictOptions = {}): Promise<Predictions> {
  checkOptions(schema, options);
  const run = openRun(folder);
  const { data, reading, level = 0.9, seed = run.manifest.seed } = options;
  const training = run.inputs.dataset;
  const dataset = data === undefined ? training : await newRows(data, trainingData(run), reading);
  const bound = await modelOf(run, options.model);
  const predictor = predictorOf(bound, dataset, training, new Random(deriveSeed(seed, 'predict')));
  if (!predictor)
    throw new InputError(`${bound.model.name} cannot draw data, so it predicts none. Give the model a \`drawData\`.`);
  const byRow = bound.model.input === 'regression';
  // A model from `defineModel` takes no missing cell.
  const { all = !bound.model.observe && countMissing(dataset.matrix) === 0 } = options;
  const targets = byRow ? indices(dataset.matrix.rows) : chooseCells(dataset, all);
  const { stored, chosen, provenance } = await openPosterior(run, options, 'average');
  const imputed = imputedColumns(dataset);
  // Aligning would change no product, so the raw draws serve.
  const predictions = Array.from(summarizePredictive(chosen(stored), predictor, targets, level), (summary, at) => ({
    ...identify(dataset, targets[at], byRow),
    ...summary,
    ...(imputed && { imputed: imputed[targets[at]] }),
  }));
  const notes = [
    ...(data === undefined ? [] : dataset.notes),
    ...provenance.notes,
    targets.length === 0 && `${dataset.name} has no missing cell to impute. --all predicts every cell.`,
    byRow && data === undefined && 'With no new data, these are the rows that the run was fitted to.',
    !predictor.expect && 'For meanLow and meanHigh, give the model an `expectedData`.',
  ].filter((note) => note !== false);
  const warnings = [...provenance.warnings, ...(data === undefined ? [] : extrapolationWarnings(dataset, training))];
  return { ...provenance, notes, warnings, level, seed, coverage: coverageOf(predictions), predictions };
}
