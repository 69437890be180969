import { type CellSet, MOST_GROUPS, type Side } from './cell-set.js';

function sumAlongLine(cells: CellSet, side: Side, line: number, values: Float64Array): number {
  const { rowStart, columnIndex } = cells.gaps[side];
  const across = cells.groups[1 - side];
  let gap = rowStart[line];
  let sum = 0;
  for (let at = 0; at < across.length; at++) {
    if (gap < rowStart[line + 1] && columnIndex[gap] === at) gap++;
    else if (cells.included[across[at] + cells.groups[side][line]]) sum += values[at];
  }
  return sum;
}

const groupSums = new Float64Array(MOST_GROUPS);
const totals = new Float64Array(MOST_GROUPS);

/** For each line of `side`, sums non-negative `values`, one for each line of the other side, over its observed cells. */
export function observedSums(cells: CellSet, side: Side, values: Float64Array, sums: Float64Array): Float64Array {
  const across = cells.groups[1 - side];
  if (cells.complete) {
    let total = 0;
    for (let at = 0; at < across.length; at++) total += values[at];
    return sums.fill(total, 0, cells.lengths[side]);
  }
  const { groupCount, included } = cells;
  groupSums.fill(0);
  for (let at = 0; at < across.length; at++) groupSums[across[at]] += values[at];
  for (let own = 0; own < groupCount; own++) {
    let total = 0;
    for (let group = 0; group < groupCount; group++) total += included[own + group] * groupSums[group];
    totals[own] = total;
  }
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
