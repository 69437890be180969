import { type NmfProblem, noiseVarianceOf } from '../problem.js';
import type { Surface } from './surface.js';

/** However flat its prior, a logarithm meets a wall about one unit wide where its entry begins to matter. */
const LEAST_CURVATURE = 1;

/** A mass from the data alone, as if components shared every cell equally. It reads only the noise from the draw. */
export function guessMass(problem: NmfProblem, surface: Surface, parameters: Float64Array, into: Float64Array): void {
  const { divergence, rank } = problem.data;
  const variance = noiseVarianceOf(problem, parameters);
  for (const { factor, offset, stride } of surface.sides) {
    for (let i = 0; i < factor.length; i++) {
      const level = factor.margin.level[i];
      const ofCell = divergence === 'kl' ? level : divergence === 'is' ? 1 : (level * level) / variance;
      const mass = (factor.margin.observed[i] * ofCell) / rank + Math.max(Math.abs(factor.power), LEAST_CURVATURE);
      for (let k = factor.firstFree; k < rank; k++) into[offset + k * stride + i] = mass;
    }
  }
}

/** Moves each mass by `share` of the way to the expected curvature where the surface stands. */
export function learnMass(surface: Surface, share: number, mass: Float64Array): void {
  const information = surface.information();
  for (const { factor, offset, stride } of surface.sides) {
    const ofPrior = Math.max(Math.abs(factor.power), LEAST_CURVATURE);
    for (let k = factor.firstFree; k < surface.rank; k++) {
      for (let slot = offset + k * stride, end = slot + factor.length; slot < end; slot++) {
        const curvature = ofPrior + (Number.isFinite(information[slot]) ? information[slot] : 0);
        mass[slot] += share * (curvature - mass[slot]);
      }
    }
  }
}
