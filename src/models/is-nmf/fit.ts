import { nmfFitters } from '../nmf/fit/fitters.js';
import { ItakuraSaitoApproximation } from '../nmf/fit/gamma-approximation.js';
import { isFamily } from './family.js';

export default nmfFitters(isFamily, (work) => new ItakuraSaitoApproximation(work));
