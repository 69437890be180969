import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './environment.js';

/** Computed by SciPy: see make-references.py beside the file. */
export const REFERENCES = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/numerics/references.json'), 'utf8'));

/** Among some 500 scores in all, right generators pass this in one run of 3,000. */
export const LARGEST_SCORE = 5;

/** The largest gap between the sample's distribution function and `cdf`, as the root of a binomial deviance. */
export function worstScore(sample, cdf) {
  const part = (seen, expected) => (seen === 0 ? 0 : seen * Math.log(seen / expected));
  const { length } = sample;
  const scores = cdf.map(([cut, p]) => {
    let below = 0;
    for (let at = 0; at < length; at++) below += +(sample[at] <= cut);
    return Math.sqrt(2 * Math.abs(part(below, length * p) + part(length - below, length * (1 - p))));
  });
  return Math.max(...scores);
}
