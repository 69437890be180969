import type { SelectedGroup } from '../../diagnostics/summary-types.js';
import type { CsvCell } from './csv-writer.js';

export const SELECTION_FILE = 'selection.csv';

/** A row for each member of each group. The figures are the group's, and its effect is for one unit of the first member. */
export function selectionTable(groups: SelectedGroup[]): CsvCell[][] {
  const rows = groups.flatMap(({ predictors, probability, effect }, at) =>
    predictors.map((name) => [at + 1, name, probability, effect.mean, effect.q5, effect.q95]),
  );
  return [['group', 'predictor', 'groupProbability', 'groupEffect', 'q5', 'q95'], ...rows];
}
