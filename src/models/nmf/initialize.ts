import { layoutSize } from '../../data/layout.js';
import type { Random } from '../../numerics/random.js';
import { peakScale } from './best-scale.js';
import { placeFixedComponents } from './fixed.js';
import { factorsOf, type NmfData, type NmfProblem } from './problem.js';

/** Moves component k along (w·c, h/c), which leaves WH as it is, to the c that the prior favours. */
function balance(data: NmfData, W: Float64Array, H: Float64Array, k: number): void {
  const { rows, columns, rank, w, h } = data;
  const term = (value: number): number => (w.inverse ? 1 / value : value);
  let wLoad = 0;
  let hLoad = 0;
  for (let f = 0; f < rows; f++) wLoad += w.rate * term(W[f * rank + k]);
  for (let n = 0; n < columns; n++) hLoad += h.rate * term(H[k * columns + n]);
  const c = term(peakScale(rows * w.shape - columns * h.shape, wLoad, hLoad));
  for (let f = 0; f < rows; f++) W[f * rank + k] *= c;
  for (let n = 0; n < columns; n++) H[k * columns + n] /= c;
}

/** Random factors whose product has, on average, the level of each row and column of the data. */
export function initialize({ data, layout }: NmfProblem, random: Random): Float64Array {
  const { rows, columns, rank, fixed, scale, byRow, byColumn } = data;
  const parameters = new Float64Array(layoutSize(layout));
  const { W, H } = factorsOf(data, parameters);
  const around = (level: number): number => (level > 0 ? level : 0.01 * scale) * random.exponential();
  for (let at = 0; at < W.length; at++) W[at] = around(byRow.level[Math.floor(at / rank)]) / scale;
  placeFixedComponents(data, W);
  for (let k = 0; k < rank; k++) {
    let total = 0;
    for (let f = 0; f < rows; f++) total += W[f * rank + k];
    for (let n = 0; n < columns; n++) H[k * columns + n] = (around(byColumn.level[n]) * rows) / (rank * total);
    if (k >= fixed) balance(data, W, H, k);
  }
  if (data.infersNoise) parameters[W.length + H.length] = scale * scale * Math.exp(random.normal(-1, 1));
  return parameters;
}
