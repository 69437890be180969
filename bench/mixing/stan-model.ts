import type { RSource } from './r-literal.js';

/** One of our posteriors as Stan sees it. */
export interface StanModel {
  /** In bench/peers/stan. */
  file: string;
  data: RSource;
  /** The arrays that Stan hands back, in order. */
  keep: string[];
  /** Stan's initial values for a point in our layout. */
  start(parameters: Float64Array): RSource;
  /** Writes one of Stan's draws in our layout. */
  toLayout(kept: Float64Array, parameters: Float64Array): void;
}
