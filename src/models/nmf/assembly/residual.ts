import { uniform } from '../../../numerics/assembly/generator';
import { rank } from './problem';

/** The residual index r of 2011, Algorithm 1. */
export function drawResidual(): usize {
  return usize(uniform() * f64(rank));
}
