/** The posterior of a rank that was learned within the run. */
export interface RankPosterior {
  /** The most probable rank. Estimates and tables hold this many components. */
  estimate: number;
  /** Each rank that was visited, in ascending order, with its Monte Carlo standard error (null with one chain). */
  probabilities: { rank: number; probability: number; error: number | null }[];
  /** Each chain's most frequent rank. */
  byChain: number[];
  /** Each chain's lowest and highest rank. */
  rangeByChain: [number, number][];
  /** How often the rank changed from one kept draw to the next, over all chains. */
  changes: number;
  /** Whether the chains agree on the probabilities. If not, these are only the shares of the draws. */
  settled: boolean;
  /** The largest rank that the run allowed. */
  limit: number;
  /** With `--fix-w`: how many of the components are fixed. Every rank counts them all, present or not. */
  fixed?: number;
}
