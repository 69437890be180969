import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Block, elementLabel, elementName, indicesOf } from '../../data/layout.js';
import { denseMatrix } from '../../data/matrix.js';
import { counted, printable } from '../../data/text.js';
import type { CellSummary } from '../../diagnostics/presence.js';
import { numbered } from '../../diagnostics/verdict/phrases.js';
import { type CsvCell, matrixRows, writeCsv } from './csv-writer.js';
import { claimName } from './draws.js';

export interface BlockEstimates {
  block: Block;
  /** Row-major. */
  elements: CellSummary[];
  /** Where there are exact zeros: one number for each element. */
  estimate?: Float64Array;
}

/** Which draws the tables rest on. */
interface About {
  sampler: string;
  mode: number | null;
  chains: number[];
  draws: number;
  notes: string[];
  warnings: string[];
  /** With a catalogue: each component's name. */
  matches?: string[];
}

const FIGURES = ['mean', 'sd', 'q5', 'median', 'q95', 'mcseMean', 'rhat', 'essBulk', 'essTail'] as const;

const componentAxis = ({ axes }: Block): number => axes.findIndex(({ name }) => name === 'component');

function* longRows(
  estimates: BlockEstimates[],
  { sampler, mode, matches }: About,
  heading: string[],
  identify: (block: Block, element: number) => CsvCell[],
): Generator<CsvCell[]> {
  const more = estimates.some(({ block }) => block.exactZeros) ? (['presence'] as const) : [];
  const names = estimates.some(({ block }) => componentAxis(block) >= 0) ? matches : undefined;
  yield [...heading, ...FIGURES, 'sampler', 'mode', ...more, ...(names ? ['match'] : [])];
  for (const { block, elements } of estimates) {
    const axis = componentAxis(block);
    for (const [element, summary] of elements.entries()) {
      const figures = FIGURES.map((figure) => summary[figure]);
      const name = names ? [names[indicesOf(block, element)[axis]] || null] : [];
      yield [...identify(block, element), ...figures, sampler, mode, ...more.map((figure) => summary[figure]), ...name];
    }
  }
}

const byLabels = (block: Block, element: number): CsvCell[] =>
  indicesOf(block, element).map((index, axis) => block.axes[axis].labels?.[index] ?? index + 1);

function matrixOf(block: Block, values: ArrayLike<number>): Iterable<CsvCell[]> {
  const [rows, columns] = block.axes;
  const [rowLabels, columnLabels] = block.axes.map(
    ({ name, length, labels }) => labels ?? Array.from({ length }, (_, at) => `${name} ${at + 1}`),
  );
  return matrixRows({
    matrix: denseMatrix(rows.length, columns.length, Float64Array.from(values)),
    rowLabels,
    columnLabels,
  });
}

/** The matrices of one figure each, by the ending of their names. Without exact zeros, H's estimate is its mean. */
function matricesOf({ block, elements, estimate }: BlockEstimates): Record<string, ArrayLike<number>> {
  const mean = elements.map((element) => element.mean);
  if (!estimate) return block.name === 'H' ? { mean, estimate: mean } : { mean };
  const presence = elements.map((element) => element.presence ?? Number.NaN);
  return { mean, estimate, presence };
}

const ABOUT_PRESENCE =
  "H-presence.csv has the probability that each exposure is present. H-estimate.csv shares each column's counts among the " +
  'components that more likely than not gave it some, and is 0 for the others. An exposure that every chain finds absent ' +
  'has no R-hat or ESS.';

function aboutText({ sampler, chains, draws, notes, warnings }: About, hasPresence: boolean): string {
  const lines = [
    `Estimates from the sampler ${sampler}: ${numbered('chain', chains)}, ${counted(draws, 'draw')} each.`,
    'q5 and q95 bound the central 90% credible interval. R-hat and ESS are of these chains alone.',
    ...(hasPresence ? [ABOUT_PRESENCE] : []),
    ...notes,
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}

/** Every parameter in one table. */
export function writeOneTable(path: string, estimates: BlockEstimates[], about: About): Promise<void> {
  const identify = (block: Block, element: number): CsvCell[] => [
    elementName(block, element),
    elementLabel(block, element) ?? elementName(block, element),
  ];
  return writeCsv(path, longRows(estimates, about, ['parameter', 'label'], identify));
}

/** A table for each array, a matrix of means for each matrix, and one table of the scalars; returns their names. */
export async function writeTables(folder: string, estimates: BlockEstimates[], about: About): Promise<string[]> {
  const tables = new Map<string, Iterable<CsvCell[]>>();
  const taken = new Set<string>();
  for (const array of estimates.filter(({ block }) => block.axes.length > 0)) {
    const { name, axes } = array.block;
    const [stem, heading] = [claimName(name.replace(/\W/g, '_'), taken), axes.map((axis) => axis.name)];
    tables.set(`${stem}.csv`, longRows([array], about, heading, byLabels));
    for (const [figure, values] of Object.entries(axes.length === 2 ? matricesOf(array) : {})) {
      tables.set(`${stem}-${figure}.csv`, matrixOf(array.block, values));
    }
  }
  const scalars = estimates.filter(({ block }) => block.axes.length === 0);
  tables.set(
    `${claimName('scalars', taken)}.csv`,
    longRows(scalars, about, ['parameter'], ({ name }) => [name]),
  );
  for (const [name, rows] of tables) await writeCsv(join(folder, name), rows);
  await writeFile(
    join(folder, 'about.txt'),
    aboutText(
      about,
      estimates.some(({ block }) => block.exactZeros),
    ),
  );
  return [...tables.keys(), 'about.txt'];
}
