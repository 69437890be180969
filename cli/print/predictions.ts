import { counted, formatNumber, printable } from '../../src/data/text.js';
import { mean } from '../../src/diagnostics/statistics/moments.js';
import { formatPercent } from '../../src/diagnostics/verdict/phrases.js';
import { type CsvCell, csvLine, writeCsv } from '../../src/formats/export/csv-writer.js';
import { stageFile } from '../../src/formats/export/staging.js';
import type { Predictions } from '../../src/posterior/prediction/predict.js';
import { table } from './layout.js';

const POSITION_FIELDS = ['row', 'rowLabel', 'column', 'columnLabel'] as const;
const FIGURES = ['mean', 'sd', 'low', 'median', 'high', 'meanLow', 'meanHigh', 'observed'] as const;
const ROWS_ON_SCREEN = 40;

const percent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`;

function* csvRows({ predictions, level, sampler, mode }: Predictions): Generator<CsvCell[]> {
  const [first = { row: 1, column: 1 }] = predictions;
  const keys = [...POSITION_FIELDS.filter((key) => key in first), ...FIGURES];
  yield [...keys, 'level', 'sampler', 'mode', ...('imputed' in first ? ['imputed'] : [])];
  for (const prediction of predictions) {
    const imputed = prediction.imputed ? [prediction.imputed.join('; ')] : [];
    yield [...keys.map((key) => prediction[key]), level, sampler, mode, ...imputed];
  }
}

function screenLines({ predictions, level }: Predictions): string[] {
  if (predictions.length === 0) return [];
  const places = predictions[0].column === undefined ? ['Row'] : ['Row', 'Column'];
  const figures = ['Mean', 'SD', percent((1 - level) / 2), percent((1 + level) / 2)];
  if (predictions.some(({ observed }) => observed !== null)) figures.push('Observed');
  const rows = predictions
    .slice(0, ROWS_ON_SCREEN)
    .map((each) => [
      ...[each.rowLabel ?? each.row, each.columnLabel ?? each.column].slice(0, places.length).map(String),
      ...[each.mean, each.sd, each.low, each.high, each.observed]
        .slice(0, figures.length)
        .map((value) => formatNumber(value, 4)),
      ...(each.imputed ? [each.imputed.join(', ')] : []),
    ]);
  const columns = [
    ...places.map((title) => ({ title, text: true })),
    ...figures.map((title) => ({ title })),
    ...(predictions[0].imputed ? [{ title: 'Imputed', text: true }] : []),
  ];
  const rest = predictions.length - rows.length;
  return [
    ...table(columns, rows, process.stdout.columns || 100),
    ...(rest > 0 ? [`and ${counted(rest, 'more row')} (--out FILE, or a pipe, gets them all)`] : []),
  ];
}

/** Claims the file before the work begins, so that a name in use is refused at once. */
export function savePredictions(out: string, work: () => Promise<Predictions>): Promise<Predictions> {
  return stageFile(out, async (path) => {
    const result = await work();
    await writeCsv(path, csvRows(result));
    return result;
  });
}

export function printPredictions(result: Predictions, { out, json }: { out?: string; json?: boolean }): void {
  if (json) console.log(JSON.stringify(result));
  else if (out !== undefined)
    console.log(printable(`Wrote ${counted(result.predictions.length, 'prediction')} to ${out}.`));
  else if (process.stdout.isTTY) for (const line of screenLines(result)) console.log(line);
  else for (const row of csvRows(result)) process.stdout.write(csvLine(row));
}

export function coverageNotes({ coverage, level, predictions }: Predictions): string[] {
  if (coverage === null) return [];
  const squares = predictions.flatMap((each) => (each.observed === null ? [] : [(each.observed - each.mean) ** 2]));
  const covered = `${formatPercent(coverage)} of the ${counted(squares.length, 'observed value')}`;
  return [
    `The ${percent(level)} intervals cover ${covered}. The root mean square error is ${formatNumber(Math.sqrt(mean(squares)))}.`,
  ];
}
