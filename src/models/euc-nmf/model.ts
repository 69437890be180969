import { nmfModel } from '../nmf/model.js';
import { eucFamily } from './family.js';
import { samplers } from './samplers.js';

export default nmfModel(eucFamily, samplers);
