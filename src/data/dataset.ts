import { countMissing, type Matrix } from './matrix.js';

/**
 * How a model wants a file to be read: `regression`, `power` for `is-nmf`, or `matrix` for the other models. Audio and
 * complex cells become |X|² under `power`, and |X| under `matrix`.
 */
export type InputKind = 'matrix' | 'power' | 'regression';

/** The signal behind a spectrogram, kept so that a run folder alone can be separated into components. */
export interface Audio {
  sampleRate: number;
  window: number;
  hop: number;
  /** Where `samples` begins in the recording. */
  startSeconds: number;
  /** The mean of the channels. */
  samples: Float64Array;
  /** Each channel, where there are several. The spectrogram is then the mean of their powers. */
  channels?: Float32Array[];
}

export const tracksOf = ({ samples, channels }: Audio): (Float32Array | Float64Array)[] => channels ?? [samples];

/** `dayFirst` says how to read a date such as 01/02/2020, where the column has shown it. */
export interface DateCoding {
  origin: string;
  dayFirst?: boolean;
}

/** Where one column of a regression's predictors came from, so that new rows can be coded the same way. */
export interface PredictorSource {
  column: string;
  /** For a text column: the level that this predictor indicates, and all the levels, the baseline first. */
  category?: { level: string; levels: string[] };
  /** For a column of dates, which count the days since `origin`, such as 2020-01-31. */
  date?: DateCoding;
}

export interface FileLines {
  axis: 'row' | 'column';
  numbers: number[];
}

/** Data as read from a file or given to the library. Plain values only: it is stored in the run folder. */
export interface Dataset {
  /** For messages and headings: the file's base name, or a word such as "simulated". */
  name: string;
  /** The data, or a regression's predictors (one row per observation, no missing cell). */
  matrix: Matrix;
  rowLabels?: string[];
  columnLabels?: string[];
  /** For a table: the line of the file that each row, or under `transpose` each column, came from. */
  lines?: FileLines;
  response?: { label: string; values: Float64Array };
  predictorSources?: PredictorSource[];
  /** For a regression: the spellings of a missing cell that `na` gave. They hold for new rows too. */
  missingCodes?: string[];
  /** The cells of the predictors that were missing and have been imputed, as row-major positions. */
  imputed?: Uint32Array;
  audio?: Audio;
  /** Sentences that say what was read, and what was dropped or assumed. */
  notes: string[];
}

/** Names a cell for a message: 1-based, with the user's labels where there are any. */
export function describeCell(dataset: Dataset, row: number, column: number): string {
  const label = (labels: string[] | undefined, at: number): string => (labels ? ` ("${labels[at]}")` : '');
  return `row ${row + 1}${label(dataset.rowLabels, row)}, column ${column + 1}${label(dataset.columnLabels, column)}`;
}

/** The cells that the user's data lacks, imputed or not. A category's cell counts once, whatever its levels. */
export function countMissingCells({ matrix, imputed, predictorSources: sources }: Dataset): number {
  const isFirstOfColumn = (k: number): boolean => !sources || sources[k].column !== sources[k - 1]?.column;
  return countMissing(matrix) + (imputed?.filter((cell) => isFirstOfColumn(cell % matrix.columns)).length ?? 0);
}
