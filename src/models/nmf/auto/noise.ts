import type { Measures } from '../../../chain/sampler.js';
import type { NmfProblem } from '../problem.js';

// Given W and H, the noise variance is inverse-Gamma with this shape and scale. The fit is half the mean squared error.
export const noiseShape = ({ data, prior }: NmfProblem): number => prior['noise.shape'] + data.observed / 2;

export const noiseScale = ({ data, prior }: NmfProblem, { fit }: Measures): number =>
  prior['noise.scale'] + data.observed * fit;
