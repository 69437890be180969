import type { OptionsOf, OptionTable, Value } from './declaration.js';
import { text } from './values.js';

/**
 * A catalogue of known patterns, with one column per entry. Given `rowLabels`, rows are matched to the data's by label.
 */
export interface CatalogInput {
  values: ArrayLike<ArrayLike<number>>;
  rowLabels?: string[];
  columnLabels?: string[];
}

const fileOrMatrix: Value<string | CatalogInput> = {
  schema: (z) =>
    z.union([z.string().min(1), z.custom<CatalogInput>((given) => Array.isArray(Object(given).values))], {
      error: "must be a file's name or { values, rowLabels, columnLabels }",
    }),
  planSchema: text.schema,
};

/** It changes no draw, so a command that reads a run takes it as well as one that makes a run. */
export const MATCH_OPTIONS = {
  /** NMF: a catalogue, as a file's name or a matrix. Each component is named by its nearest columns. */
  match: {
    flag: '--match <file>',
    help: 'NMF: name each component by the nearest columns of this catalogue',
    value: fileOrMatrix,
  },
} satisfies OptionTable;

export type MatchOptions = OptionsOf<typeof MATCH_OPTIONS>;
