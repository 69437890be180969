// The three NMF models. Every branch is on data, so a gradient pays only for the branch that it takes.
data {
  int<lower=1, upper=3> family;     // 1 Poisson, 2 Itakura-Saito, 3 Euclidean
  // 1: H is sampled times the column sums of W, which takes the ridge (w c, h / c) out of the likelihood.
  int<lower=0, upper=1> decoupled;
  int F;
  int N;
  int K;
  matrix[F, N] X;
  int counts[family == 1 ? F * N : 0];  // X by columns
  real w_prior[2];                  // Gamma shape and rate, or inverse-Gamma shape and scale
  real h_prior[2];
  real noise_prior[family == 3 ? 2 : 0];
}
transformed data {
  vector[F * N] x = to_vector(X);
  row_vector[F] ones = rep_row_vector(1, F);
}
parameters {
  matrix<lower=0>[F, K] W;
  matrix<lower=0>[K, N] G;
  real<lower=0> noise_variance[family == 3];
}
transformed parameters {
  matrix[K, N] H = decoupled ? diag_pre_multiply(inv(ones * W), G) : G;
}
model {
  vector[F * N] mu = to_vector(W * H);
  if (decoupled) target += -N * sum(log(ones * W));
  if (family == 2) {
    to_vector(W) ~ inv_gamma(w_prior[1], w_prior[2]);
    to_vector(H) ~ inv_gamma(h_prior[1], h_prior[2]);
    x ~ exponential(inv(mu));
  } else {
    if (w_prior[1] == 1) target += -w_prior[2] * sum(W);
    else to_vector(W) ~ gamma(w_prior[1], w_prior[2]);
    if (h_prior[1] == 1) target += -h_prior[2] * sum(H);
    else to_vector(H) ~ gamma(h_prior[1], h_prior[2]);
    if (family == 1) {
      counts ~ poisson(mu);
    } else {
      noise_variance ~ inv_gamma(noise_prior[1], noise_prior[2]);
      target += -0.5 * (F * N * log(noise_variance[1]) + squared_distance(mu, x) / noise_variance[1]);
    }
  }
}
