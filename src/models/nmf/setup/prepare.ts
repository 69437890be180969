import type { ModelOptions, Prior } from '../../../chain/model.js';
import type { Dataset } from '../../../data/dataset.js';
import type { Axis, Block, Layout, Symmetry } from '../../../data/layout.js';
import { counted, formatCount } from '../../../data/text.js';
import { InputError } from '../../../errors.js';
import { checkPrior } from '../../prior.js';
import { type NmfDefinition, priorKeysOf } from '../posterior.js';
import type { Axes } from '../priors/hierarchy.js';
import type { Cells, NmfData, NmfProblem } from '../problem.js';
import { checkCells, summarizeCells } from './cells.js';
import { checkFixedComponents, checkRowsAreCovered } from './fixed.js';
import { arrangeOffsets, withOffsets } from './offsets.js';

const HIGHEST_RANK = 10_000;
const USUAL_MOST_COMPONENTS = 20;
const USUAL_SPARES = 4;
/** Data of up to so many stored cells stays in each kernel's memory; more is fed from shared memory in blocks. */
const RESIDENT_CELLS = 2 ** 19;
const BLOCK_CELLS = 2 ** 14;

export function checkRank(model: string, rank: number | undefined, fixed = 0): number {
  if (rank === undefined)
    throw new InputError(
      `${model} needs the number of components. Give it with --rank, as a number or, for counts, as auto.`,
    );
  if (!Number.isInteger(rank) || rank < 1 || rank > HIGHEST_RANK) {
    throw new InputError(
      `The rank ${rank} is not allowed: give a whole number from 1 to ${formatCount(HIGHEST_RANK)}.`,
    );
  }
  if (rank < fixed) {
    throw new InputError(`The rank counts the ${counted(fixed, 'fixed component')} too. Give --rank ${fixed} or more.`);
  }
  return rank;
}

/** How many components a draw has room for. */
function slotCount({ name, prior }: NmfDefinition, { matrix }: Dataset, options: ModelOptions): number | undefined {
  const learns = prior.hierarchy?.countBlock !== undefined;
  if (options.rank !== 'auto') {
    if (learns) throw new InputError('rank.min and rank.max are for --rank auto. Give that, or leave them out.');
    return options.rank ?? options.fixedW?.count;
  }
  if (!learns) {
    throw new InputError(
      `${name} cannot learn its rank. Give --rank a number; sada fit --rank 2..10 helps to choose it.`,
    );
  }
  if (options.fixedW && (options.prior?.['rank.max'] ?? Number.POSITIVE_INFINITY) <= options.fixedW.count) {
    throw new InputError(
      `rank.max counts the ${counted(options.fixedW.count, 'fixed component')} too. Give it more than that.`,
    );
  }
  const usual = options.fixedW
    ? options.fixedW.count + USUAL_SPARES
    : Math.min(USUAL_MOST_COMPONENTS, matrix.rows, matrix.columns);
  return options.prior?.['rank.max'] ?? usual;
}

/** Keeps every product of the kernels within the range of floating point. */
function checkPriorRange(prior: Prior): void {
  for (const [key, value] of Object.entries(prior)) {
    const limit = key.endsWith('.shape') ? 1e12 : key.startsWith('noise.') ? 1e250 : 1e140;
    if (value <= limit && value >= 1 / limit) continue;
    const power = Math.round(Math.log10(limit));
    throw new InputError(
      `The prior ${key}=${value} is too extreme to compute with. Give a value from 1e-${power} to 1e${power}.`,
    );
  }
}

function axesOf(dataset: Dataset, cells: Cells, fixedLabels?: string[]): Axes & { row: Axis } {
  const axis = (name: string, length: number, labels?: string[]): Axis => ({ name, length, ...(labels && { labels }) });
  const labels = fixedLabels && Array.from({ length: cells.rank }, (_, k) => fixedLabels[k] ?? String(k + 1));
  return {
    row: axis('row', cells.rows, dataset.rowLabels),
    component: axis('component', cells.rank, labels),
    column: axis('column', cells.columns, dataset.columnLabels),
  };
}

function layoutOf({ likelihood, prior }: NmfDefinition, data: NmfData, axes: Axes & { row: Axis }): Layout {
  const { row, component, column } = axes;
  const blocks: Block[] = [
    { name: 'W', axes: [row, component] },
    { name: 'H', axes: [component, column] },
  ];
  if (data.fixed === data.rank) blocks[0].fixed = true;
  if (prior.hierarchy?.exactZeros) blocks[1].exactZeros = true;
  // A catalogue can be a hundred times the size of the rest. Runs under the older priors store it with each draw.
  if (blocks[0].fixed && blocks[1].exactZeros) blocks[0].constant = data.fixedW;
  if (data.infersNoise && likelihood.noise) blocks.push({ name: likelihood.noise.name, axes: [] });
  const learned = prior.hierarchy?.blocks(axes) ?? [];
  const carried = learned.filter((block) => block.axes[0] === component).map(({ name }) => name);
  const symmetry: Symmetry = { pattern: 'W', activation: 'H', normalize: 'sum', fixedComponents: data.fixed };
  if (prior.hierarchy?.countBlock) symmetry.count = prior.hierarchy.countBlock;
  return { blocks: [...blocks, ...learned], symmetry: carried.length > 0 ? { ...symmetry, carried } : symmetry };
}

function notesOn({ rows, columns, rank, fixed, byRow, byColumn }: Cells): string[] {
  const notes: string[] = [];
  for (const [noun, { observed }] of [['row', byRow] as const, ['column', byColumn] as const]) {
    const empty = observed.filter((count) => count === 0).length;
    if (empty > 0) notes.push(`No cell is observed in ${counted(empty, noun)}: only the prior speaks there.`);
  }
  if (rank - fixed > Math.min(rows, columns)) {
    notes.push(`The rank exceeds the data's shorter side (${Math.min(rows, columns)}): some components are surplus.`);
  }
  return notes;
}

/** What sampling and point fits both need. */
export function prepareNmf(definition: NmfDefinition, dataset: Dataset, options: ModelOptions): NmfProblem {
  const { name, likelihood } = definition;
  const { noise } = likelihood;
  const keys = priorKeysOf(definition);
  const { fixedW, offset, prior: given = {} } = options;
  checkPrior(name, given, keys);
  if (fixedW) checkFixedComponents(dataset, fixedW);
  const rank = checkRank(name, slotCount(definition, dataset, options), fixedW?.count);
  checkCells(dataset);
  const { matrix, notes } = likelihood.arrange(dataset);
  const plain: Cells = {
    rows: matrix.rows,
    columns: matrix.columns,
    rank,
    fixed: fixedW?.count ?? 0,
    fixedW: fixedW?.values ?? new Float64Array(0),
    matrix,
    ...summarizeCells(matrix),
    blockCells: matrix.values.length <= RESIDENT_CELLS ? RESIDENT_CELLS : BLOCK_CELLS,
  };
  if (offset && !likelihood.takesOffsets) {
    throw new InputError(`--offset is for the count models, kl-nmf and nb-nmf. For ${name}, divide the data by it.`);
  }
  const cells = offset ? withOffsets(plain, arrangeOffsets(dataset, offset)) : plain;
  if (!noise?.additive) checkRowsAreCovered(dataset, cells);
  const complete = { ...noise?.defaults(cells, given), ...definition.prior.complete(cells, given) };
  const prior = Object.fromEntries(keys.filter((key) => key in complete).map((key) => [key, complete[key]]));
  checkPriorRange(prior);
  const fixedNoise = noise ? noise.fixedValue(prior) : 0;
  const data: NmfData = {
    ...cells,
    infersNoise: fixedNoise === undefined,
    fixedNoise: fixedNoise ?? 0,
    ...likelihood.constants(cells),
  };
  const axes = axesOf(dataset, cells, fixedW?.labels);
  const priorNotes = definition.prior.hierarchy?.notes?.(cells, axes) ?? [];
  return { data, prior, layout: layoutOf(definition, data, axes), notes: [...notes, ...notesOn(cells), ...priorNotes] };
}
