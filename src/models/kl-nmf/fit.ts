import { nmfFitters } from '../nmf/fit/fitters.js';
import { PoissonApproximation } from '../nmf/fit/gamma-approximation.js';
import { klFamily } from './family.js';

export default nmfFitters(klFamily, (work) => new PoissonApproximation(work));
