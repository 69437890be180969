import type { SamplerDefinition } from '../../chain/model.js';
import { autoSampler } from '../nmf/auto/sampler.js';
import type { NmfData } from '../nmf/problem.js';
import { block, gibbs, sada } from './sweeps.js';

export const samplers: Record<string, SamplerDefinition<NmfData>> = { gibbs, sada, block, auto: autoSampler(block) };
