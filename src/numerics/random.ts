import { createHash } from 'node:crypto';
import { scalar } from './scalar.js';

/** The whole state of a generator: eight 32-bit words. */
export type Seed = Uint32Array;

/** An independent stream for each path, such as `deriveSeed(42, 'chain', 3)`. Hashing keeps near seeds apart. */
export function deriveSeed(root: number | Seed, ...path: (string | number)[]): Seed {
  const key = JSON.stringify([typeof root === 'number' ? root : [...root], ...path]);
  return new Uint32Array(Uint8Array.from(createHash('sha256').update(key).digest()).buffer);
}

// Generators take turns in the thread's one kernel; this is the state that is there now.
let resident: Uint32Array | undefined;

/** A seeded random number generator. A model must take all its randomness from the one that it is given. */
export class Random {
  readonly #state: Uint32Array;

  constructor(seed: number | Seed) {
    this.#state = typeof seed === 'number' ? deriveSeed(seed) : seed.slice();
  }

  get #draw(): typeof scalar.run {
    if (resident !== this.#state) {
      resident?.set(scalar.randomState);
      scalar.randomState.set(this.#state);
      resident = this.#state;
    }
    return scalar.run;
  }

  /** Copies the generator's state into eight words. */
  save(into: Seed): void {
    into.set(resident === this.#state ? scalar.randomState : this.#state);
  }

  /** Sets the generator's state from eight words. */
  restore(from: Seed): void {
    (resident === this.#state ? scalar.randomState : this.#state).set(from);
  }

  /** Draws a uniform number strictly between 0 and 1. */
  uniform(): number {
    return this.#draw.uniform();
  }

  /** Draws a whole number from 0 to `count` − 1. */
  index(count: number): number {
    return Math.floor(this.#draw.uniform() * count);
  }

  normal(mean = 0, sd = 1): number {
    return mean + sd * this.#draw.normal();
  }

  /** Draws from a normal distribution restricted to positive values. */
  positiveNormal(mean: number, sd: number): number {
    return this.#draw.positiveNormal(mean, sd);
  }

  exponential(rate = 1): number {
    return this.#draw.exponential() / rate;
  }

  gamma(shape: number, rate = 1): number {
    return this.#draw.gamma(shape) / rate;
  }

  /** Draws the logarithm of a Gamma variable of rate 1. It does not underflow at small shapes. */
  logOfGamma(shape: number): number {
    return this.#draw.logOfGamma(shape);
  }

  inverseGamma(shape: number, scale = 1): number {
    return scale / this.#draw.gamma(shape);
  }

  binomial(trials: number, p: number): number {
    return this.#draw.binomial(trials, p);
  }

  poisson(mean: number): number {
    return this.#draw.poisson(mean);
  }
}
