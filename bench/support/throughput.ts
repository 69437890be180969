import type { Run } from '../../src/index.js';
import { cpuSeconds } from './measure.js';

export interface Throughput {
  /** Wall time of sampling, without the summary. */
  seconds: number;
  /** In that time: the CPU seconds of this whole process, and those charged to the chains. */
  processSeconds: number;
  chainSeconds: number;
  sweeps: number;
}

export async function timeSampling(run: Run): Promise<Throughput> {
  const marks = new Map<string, { wall: number; cpu: number }>();
  run.on('progress', ({ activity }) => {
    if (!marks.has(activity)) marks.set(activity, { wall: performance.now() / 1000, cpu: cpuSeconds() });
  });
  const { samplers, status } = await run.result;
  const [from, to] = [marks.get('sampling'), marks.get('summarizing')];
  if (!from || !to || status === 'failed') throw new Error(`The run ended as ${status}`);
  return {
    seconds: to.wall - from.wall,
    processSeconds: to.cpu - from.cpu,
    chainSeconds: samplers.reduce((sum, sampler) => sum + (sampler.cpuSeconds ?? 0), 0),
    sweeps: samplers.reduce((sum, sampler) => sum + (sampler.sweeps ?? 0), 0),
  };
}
