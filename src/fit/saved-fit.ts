import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf, RunError } from '../errors.js';
import { type CsvCell, writeCsv } from '../formats/csv-writer.js';
import { writeDurably } from '../store/atomic-file.js';
import type { FitResult } from './result-types.js';

const RESULT_FILE = 'fit.json';

const numbered = (length: number): string[] => Array.from({ length }, (_, at) => String(at + 1));

/** The word in the corner tells our reader that the first row and column are labels, even if they are numbers. */
function labelled(rows: number[][], rowLabels?: string[] | null, columnLabels?: string[] | null): CsvCell[][] {
  const names = rowLabels ?? numbered(rows.length);
  return [['label', ...(columnLabels ?? numbered(rows[0].length))], ...rows.map((row, at) => [names[at], ...row])];
}

/** The CSV files of a result, by name. */
function tablesOf(result: FitResult): Record<string, CsvCell[][]> {
  const { W, H, coefficients, intercept, rankChoice } = result;
  const tables: Record<string, CsvCell[][]> = {};
  if (W) tables['W.csv'] = labelled(W, result.rowLabels, result.componentLabels);
  if (H) tables['H.csv'] = labelled(H, result.componentLabels, result.columnLabels);
  if (coefficients) {
    tables['coefficients.csv'] = [
      ['predictor', 'estimate', 'prior_variance'],
      ...(typeof intercept === 'number' ? [['(intercept)', intercept, null]] : []),
      ...coefficients.map(({ name, estimate, priorVariance }) => [name, estimate, priorVariance]),
    ];
  }
  if (rankChoice) {
    tables['ranks.csv'] = [
      ['rank', 'divergence', 'bound', 'held_out', 'held_out_error', 'distinct_optima'],
      ...rankChoice.ranks.map((r) => [r.rank, r.divergence, r.bound, r.heldOut, r.heldOutError, r.distinctOptima]),
    ];
  }
  return tables;
}

/** fit.json is written last, so a folder that has it is whole. */
export async function saveFit(folder: string, result: FitResult): Promise<void> {
  try {
    for (const [name, rows] of Object.entries(tablesOf(result))) await writeCsv(join(folder, name), rows);
    await writeDurably(join(folder, RESULT_FILE), `${JSON.stringify(result)}\n`);
  } catch (error) {
    throw new RunError(`The fit could not be written to ${folder}: ${messageOf(error)}`);
  }
}

const isNumbers = (values: unknown): boolean => Array.isArray(values) && values.every(Number.isFinite);

/** Row-major values by parameter name, in the data's units, and positive where a sampler needs them to be. */
export async function readFitStart(folder: string): Promise<Record<string, number[]>> {
  const path = folder.endsWith('.json') ? folder : join(folder, RESULT_FILE);
  const remedy = 'Give --init a folder that `sada fit --out` wrote.';
  let start: unknown;
  try {
    start = JSON.parse(await readFile(path, 'utf8'))?.start;
  } catch (error) {
    const fault =
      error instanceof SyntaxError ? 'is not JSON' : `cannot be read (${(error as NodeJS.ErrnoException).code})`;
    throw new InputError(`${path} ${fault}. ${remedy}`);
  }
  if (typeof start !== 'object' || start === null || !Object.values(start).every(isNumbers)) {
    throw new InputError(`${path} holds no fitted values. ${remedy}`);
  }
  return start as Record<string, number[]>;
}
