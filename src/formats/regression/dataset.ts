import type { Dataset } from '../../data/dataset.js';
import { withImputed } from '../../data/impute.js';
import { counted } from '../../data/text.js';
import { InputError } from '../../errors.js';
import { listed, quoted } from '../messages.js';
import type { ReadOptions } from '../read-options.js';
import type { Source } from '../source/source.js';
import { matrixOf } from '../source/to-matrix.js';
import { rowLabelsOf } from '../table/columns.js';
import { matrixToTable } from '../table/from-matrix.js';
import { type Column, columnName, numbersIn, type Table } from '../table/table.js';
import { withHours } from './durations.js';
import { imputationNotes, refuseMostlyMissing, usableRows } from './missing.js';
import { designMatrix, predictorLabel, predictorsOf } from './predictors.js';
import { alignResponse, readResponseFile, responseColumn, responseVector, type SeparateResponse } from './response.js';
import { variablesOf } from './variables.js';

/** Any source as a table with a row for each observation. */
export async function observationsOf(source: Source, options: ReadOptions, notes: string[]): Promise<Table> {
  if ('recording' in source || ('array' in source && source.array.complex)) {
    throw new InputError('regression needs a table of real numbers. For audio or complex cells, use --model is-nmf.');
  }
  if ('table' in source && !options.transpose) return withHours(source.table, options, notes);
  return matrixToTable(await matrixOf(source, { ...options, columns: undefined, drop: undefined }, notes));
}

export async function regressionDataset(
  name: string,
  source: Source,
  options: ReadOptions,
  notes: string[],
): Promise<Dataset> {
  const table = await observationsOf(source, options, notes);
  let separate: SeparateResponse | undefined;
  if (options.responseFile !== undefined) separate = await readResponseFile(options.responseFile, options, notes);
  else if ('array' in source && source.response) separate = responseVector(source.response, options.response);
  const column = separate ? undefined : responseColumn(table, options.response);
  const isFromLines = 'table' in source && !options.transpose;
  // A matrix has had its label columns taken already.
  const rest = isFromLines ? options : { ...options, labelColumns: undefined };
  const { labels, variables } = variablesOf(table, column, rest, notes);
  const rowLabels = rowLabelsOf(table, labels, notes);
  const response = separate
    ? { name: separate.label, numbers: alignResponse(separate, table.lines.length, rowLabels, notes) }
    : { name: columnName(column as Column), numbers: numbersIn(table, column as Column) };

  refuseMostlyMissing(table, response, variables, options);
  const rows = usableRows(table, response, variables, options, notes);
  const coded = variables.map((variable) => predictorsOf(variable, rows));
  const constant = variables.filter((_, at) => coded[at].length === 0).map((variable) => quoted(variable.name));
  if (constant.length > 0) notes.push(`Left out ${counted(constant.length, 'constant column')}: ${listed(constant)}.`);
  const predictorSources = coded.flat();
  if (predictorSources.length === 0)
    throw new InputError('no predictor that varies is left. Check the table, --columns and --drop.');
  const categories = coded.flatMap(([first]) =>
    first?.category
      ? [
          `${quoted(first.column)} (${first.category.levels.length} levels, baseline ${quoted(first.category.levels[0])})`,
        ]
      : [],
  );
  if (categories.length > 0) notes.push(`Categories: ${listed(categories)}.`);
  const dates = predictorSources.flatMap(({ column, date }) =>
    date ? `${quoted(column)} (days since ${date.origin})` : [],
  );
  if (dates.length > 0) notes.push(`Dates, each as one numeric predictor: ${listed(dates)}.`);
  notes.push(
    ...imputationNotes(
      variables.filter((_, at) => coded[at].length > 0),
      rows,
    ),
  );
  const columnLabels = predictorSources.map(predictorLabel);
  const summary =
    `Read ${name} (${source.format}): ${counted(rows.length, 'observation')} of the response ${quoted(response.name)} and ` +
    `${counted(columnLabels.length, 'predictor')} (${listed(columnLabels.map(quoted), 3)}).`;
  return withImputed({
    name,
    matrix: designMatrix(variables, predictorSources, rows),
    ...(rowLabels && { rowLabels: rows.map((row) => rowLabels[row]) }),
    columnLabels,
    ...(isFromLines && { lines: { axis: 'row', numbers: rows.map((row) => table.lines[row]) } }),
    response: { label: response.name, values: Float64Array.from(rows, (row) => response.numbers[row]) },
    predictorSources,
    ...(options.na?.length && { missingCodes: options.na }),
    notes: [summary, ...notes],
  });
}
