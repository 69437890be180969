import { hasSignature, readBytes } from './bytes.js';
import type { ReadOptions } from './read-options.js';
import type { Source } from './source.js';
import { delimitedGrid } from './table/delimited.js';
import { readTable } from './table/table.js';
import { withoutTotalRow } from './table/totals.js';
import { decodeText } from './text-file.js';

export async function openSource(path: string, options: ReadOptions, notes: string[]): Promise<Source> {
  const bytes = await readBytes(path);
  if (hasSignature(bytes, 'WAVE', 8)) return (await import('./audio/wav.js')).readWav(bytes, notes);
  const grid = delimitedGrid(await decodeText(bytes, options.encoding, notes), options);
  return { format: grid.format, table: withoutTotalRow(readTable(grid, options, notes), notes) };
}
