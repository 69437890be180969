import type { Dataset } from '../../data/dataset.js';
import { observedPart, rangeOf } from '../../data/impute.js';
import { counted, formatNumber } from '../../data/text.js';
import { predictorName } from '../../diagnostics/observations/places.js';

/** A predictor is far outside the run's data from so many of its standard deviations beyond its range. */
const FAR = 3;

/** Names the new row whose predictor lies farthest outside the run's data, if any lies far. */
export function extrapolationWarnings(fresh: Dataset, training: Dataset): string[] {
  const [known, { rows, columns, values }] = [observedPart(training), observedPart(fresh)];
  const farRows = new Set<number>();
  let worst = { distance: 0, row: 0, text: '' };
  for (let k = 0; k < columns; k++) {
    const { sd, least, most } = rangeOf(known, k);
    for (let row = 0; row < rows; row++) {
      const value = values[row * columns + k];
      const distance = Math.max(least - value, value - most) / sd;
      if (!(distance > FAR)) continue;
      farRows.add(row);
      if (distance <= worst.distance) continue;
      const range = `${formatNumber(least)} to ${formatNumber(most)}`;
      worst = {
        distance,
        row,
        text: `${predictorName(training, k)} is ${formatNumber(value)}, where the run had ${range}`,
      };
    }
  }
  if (farRows.size === 0) return [];
  const label = fresh.rowLabels ? ` ("${fresh.rowLabels[worst.row]}")` : '';
  return [
    `Do not trust the predictions for ${counted(farRows.size, 'new row')} far outside the run's data. In row ${worst.row + 1}${label}, ` +
      `${worst.text}. Check its units, or give --na if it means missing.`,
  ];
}
