import type { FixedComponents } from '../chain/model.js';
import type { Dataset } from '../data/dataset.js';
import { denseMatrix, forEachEntry } from '../data/matrix.js';
import { counted } from '../data/text.js';
import { InputError } from '../errors.js';
import { groupedValues, readKnown } from './known/known-columns.js';
import type { RowMatch } from './known/match-rows.js';
import { inOtherFile, quoted } from './messages.js';
import type { ReadOptions } from './read-options.js';
import { findColumns } from './source/find-names.js';
import { pickColumns } from './source/labeled-matrix.js';

/** Sums the rows into which the data splits a channel. One missing cell makes its sum missing. */
function sumRows(dataset: Dataset, { groups }: RowMatch): string {
  const { rows, columns } = dataset.matrix;
  const groupOf = new Map(groups.flatMap(({ wanted }, group) => wanted.map((row) => [row, group])));
  const sums = denseMatrix(groups.length, columns);
  forEachEntry(dataset.matrix, (row, column, value) => {
    sums.values[(groupOf.get(row) ?? 0) * columns + column] += value;
  });
  Object.assign(dataset, { matrix: sums, rowLabels: groups.map(({ name }) => name) });
  return `It does not split the channels as the data does, so the data's ${rows} rows were summed over strands or contexts into ${groups.length}.`;
}

/**
 * Reads known columns of W for the option `fixedW`, matching their rows to the data's by label. `options` apply to this
 * file, and `options.columns` selects components. It modifies `dataset`: it adds a note on what was matched, and sums
 * over any strands that the file does not distinguish.
 */
export function readFixedComponents(
  path: string,
  dataset: Dataset,
  options: ReadOptions = {},
): Promise<FixedComponents & { labels: string[] }> {
  return inOtherFile(path, async () => {
    const { known: all, groups, notes } = await readKnown(path, dataset, options);
    const names = all.columnLabels ?? Array.from({ length: all.matrix.columns }, (_, at) => `fixed ${at + 1}`);
    const chosen = options.columns
      ? findColumns(names, options.columns, 'the fixed components').sort((a, b) => a - b)
      : [...names.keys()];
    const values = groupedValues({ known: pickColumns({ ...all, columnLabels: names }, chosen), groups, notes });
    const [count, labels] = [chosen.length, chosen.map((at) => names[at])];
    const empty = labels.find((_, column) => groups.every((_group, at) => values[at * count + column] === 0));
    if (empty !== undefined) {
      const lack = notes.filter((note) => note.startsWith('The data lacks'));
      throw new InputError([`the component ${quoted(empty)} is all zeros. Leave it out.`, ...lack].join(' '));
    }
    if (groups.length < dataset.matrix.rows) notes.push(sumRows(dataset, { groups }));
    dataset.notes.push([`Read ${counted(count, 'fixed component')} from ${path}.`, ...notes].join(' '));
    return { count, values, labels };
  });
}
