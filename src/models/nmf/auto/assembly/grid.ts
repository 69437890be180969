// The data as a grid of `height` lines of `width` cells, both multiples of 4, with NaN in missing and padding cells.
// A vector of parameters is `rank` runs of `height` numbers, then `rank` runs of `width` numbers.
export const POISSON: i32 = 0;
export const EXPONENTIAL: i32 = 1;
export const NORMAL: i32 = 2;

export let family: i32 = POISSON;
export let rank: usize = 0;
export let height: usize = 0;
export let width: usize = 0;

export function setGrid(likelihood: i32, components: usize, lines: usize, cellsPerLine: usize): void {
  family = likelihood;
  rank = components;
  height = lines;
  width = cellsPerLine;
}
