import type { OptionsOf, OptionTable, Value } from './declaration.js';
import { boolean, names, numbersByKey, wholeNumber } from './values.js';

/** Prior settings by key, such as `{ 'w.shape': 2 }`. Each model's page lists its keys. */
export type Prior = Record<string, number>;

/** Known columns of W: row-major, one row for each row of the data, in the data's order. */
export interface FixedComponents {
  count: number;
  values: Float64Array;
  labels?: string[];
}

/** Fields that the schema leaves out, here the labels, are not sent to a cluster's workers. */
const fixedComponents: Value<FixedComponents> = {
  schema: (z) => z.object({ count: z.number(), values: z.instanceof(Float64Array) }),
};

/** Known multipliers of a count model's means, row-major: rows × 1, 1 × columns, or the data's own shape. */
export interface Offset {
  rows: number;
  columns: number;
  values: Float64Array;
}

const offset: Value<Offset> = {
  schema: (z) => z.object({ rows: z.number(), columns: z.number(), values: z.instanceof(Float64Array) }),
};

const wholeRank = wholeNumber(1);

const rankOrAuto: Value<number | 'auto'> = {
  schema: (z) =>
    z.union([z.literal('auto'), wholeRank.schema(z)], { error: 'must be a whole number from 1, or "auto"' }),
  parse: (text) => (text.trim() === 'auto' ? 'auto' : wholeRank.parse(text)),
};

/**
 * What a model's `prepare` is given. Each is stored with the run, sent to a cluster's workers, taken by `fit`, and a
 * key of a study plan's data entries. An option with `file` also needs its reader in formats/option-files.ts.
 */
export const MODEL_OPTIONS = {
  /** NMF: the number of components, fixed ones included, or `auto` to learn it within the run. */
  rank: {
    flag: '--rank <k>',
    help: 'NMF: the number of components, or auto to learn it',
    value: rankOrAuto,
    samplingOnly: true,
  },
  /** NMF: known columns of W, which are held fixed. */
  fixedW: {
    flag: '--fix-w <file>',
    help: 'NMF: hold these known columns of W fixed; --rank counts them too',
    value: fixedComponents,
    file: {
      columns: { flag: '--fix-w-columns <names>', help: 'use only these columns of the --fix-w file', value: names },
    },
  },
  /** Count models: known multipliers of WH, such as mutation opportunities or library sizes. */
  offset: {
    flag: '--offset <file>',
    help: 'count models: known multipliers of the mean, one for each row, column or cell',
    value: offset,
    file: {},
  },
  /** Regression: whether to fit an intercept. Default true. */
  intercept: { flag: '--no-intercept', help: 'regression: fit no intercept', value: boolean },
  /** Regression: whether to put the predictors on one scale. Default true. */
  standardize: {
    flag: '--no-standardize',
    help: 'regression: leave the predictors on their own scales',
    value: boolean,
  },
  /** Regression: predictors that are adjusted for, under a flat prior, and never selected. */
  unpenalized: {
    flag: '--unpenalized <names>',
    help: 'regression: adjust for these columns, without shrinking or selecting them',
    value: names,
  },
  /** Prior settings, in the data's units. Keys that are left out get defaults that follow the data's scale. */
  prior: {
    flag: '--prior <key=value,...>',
    help: "prior settings, in the data's units (the defaults follow the data's scale)",
    value: numbersByKey,
  },
} satisfies OptionTable;

export type ModelOptions = OptionsOf<typeof MODEL_OPTIONS>;
