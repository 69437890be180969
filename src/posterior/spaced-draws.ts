import type { DrawSource } from '../data/draws.js';
import { layoutSize } from '../data/layout.js';

export const spacedCount = ({ chains, draws }: DrawSource, most: number): number => Math.min(most, chains * draws);

/** `count` positions, evenly spaced among `length`. */
export const spaced = (length: number, count: number): number[] =>
  Array.from({ length: Math.min(length, count) }, (_, at) =>
    Math.floor(((at + 0.5) * length) / Math.min(length, count)),
  );

/** At most `most` whole draws, evenly spaced through all chains and read one at a time. */
export function* spacedDraws(source: DrawSource, most: number): Generator<Float64Array> {
  const everything = { start: 0, end: layoutSize(source.layout) };
  for (const position of spaced(source.chains * source.draws, most)) {
    const start = position % source.draws;
    yield source.read(Math.floor(position / source.draws), { start, end: start + 1 }, everything);
  }
}
