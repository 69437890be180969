import { locateBlock } from '../../data/layout.js';
import { alignDraws } from '../../diagnostics/alignment/align.js';
import { InputError } from '../../errors.js';
import { StoredRun } from '../../store/stored-run.js';

export interface ReadDrawsOptions {
  /** The sampler's name. Required when the run has several. */
  sampler?: string;
  /** Return the draws as sampled, without normalizing or aligning them. */
  raw?: boolean;
}

export interface ParameterDraws {
  /** The shape of one draw; empty for a scalar. */
  shape: number[];
  /** For each axis: what it runs over, such as `row` or `predictor`. */
  axes: string[];
  /** For each axis: the name of each entry, or its number from 1 where the data has none. */
  labels: string[][];
  /** For each chain, its draws one after another, each row-major. */
  chains: Float64Array[];
}

/** Reads the draws of one parameter of a run, such as `W`, `s` or `lp__`. */
export async function readDraws(folder: string, name: string, options: ReadDrawsOptions = {}): Promise<ParameterDraws> {
  const run = new StoredRun(folder);
  const stored = run.draws(run.onlySampler(options.sampler));
  const source = options.raw ? stored : alignDraws(stored);
  const place = locateBlock(source.layout, name);
  if (!place) {
    const names = stored.layout.blocks.map((block) => block.name).join(', ');
    throw new InputError(`${folder} has no parameter "${name}". It has: ${names}.`);
  }
  const columns = { start: place.offset, end: place.offset + place.size };
  return {
    shape: place.block.axes.map((axis) => axis.length),
    axes: place.block.axes.map((axis) => axis.name),
    labels: place.block.axes.map(({ labels, length }) => labels ?? Array.from({ length }, (_, at) => String(at + 1))),
    chains: stored.chainNumbers.map((_, chain) => source.read(chain, { start: 0, end: source.draws }, columns).slice()),
  };
}
