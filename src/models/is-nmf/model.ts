import { nmfModel } from '../nmf/model.js';
import { isFamily } from './family.js';
import { samplers } from './samplers.js';

export default nmfModel(isFamily, samplers);
