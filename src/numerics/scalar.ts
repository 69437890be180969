import { kernelFactory } from './kernel.js';

interface ScalarExports {
  uniform(): number;
  normal(): number;
  exponential(): number;
  positiveNormal(mean: number, sd: number): number;
  gamma(shape: number): number;
  logOfGamma(shape: number): number;
  binomial(trials: number, p: number): number;
  poisson(mean: number): number;
  logGamma(x: number): number;
  digamma(x: number): number;
}

/** The code that kernels link against, callable from TypeScript: each distribution and function is written once. */
export const scalar = kernelFactory<ScalarExports>(new URL('./scalar.wasm', import.meta.url))({});

export const logGamma: (x: number) => number = scalar.run.logGamma;
export const digamma: (x: number) => number = scalar.run.digamma;
