import { forEachEntry, type Matrix, type SparseMatrix, sparseMatrix, transpose } from '../../../data/matrix.js';
import type { Fold } from '../../../fit/fitter.js';
import { deriveSeed, Random } from '../../../numerics/random.js';

/** 0 is W, whose lines are the data's rows; 1 is H, whose lines are its columns. */
export type Side = 0 | 1;
export const SIDES: readonly Side[] = [0, 1];

/** Wᵀ and H: in both, a component's numbers lie together. */
export type Factors = readonly [Float64Array, Float64Array];

/**
 * The cells that count in a sum. A fold is the cells whose row and column are in one group, so that sums over its
 * zeros come from group totals and sparse data stays sparse.
 */
export interface CellSet {
  matrix: Matrix;
  lengths: readonly [number, number];
  groups: readonly [Int32Array, Int32Array];
  groupCount: number;
  /** Whether these are the fold's cells, or all the others. */
  inFold: boolean;
  /** The missing ones among them, by row and by column. */
  gaps: readonly [SparseMatrix, SparseMatrix];
  /** No cell is missing or hidden. */
  complete: boolean;
}

/** Groups of equal size, in random order. */
function deal(length: number, count: number, shift: number, random: Random): Int32Array {
  const groups = new Int32Array(length);
  for (let at = 0; at < length; at++) {
    const other = random.index(at + 1);
    groups[at] = groups[other];
    groups[other] = (at + shift) % count;
  }
  return groups;
}

function groupsOf({ rows, columns }: Matrix, fold?: Fold): CellSet['groups'] {
  if (!fold) return [new Int32Array(rows), new Int32Array(columns).fill(1)];
  const random = new Random(deriveSeed(fold.seed, 'folds'));
  return [deal(rows, fold.count, 0, random), deal(columns, fold.count, fold.index, random)];
}

export function selectCells(matrix: Matrix, fold?: Fold, inFold = false): CellSet {
  const groups = groupsOf(matrix, fold);
  const byRow = sparseMatrix(matrix.rows, matrix.columns, (visit) =>
    forEachEntry(matrix, (row, column, x) => {
      if (Number.isNaN(x) && (groups[0][row] === groups[1][column]) === inFold) visit(row, column, 1);
    }),
  );
  return {
    matrix,
    lengths: [matrix.rows, matrix.columns],
    groups,
    groupCount: fold?.count ?? 2,
    inFold,
    gaps: [byRow, transpose(byRow) as SparseMatrix],
    complete: !fold && byRow.values.length === 0,
  };
}

/** Visits the observed cells that are not zero, in row-major order. */
export function forEachNonZero(cells: CellSet, visit: (row: number, column: number, value: number) => void): void {
  const { matrix, groups, inFold } = cells;
  forEachEntry(matrix, (row, column, x) => {
    if (!Number.isNaN(x) && (groups[0][row] === groups[1][column]) === inFold) visit(row, column, x);
  });
}

function sumAlongLine(cells: CellSet, side: Side, line: number, values: Float64Array): number {
  const { rowStart, columnIndex } = cells.gaps[side];
  const across = cells.groups[1 - side];
  let gap = rowStart[line];
  let sum = 0;
  for (let at = 0; at < across.length; at++) {
    if (gap < rowStart[line + 1] && columnIndex[gap] === at) gap++;
    else if ((across[at] === cells.groups[side][line]) === cells.inFold) sum += values[at];
  }
  return sum;
}

/** For each line of `side`, sums non-negative `values`, one for each line of the other side, over its observed cells. */
export function observedSums(cells: CellSet, side: Side, values: Float64Array, sums: Float64Array): Float64Array {
  const across = cells.groups[1 - side];
  if (cells.complete) {
    let total = 0;
    for (let at = 0; at < across.length; at++) total += values[at];
    return sums.fill(total, 0, cells.lengths[side]);
  }
  const inside = new Float64Array(cells.groupCount);
  for (let at = 0; at < across.length; at++) inside[across[at]] += values[at];
  const totals = cells.inFold
    ? inside
    : inside.map((_, own) => inside.reduce((sum, part, group) => (group === own ? sum : sum + part), 0));
  const { rowStart, columnIndex } = cells.gaps[side];
  for (let line = 0; line < cells.lengths[side]; line++) {
    const total = totals[cells.groups[side][line]];
    let sum = total;
    for (let gap = rowStart[line]; gap < rowStart[line + 1]; gap++) sum -= values[columnIndex[gap]];
    // Where the missing cells held nearly all of the total, the difference has few digits left.
    sums[line] = sum < 1e-4 * total ? sumAlongLine(cells, side, line, values) : sum;
  }
  return sums;
}

/** The number of observed cells in each line. */
export function observedCounts(cells: CellSet, side: Side): Float64Array {
  const ones = new Float64Array(cells.lengths[1 - side]).fill(1);
  return observedSums(cells, side, ones, new Float64Array(cells.lengths[side]));
}

/** Component k of a factor, or of any array of its shape. */
export function component(cells: CellSet, side: number, array: Float64Array, k: number): Float64Array {
  return array.subarray(k * cells.lengths[side], (k + 1) * cells.lengths[side]);
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum;
}

export function largest(values: Float64Array): number {
  let most = 0;
  for (let at = 0; at < values.length; at++) if (values[at] > most) most = values[at];
  return most;
}

export function innerProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}
