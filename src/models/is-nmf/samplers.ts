import type { SamplerDefinition } from '../../chain/model.js';
import type { NmfData } from '../nmf/problem.js';

export const samplers: Record<string, SamplerDefinition<NmfData>> = {};
