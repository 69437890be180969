import type { Dataset, PredictorSource } from '../../data/dataset.js';
import { observedPart, withImputed } from '../../data/impute.js';
import { counted } from '../../data/text.js';
import { InputError } from '../../errors.js';
import { datasetName, inFile, listed, quoted } from '../messages.js';
import type { ReadOptions } from '../read-options.js';
import { findName, placesOf } from '../source/find-names.js';
import { openSource } from '../source/open.js';
import {
  checkNumeric,
  givenLabelColumns,
  holdsText,
  isDistinct,
  isIndexColumn,
  rowLabelsOf,
} from '../table/columns.js';
import { type Column, columnName, numbersIn, placeOf, type Table } from '../table/table.js';
import { observationsOf } from './dataset.js';
import { daysIn } from './dates.js';
import { levelMatcher, truthOf } from './levels.js';
import { imputationNotes, usableRows } from './missing.js';
import { designMatrix, levelsIn, predictorLabel, type Variable } from './predictors.js';
import { alignResponse, readResponseFile } from './response.js';

/** The columns that hold the wanted predictors: by name or, in a table with no header and no other numbers, by position. */
function locate(table: Table, wanted: string[], notes: string[]): Column[] {
  const names = table.columns.map(columnName);
  const absent = wanted.filter((name) => placesOf(names, name).length === 0);
  if (absent.length === 0) return wanted.map((name) => table.columns[findName(names, name, 'column')]);
  if (table.columns.at(-1)?.name !== undefined) {
    throw new InputError(
      `it lacks the run's ${absent.length > 1 ? 'predictors' : 'predictor'} ${listed(absent.map(quoted))}. Add or rename the columns.`,
    );
  }
  const columns =
    table.columns.length === wanted.length + 1 && holdsText(table.columns[0]) ? table.columns.slice(1) : table.columns;
  if (columns.length !== wanted.length) {
    throw new InputError(
      `it has ${counted(columns.length, 'column')} and no header, but the run needs ${wanted.length}: ${listed(wanted.map(quoted))}. Add a header.`,
    );
  }
  notes.push(`With no header, its columns were taken to be ${listed(wanted.map(quoted))}.`);
  return columns;
}

/** Undefined unless the column is all true and false, in any of their spellings. */
function truthsIn(table: Table, column: Column): number[] | undefined {
  if (column.texts === 0) return undefined;
  const truths = levelsIn(table, table.text([column])[0]).map((level) =>
    level === undefined ? Number.NaN : truthOf(level),
  );
  return truths.every((truth) => truth !== undefined) ? truths : undefined;
}

function variableOf(table: Table, column: Column, source: PredictorSource, isBinary: () => boolean): Variable {
  const { column: name, category, date } = source;
  if (date) return { name, numbers: daysIn(table, column, levelsIn(table, table.text([column])[0]), date) };
  if (!category) {
    const truths = truthsIn(table, column);
    if (truths && isBinary()) return { name, numbers: truths };
    checkNumeric(table, column, 'as the run took this column as numbers');
    return { name, numbers: numbersIn(table, column) };
  }
  const match = levelMatcher(category.levels);
  const levels = levelsIn(table, table.text([column])[0]).map((level, row) => {
    const known = level === undefined ? undefined : match(level);
    if (level === undefined || known !== undefined) return known;
    throw new InputError(
      `${placeOf(table, row, column)} holds ${quoted(level)}, a level that the run never saw. ` +
        `Use one of ${listed(category.levels.map(quoted), 12)}, or remove the row.`,
    );
  });
  return { name, levels };
}

/** Whether the run's predictor `k` is all 0 and 1. */
function isBinaryIn(training: Dataset, k: number): boolean {
  const { columns, values } = observedPart(training);
  return values.every((value, cell) => cell % columns !== k || !value || value === 1);
}

/** New observations, coded as a regression's own were. The response is optional, and NaN where it is missing. */
export async function newRowsOf(
  name: string,
  table: Table,
  training: Dataset,
  options: ReadOptions,
  notes: string[],
): Promise<Dataset> {
  const sources =
    training.predictorSources ??
    Array.from(
      { length: training.matrix.columns },
      (_, at): PredictorSource => ({ column: training.columnLabels?.[at] ?? `V${at + 1}` }),
    );
  const wanted = [...new Map(sources.map((predictor) => [predictor.column, predictor])).values()];
  const columns = locate(
    table,
    wanted.map(({ column }) => column),
    notes,
  );
  const variables = columns.map((column, at) =>
    variableOf(table, column, wanted[at], () => isBinaryIn(training, sources.indexOf(wanted[at]))),
  );
  const rows = options.dropIncomplete
    ? usableRows(table, undefined, variables, options, notes)
    : [...table.lines.keys()];
  const [imputation] = imputationNotes(variables, rows);
  if (imputation) notes.push(`${imputation} Their intervals allow for the error of imputing.`);

  const spare = table.columns.filter((column) => !columns.includes(column));
  const label = options.response ?? training.response?.label ?? 'y';
  const response = spare[placesOf(spare.map(columnName), label)[0]];
  const isLabel = (column: Column): boolean =>
    column !== response &&
    ((column === table.columns[0] && isIndexColumn(table)) ||
      (holdsText(column) && isDistinct(table.text([column])[0])));
  const labels =
    options.labelColumns === undefined || options.transpose
      ? spare.filter(isLabel)
      : givenLabelColumns(table, options.labelColumns);
  const rowLabels = rowLabelsOf(table, labels, notes);
  if (response) checkNumeric(table, response, 'or remove the response');
  const observed = options.responseFile
    ? alignResponse(await readResponseFile(options.responseFile, options, notes), table.lines.length, rowLabels, notes)
    : response && numbersIn(table, response);
  // Predictions must be traceable to their rows when some were left out.
  const shown =
    rowLabels ?? (rows.length < table.lines.length ? table.lines.map((_, row) => String(row + 1)) : undefined);
  const dataset = {
    name,
    matrix: designMatrix(variables, sources, rows),
    ...(shown && { rowLabels: rows.map((row) => shown[row]) }),
    columnLabels: sources.map(predictorLabel),
    ...(observed && { response: { label, values: Float64Array.from(rows, (row) => observed[row]) } }),
    predictorSources: sources,
    notes,
  };
  return withImputed(dataset, training);
}

export function readNewRows(path: string, training: Dataset, given: ReadOptions = {}): Promise<Dataset> {
  const options = { ...given, na: [...(training.missingCodes ?? []), ...(given.na ?? [])] };
  return inFile(path, async () => {
    const notes: string[] = [];
    const source = await openSource(
      path,
      { ...options, response: undefined, accounting: true, keepsEmptyRows: true },
      notes,
    );
    const table = await observationsOf(source, options, notes);
    const dataset = await newRowsOf(datasetName(path), table, training, options, notes);
    const { name, matrix, response } = dataset;
    const summary = `Read ${name} (${source.format}): ${counted(matrix.rows, 'new row')}, ${response ? 'with' : 'without'} the response.`;
    return { ...dataset, notes: [summary, ...notes] };
  });
}
