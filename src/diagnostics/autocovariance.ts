import FFT from 'fft.js';

interface Plan {
  fft: FFT;
  input: Float64Array;
  output: Float64Array;
  power: Float64Array;
}

let plan: Plan | undefined;

function planFor(size: number): Plan {
  const complex = (): Float64Array => new Float64Array(2 * size);
  if (plan?.fft.size !== size) plan = { fft: new FFT(size), input: complex(), output: complex(), power: complex() };
  return plan;
}

/** Σ x[i]·x[i + lag] at every lag below `length`, summed over an even number of series that lie `stride` apart. */
export function allLagProducts(
  centred: Float64Array,
  { series, length, stride }: { series: number; length: number; stride: number },
  sums: Float64Array,
): void {
  const { fft, input, output, power } = planFor(2 ** Math.ceil(Math.log2(2 * length)));
  input.fill(0);
  power.fill(0);
  // The real part of the autocorrelation of a + ib is that of a plus that of b, so one transform serves two series.
  for (let first = 0; first < series * stride; first += 2 * stride) {
    for (let at = 0; at < length; at++) {
      input[2 * at] = centred[first + at];
      input[2 * at + 1] = centred[first + stride + at];
    }
    fft.transform(output, input);
    for (let at = 0; at < output.length; at += 2)
      power[at] += output[at] * output[at] + output[at + 1] * output[at + 1];
  }
  fft.transform(output, power);
  for (let lag = 0; lag < length; lag++) sums[lag] = output[2 * lag] / fft.size;
}
