// Readers import only the type, so that zod is loaded only where a plan is checked.
import { z } from 'zod';

/**
 * How to read a file. Each option matches the input flag of the same name. Give a column by its name, or by its number
 * from 1 as a string.
 */
export interface ReadOptions {
  /** Regression: the column or variable to explain. Default `y`. */
  response?: string;
  /** Regression: a separate file that holds the response. */
  responseFile?: string;
  /** Swap rows and columns. */
  transpose?: boolean;
  /** Use only these columns. Ranges such as `3..10` are allowed. */
  columns?: string[];
  /** Leave out these columns. */
  drop?: string[];
  /** Regression: treat these columns as categories. */
  categorical?: string[];
  /** Leave out rows with a missing predictor, which is otherwise imputed. */
  dropIncomplete?: boolean;
  /** Whether the first row names the columns. Default: detected. */
  header?: boolean;
  /** How many leading columns are row labels. Default: detected. */
  labelColumns?: number;
  /** How many lines to ignore at the start. */
  skipLines?: number;
  /** `comma`, `tab`, `semicolon`, `space` or one character. Default: detected. */
  delimiter?: string;
  /** The decimal mark. Default: detected. */
  decimal?: 'point' | 'comma';
  /** Further spellings of a missing cell. */
  na?: string[];
  /** The text encoding, such as `shift_jis`. Default: detected. */
  encoding?: string;
  /** The sheet of an xlsx file, by name or number. */
  sheet?: string;
  /** The array to read from a MATLAB, HDF5, netCDF or npz file. */
  variable?: string;
  /** Treat the array or table as a waveform with this sample rate, in hertz. */
  sampleRate?: number;
  /** Audio: the length of the STFT window, in samples. Default 1,024. */
  window?: number;
  /** Audio: the step between frames, in samples. Default: half the window. */
  hop?: number;
  /** Audio: the channel to use, from 1. Default: the mean power of all channels. */
  channel?: number;
  /** Audio: where to begin, in seconds. */
  start?: number;
  /** Audio: where to stop, in seconds. */
  end?: number;
}

const name = z.union([z.string(), z.number().transform(String)]);
const names = z.union([z.array(name), name.transform((text) => text.split(',').map((item) => item.trim()))]);

export const readOptionsSchema = z
  .strictObject({
    response: name,
    responseFile: z.string(),
    transpose: z.boolean(),
    columns: names,
    drop: names,
    categorical: names,
    dropIncomplete: z.boolean(),
    header: z.boolean(),
    labelColumns: z.int().min(0),
    skipLines: z.int().min(0),
    delimiter: z.string(),
    decimal: z.enum(['point', 'comma']),
    na: names,
    encoding: z.string(),
    sheet: name,
    variable: z.string(),
    sampleRate: z.number().min(1),
    window: z.int().min(2),
    hop: z.int().min(1),
    channel: z.int().min(1),
    start: z.number().min(0),
    end: z.number().positive(),
  } satisfies Record<keyof ReadOptions, z.ZodType>)
  .partial() satisfies z.ZodType<ReadOptions>;
