// All coefficients at once, given the variances. Everything here needs the factor of system.ts.
import { normal } from '../../../numerics/assembly/continuous';
import { solve, solveUpper } from '../../../numerics/assembly/linear-algebra/cholesky';
import { addScaled, at, clear, copy, dot, put, sumOfLogs } from '../../../numerics/assembly/linear-algebra/vectors';
import {
  column,
  columnLength,
  findResidual,
  height,
  noise,
  norms,
  observations,
  predictors,
  rows,
  sumOfSquares,
  variances,
} from './memory';
import { inverse, LEAST_SHARE, lower, spare, whitened, wide, work } from './system';

/** s += VΦᵀΣ⁻¹(x − Φs − e), where e is in `spare`. */
function conditionOnData(s: usize, errors: usize): void {
  // Where v_k·φᵀφ dwarfs the noise, φᵀΣ⁻¹x cancels; further rounds of the same correction win its digits back.
  let largest: f64 = 0;
  for (let k = 0; k < predictors; k++) largest = max(largest, at(variances, k) * at(norms, k));
  for (let round = largest * LEAST_SHARE > 1000 * noise() ? 3 : 1; round > 0; round--) {
    findResidual(errors, s);
    addScaled(errors, spare, -1, height);
    solve(lower, inverse, height, errors);
    for (let k = 0; k < predictors; k++) {
      put(s, k, at(s, k) + at(variances, k) * dot(column(k), errors, columnLength(k)));
    }
    addScaled(spare, errors, noise(), height);
  }
  copy(errors, spare, height);
}

/**
 * Draws s from p(s | x, v), and leaves x − Φs in `errors`. When wide, by Bhattacharya, Chakraborty and Mallick (2016):
 * a draw from the prior, corrected by the data. With `spread` 0 in place of 1, it finds the mean.
 */
export function drawJoint(s: usize, errors: usize, spread: f64): void {
  if (wide) {
    for (let k = 0; k < predictors; k++) put(s, k, spread * Math.sqrt(at(variances, k)) * normal());
    clear(spare, height);
    for (let j = 0; j < rows; j++) put(spare, j, spread * Math.sqrt(noise()) * normal());
    conditionOnData(s, errors);
    return;
  }
  for (let k = 0; k < predictors; k++) {
    put(s, k, at(whitened, k) * at(inverse, k) + spread * Math.sqrt(at(inverse, k)) * normal());
  }
  solveUpper(lower, height, s);
  findResidual(errors, s);
}

/** log p(x | scale·v, v_e) with s integrated out, after `factoriseAt` with the same arguments. */
export function logLikelihoodAt(scale: f64, noiseVariance: f64): f64 {
  let logDeterminant = -sumOfLogs(inverse, rows);
  let distance: f64 = 0;
  for (let j = 0; j < height; j++) put(work, j, at(whitened, j) * at(inverse, j));
  if (wide) {
    distance = dot(work, whitened, height);
  } else {
    // As a sum of squares at the mean of s, where xᵀx/v_e less a term of its own size would cancel.
    solveUpper(lower, height, work);
    findResidual(spare, work);
    for (let k = 0; k < predictors; k++) distance += (at(work, k) * at(work, k)) / at(variances, k);
    distance = distance / scale + sumOfSquares(spare) / noiseVariance;
    logDeterminant += observations * Math.log(noiseVariance) + sumOfLogs(variances, predictors);
    if (scale !== 1) logDeterminant += predictors * Math.log(scale);
  }
  return -0.5 * (logDeterminant + distance + observations * 1.8378770664093453);
}
