import FFT from 'fft.js';

/** The forward transform of interleaved real and imaginary parts, with NumPy's sign and scale. */
type Fourier = (out: Float64Array, input: Float64Array) => void;

export function fourierTransform(length: number): Fourier {
  if (length < 2 || (length & (length - 1)) !== 0) return bluestein(length);
  const fft = new FFT(length);
  return (out, input) => fft.transform(out, input);
}

function multiply(out: Float64Array, a: Float64Array, b: Float64Array, length: number): void {
  for (let at = 0; at < 2 * length; at += 2) {
    const real = a[at] * b[at] - a[at + 1] * b[at + 1];
    out[at + 1] = a[at] * b[at + 1] + a[at + 1] * b[at];
    out[at] = real;
  }
}

/** A transform of any length, as a convolution with a chirp at a power of two. */
function bluestein(length: number): Fourier {
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const fft = new FFT(size);
  const chirp = new Float64Array(2 * length);
  const [work, spectrum, filter] = [0, 1, 2].map(() => new Float64Array(2 * size));
  for (let n = 0; n < length; n++) {
    const angle = (Math.PI * ((n * n) % (2 * length))) / length;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * n);
    for (const at of [n, (size - n) % size]) work.set([Math.cos(angle), Math.sin(angle)], 2 * at);
  }
  fft.transform(filter, work);
  return (out, input) => {
    multiply(work.fill(0), input, chirp, length);
    fft.transform(spectrum, work);
    multiply(spectrum, spectrum, filter, size);
    fft.inverseTransform(work, spectrum);
    multiply(out, work, chirp, length);
  };
}
