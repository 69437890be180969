import type { Steps } from './component-sampler.js';

export interface SadaSteps extends Steps {
  /**
   * Draws c_k from its marginal p(c_k | x, θ), and then w_k from p(w_k | c_k, h_k). The kernel does both for one row
   * before the next, so c_k is never stored: see `sadaRows` in the likelihood's assembly/sada.ts.
   * It keeps sums from component k − 1, so a sweep must visit the components in ascending order.
   */
  drawComponentAndPattern(k: number): void;
}

/**
 * One iteration of Algorithm 2 of Févotte, Cappé and Cemgil (2011). Each component is drawn against the sum of all the
 * others (eq. 12), so none is carried to the next iteration. θ_k = (w_k, h_k) takes two Gibbs moves (footnote 3).
 */
export function sada(steps: SadaSteps, rank: number): void {
  for (let k = 0; k < rank; k++) {
    steps.drawComponentAndPattern(k); // c_k ~ p(c_k | x, θ′) (eq. 16), then w_k given c_k (eq. 18)
    steps.drawActivation(k); // h_k given c_k (eq. 18)
  }
}
