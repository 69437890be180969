import { nmfFitters } from '../nmf/fit/fitters.js';
import { NormalApproximation } from '../nmf/fit/normal-approximation.js';
import { eucFamily } from './family.js';

export default nmfFitters(eucFamily, (work) => new NormalApproximation(work));
