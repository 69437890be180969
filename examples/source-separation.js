// Two-channel source separation (Févotte, Cappé and Cemgil 2011, eq. 3): x_n = Σ_k s_kn a_k + e_n.
//
//   s_kn ~ N(0, v_kn), v_kn ~ IG(alpha, beta_k)   Student t sources
//   beta_k ~ Gamma(nu, lambda)                     each source's scale
//   a_k uniform on the unit circle                 the unknown mixing matrix
//   e_n ~ N(0, σ² I), σ² ~ IG(noise.shape, noise.scale)
//
// The data has a row a channel and a column a sample. Components 0 to K − 1 are s_k a_k, and component K is the noise.
//
//   sada simulate --model examples/source-separation.js --rows 2 --columns 400 --rank 3 --out mixture
//   sada compare mixture/data.csv --model examples/source-separation.js --rank 3
import { defineModel, InputError } from 'sada-mcmc';

const DIRECTION_PROPOSALS = 3;

export default defineModel({
  name: 'source-separation',

  defaultPrior(data) {
    const magnitudes = data.values.map(Math.abs).sort();
    const power = (magnitudes[magnitudes.length >> 1] || 1) ** 2;
    return { alpha: 0.6, nu: 1, lambda: 10 / power, 'noise.shape': 2, 'noise.scale': 0.01 * power };
  },

  setup({ data, rank: K, prior }) {
    if (data.rows !== 2) {
      throw new InputError(`source-separation needs 2 rows, one a channel, not ${data.rows}. Try --transpose.`);
    }
    const { columns: N, values: x } = data;
    const { alpha, nu, lambda, 'noise.shape': noiseShape, 'noise.scale': noiseScale } = prior;
    const everyComponent = Array.from({ length: K + 1 }, (_, k) => k);
    const covariance = { xx: 0, xy: 0, yy: 0, determinant: 0 };

    /** The covariance at sample n of the sum of some components. */
    function covarianceOf(components, n, { A, v, noise_variance }) {
      let [xx, xy, yy, determinant] = [0, 0, 0, 0];
      // The determinant as a sum of positive terms: xx·yy − xy² has no digits left when one source dominates.
      for (const k of components) {
        if (k === K) continue;
        for (const j of components) {
          if (j < k) determinant += v[k * N + n] * v[j * N + n] * (A[k] * A[K + j] - A[j] * A[K + k]) ** 2;
        }
        xx += v[k * N + n] * A[k] * A[k];
        xy += v[k * N + n] * A[k] * A[K + k];
        yy += v[k * N + n] * A[K + k] * A[K + k];
      }
      const noise = components.includes(K) ? noise_variance[0] : 0;
      covariance.determinant = determinant + noise * (xx + yy + noise);
      covariance.xx = xx + noise;
      covariance.xy = xy;
      covariance.yy = yy + noise;
      return covariance;
    }

    /** pᵀ Σ⁻¹ q for the covariance last computed. */
    function inner(p0, p1, q0, q1) {
      const { xx, xy, yy, determinant } = covariance;
      return (p0 * (yy * q0 - xy * q1) + p1 * (xx * q1 - xy * q0)) / determinant;
    }

    function logLikelihood(theta) {
      let sum = 0;
      for (let n = 0; n < N; n++) {
        sum += Math.log(covarianceOf(everyComponent, n, theta).determinant) + inner(x[n], x[N + n], x[n], x[N + n]);
      }
      return -0.5 * sum - N * Math.log(2 * Math.PI);
    }

    const sourceAt = (k, n, component, A) => A[k] * component[n] + A[K + k] * component[N + n];

    function point(A, k, angle) {
      A[k] = Math.cos(angle);
      A[K + k] = Math.sin(angle);
    }

    function drawSource(k, others, sum, theta, into, random) {
      const { A, v } = theta;
      for (let n = 0; n < N; n++) {
        covarianceOf(others, n, theta);
        const variance = 1 / (1 / v[k * N + n] + inner(A[k], A[K + k], A[k], A[K + k]));
        const s = random.normal(variance * inner(A[k], A[K + k], sum[n], sum[N + n]), Math.sqrt(variance));
        into[n] = s * A[k];
        into[N + n] = s * A[K + k];
      }
    }

    return {
      parameters: {
        A: ['row', 'component'],
        s: ['component', 'column'],
        v: ['component', 'column'],
        beta: ['component'],
        noise_variance: [],
      },
      components: K + 1,
      // Two sources alone would split a two-channel sum in just one way, so only the noise makes a useful residual.
      residual: K,
      symmetry: { pattern: 'A', activation: 's', carried: ['v', 'beta'], normalize: 'length' },
      auxiliary: ['v'],

      initialize({ A, v, beta, noise_variance }, random) {
        const turn = random.uniform();
        for (let k = 0; k < K; k++) point(A, k, (Math.PI * (k + turn)) / K);
        for (let at = 0; at < K * N; at++) v[at] = (x[at % N] ** 2 + x[N + (at % N)] ** 2) / K + nu / lambda;
        beta.fill(nu / lambda);
        noise_variance[0] = noiseScale * Math.exp(random.normal(2, 1));
      },

      drawComponent({ k, others, sum }, theta, into, random) {
        if (k < K) return drawSource(k, others, sum, theta, into, random);
        // The noise is what is left once the sources have taken their shares in turn.
        into.set(sum);
        const source = new Float64Array(sum.length);
        others.forEach((j, at) => {
          drawSource(j, [...others.slice(at + 1), K], into, theta, source, random);
          for (let cell = 0; cell < into.length; cell++) into[cell] -= source[cell];
        });
      },

      update(k, component, { A, v, beta, noise_variance }, random) {
        if (k === K) {
          const squares = component.reduce((sum, e) => sum + e * e, 0);
          noise_variance[0] = random.inverseGamma(noiseShape + N, noiseScale + squares / 2);
          return;
        }
        let precision = 0;
        for (let n = 0; n < N; n++) {
          v[k * N + n] = random.inverseGamma(alpha + 0.5, beta[k] + sourceAt(k, n, component, A) ** 2 / 2);
          precision += 1 / v[k * N + n];
        }
        beta[k] = random.gamma(nu + alpha * N, lambda + precision);
      },

      // The component s_k a_k lies along a_k, so no update given it can turn a_k. Metropolis with s integrated out can.
      move(theta, random) {
        const { A } = theta;
        let current = logLikelihood(theta);
        let moved = false;
        for (let attempt = 0; attempt < DIRECTION_PROPOSALS * K; attempt++) {
          const k = attempt % K;
          const before = [A[k], A[K + k]];
          // Steps of every size from a ten-thousandth of a radian to one, so that none needs tuning.
          point(A, k, Math.atan2(A[K + k], A[k]) + random.normal(0, 10 ** (-4 * random.uniform())));
          const proposed = logLikelihood(theta);
          if (-random.exponential() < proposed - current) [current, moved] = [proposed, true];
          else [A[k], A[K + k]] = before;
        }
        return moved;
      },

      derive(components, { A, s }) {
        for (let k = 0; k < K; k++) for (let n = 0; n < N; n++) s[k * N + n] = sourceAt(k, n, components[k], A);
      },

      logLikelihood,

      logPrior({ v, beta, noise_variance: [noise] }) {
        let sum = -(noiseShape + 1) * Math.log(noise) - noiseScale / noise;
        for (let k = 0; k < K; k++) {
          sum += (nu - 1 + alpha * N) * Math.log(beta[k]) - lambda * beta[k];
          for (let n = 0; n < N; n++) sum -= (alpha + 1) * Math.log(v[k * N + n]) + beta[k] / v[k * N + n];
        }
        return sum;
      },

      drawPrior({ A, s, v, beta, noise_variance }, random) {
        for (let k = 0; k < K; k++) {
          point(A, k, 2 * Math.PI * random.uniform());
          beta[k] = random.gamma(nu, lambda);
          for (let at = k * N; at < (k + 1) * N; at++) {
            v[at] = random.inverseGamma(alpha, beta[k]);
            s[at] = random.normal(0, Math.sqrt(v[at]));
          }
        }
        noise_variance[0] = random.inverseGamma(noiseShape, noiseScale);
      },

      drawData({ A, s, noise_variance }, into, random) {
        for (let cell = 0; cell < 2 * N; cell++) {
          const [channel, n] = [Math.floor(cell / N), cell % N];
          into[cell] = random.normal(0, Math.sqrt(noise_variance[0]));
          for (let k = 0; k < K; k++) into[cell] += A[channel * K + k] * s[k * N + n];
        }
      },
    };
  },
});
