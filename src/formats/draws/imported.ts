import type { DrawSource } from '../../data/draws.js';
import { counted } from '../../data/text.js';

export interface ImportedDraws {
  source: DrawSource;
  /** What was read, dropped and assumed. */
  notes: string[];
}

export function divergenceNotes(count: number): string[] {
  return count > 0
    ? [`The sampler reported ${counted(count, 'divergent transition')}: estimates may be biased whatever R-hat says.`]
    : [];
}
