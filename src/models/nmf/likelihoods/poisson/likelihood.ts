import { forEachEntry } from '../../../../data/matrix.js';
import { logarithms } from '../../../../numerics/batches.js';
import { logGamma } from '../../../../numerics/scalar.js';
import { kernelDivergence } from '../../density/kernel-divergence.js';
import type { Likelihood, LogDensities } from '../../likelihood.js';
import { type Cells, offsetAt } from '../../problem.js';
import { poissonComponents } from './components.js';
import { countInput } from './counts.js';

const KERNEL = new URL('./likelihood.wasm', import.meta.url);

function constants(cells: Cells): ReturnType<Likelihood['constants']> {
  const { values } = cells.matrix;
  let offset = 0;
  let logFactorials = 0;
  for (let at = 0; at < values.length; at++) {
    const x = values[at];
    if (!(x > 0)) continue;
    offset += x * Math.log(x) - x;
    if (x !== 1) logFactorials += logGamma(x + 1);
  }
  const saturatedLogLikelihood = offset - logFactorials;
  if (cells.offsets) {
    forEachEntry(cells.matrix, (f, n, x) => {
      if (x > 0) offset -= x * Math.log(offsetAt(cells, f, n));
    });
  }
  return { divergenceOffset: offset, saturatedLogLikelihood };
}

function logDensities(values: Float64Array): LogDensities {
  const logFactorials = values.map((x) => (x > 1 ? logGamma(x + 1) : 0));
  const logsOf = logarithms(values.length);
  return (means, _, into) => {
    const logs = logsOf(means);
    for (let at = 0; at < values.length; at++) into[at] = values[at] * logs[at] - logFactorials[at] - means[at];
  };
}

/** x ~ Poisson(WH) (2009, eq. 7), whose divergence is Kullback-Leibler's (eq. 4). Its cost follows the non-zero cells. */
export const poisson: Likelihood = {
  ...countInput('kl-nmf'),
  fitLabel: 'KL divergence per cell',
  cell: {
    logDensity: (x, mean) => (x > 0 ? x * Math.log(mean) - logGamma(x + 1) : 0) - mean,
    logKernel: (x, mean) => (x > 0 ? x * Math.log(mean) : 0) - mean,
    logDensities,
    discrete: true,
    variance: (mean) => mean,
    draw: (mean, _, random) => random.poisson(mean),
    information: (mean) => mean,
  },
  remedies: {
    overdispersed: 'Use --model nb-nmf, which allows for that. Too low a --rank has the same effect.',
    underdispersed: 'Give raw counts, not scaled or smoothed ones, or use --model euc-nmf.',
    unevenNoise: 'Use --model nb-nmf, give raw counts, and raise --rank if structure is left too.',
  },
  constants,
  divergence: kernelDivergence(KERNEL, { spare: ({ columns, rank }) => (columns + 1) * rank }),
  logLikelihood: (data, divergence) => data.saturatedLogLikelihood - divergence,
  gradient: { kernel: KERNEL, listsCells: true, gain: (scale) => scale },
  collapsedKernel: new URL('./collapsed.wasm', import.meta.url),
  components: poissonComponents(KERNEL),
  multiplierShape: () => Number.POSITIVE_INFINITY,
};
