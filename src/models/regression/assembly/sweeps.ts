import { normal } from '../../../numerics/assembly/continuous';
import { addScaled, at, dot, put } from '../../../numerics/assembly/linear-algebra/vectors';
import { drawBeta, drawNoise, drawVariance } from './conditionals';
import { drawJoint } from './joint';
import { marginalise, marginalMean, marginalVariance, setVariance } from './marginal';
import {
  coefficients,
  column,
  columnLength,
  findResidual,
  noise,
  noiseShape,
  norms,
  predictors,
  residual,
  variances,
} from './memory';
import { invalidate, refresh, work } from './system';

/** Sweeps after which Gibbs rebuilds its running residual, so that rounding cannot pile up. */
const REBUILD_EVERY = 64;

function finishSweep(): void {
  drawBeta();
  drawNoise();
  invalidate();
}

/** 2011 Algorithm 1, with the noise as the residual component. */
export function gibbsSweep(number: f64): void {
  if (i64(number) % REBUILD_EVERY === 0) findResidual(residual, coefficients);
  const noisePrecision = 1 / noise();
  for (let k = 0; k < predictors; k++) {
    const old = at(coefficients, k);
    const gain = at(variances, k) / (at(variances, k) * at(norms, k) * noisePrecision + 1); // g_k·v_e = v̄_k
    const correlation = dot(column(k), residual, columnLength(k)) + at(norms, k) * old;
    const drawn = gain * noisePrecision * correlation + Math.sqrt(gain) * normal();
    addScaled(residual, column(k), old - drawn, columnLength(k));
    put(coefficients, k, drawn);
    put(variances, k, drawVariance(drawn));
  }
  finishSweep();
}

/** 2011 Algorithm 2: each s_k from its marginal, and v_k at once. `joint` is scratch for K numbers. */
export function sadaSweep(joint: usize): void {
  refresh();
  for (let k = 0; k < predictors; k++) {
    marginalise(k);
    const drawn = marginalMean + Math.sqrt(marginalVariance) * normal();
    put(coefficients, k, drawn);
    setVariance(k, drawVariance(drawn));
  }
  // The noise is component K + 1, and the residual of a joint draw is a draw from its marginal.
  if (noiseShape > 0) drawJoint(joint, residual, true);
  finishSweep();
}

export function blockSweep(): void {
  refresh();
  drawJoint(coefficients, residual, true);
  for (let k = 0; k < predictors; k++) put(variances, k, drawVariance(at(coefficients, k)));
  finishSweep();
}

/** A joint draw of s that leaves the chain's state as it was, but for the generator. */
export function drawJointAside(joint: usize): void {
  refresh();
  drawJoint(joint, work, true);
}
