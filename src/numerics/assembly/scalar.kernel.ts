export { exponential, gamma, logOfGamma, normal, positiveNormal } from './continuous';
export { binomial, poisson } from './discrete';
export { randomState, uniform } from './generator';
export { digamma, logGamma } from './special';
