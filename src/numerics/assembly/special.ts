const HALF_LOG_TWO_PI: f64 = 0.9189385332046728;

/** log Γ(x) for x > 0, by Stirling's series above 15 and the recurrence below. */
export function logGamma(x: f64): f64 {
  let product: f64 = 1;
  let z = x;
  for (; z < 15; z += 1) product *= z;
  const r = 1 / (z * z);
  const series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / z;
  const value = (z - 0.5) * Math.log(z) - z + HALF_LOG_TWO_PI + series;
  return x < 15 ? value - Math.log(product) : value;
}

/** ψ(x) for x > 0, by the asymptotic series above 15 and the recurrence below. */
export function digamma(x: f64): f64 {
  let shift: f64 = 0;
  let z = x;
  for (; z < 15; z += 1) shift += 1 / z;
  const r = 1 / (z * z);
  const series = r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r * (1.0 / 240 - r / 132))));
  return Math.log(z) - 0.5 / z - series - shift;
}
