export interface Axis {
  /** Such as `row`, `column`, `component` or `predictor`. Axes of one name are one dimension in exports. */
  name: string;
  length: number;
  labels?: string[];
}

/** One named array of a draw, row-major. A scalar has no axes. */
export interface Block {
  name: string;
  axes: Axis[];
  /** Stored and exported, but left out of summaries and of the verdict. */
  auxiliary?: boolean;
  /** Constant by the model's definition, so its undefined R-hat says nothing about mixing. */
  fixed?: boolean;
  /** Of a fixed first block: its numbers, which the stored draws then leave out. */
  constant?: Float64Array;
  /** An entry is exactly 0 in the draws where it is absent, and positive where it is present. */
  exactZeros?: boolean;
}

/** Declares that components may swap labels and trade scale, so draws must be aligned before any diagnostic. */
export interface Symmetry {
  /** The parameter of shape [any, components] whose columns are normalized, such as W. */
  pattern: string;
  /** The parameter of shape [components, any] whose rows take the scale, such as H. */
  activation: string;
  /** Further blocks whose first axis is the component; they are permuted only. */
  carried?: string[];
  /** `sum`: non-negative columns sum to 1. `length`: columns have unit length, and their sign is matched too. */
  normalize: 'sum' | 'length';
  /** How many leading columns of the pattern are fixed. They are never permuted, and are left out of the verdict. */
  fixedComponents: number;
  /** Under a learned rank: the scalar block that counts the components in use. The others have an activation of zeros. */
  count?: string;
}

/** How a flat vector of numbers divides into named parameters. */
export interface Layout {
  blocks: Block[];
  symmetry?: Symmetry;
}

export function blockSize(block: Block): number {
  return block.axes.reduce((size, axis) => size * axis.length, 1);
}

export function layoutSize(layout: Layout): number {
  return layout.blocks.reduce((size, block) => size + blockSize(block), 0);
}

export function locateBlock(layout: Layout, name: string): { block: Block; offset: number; size: number } | undefined {
  let offset = 0;
  for (const block of layout.blocks) {
    if (block.name === name) return { block, offset, size: blockSize(block) };
    offset += blockSize(block);
  }
  return undefined;
}

/** A view of one block of a draw. */
export function blockOf(layout: Layout, draw: Float64Array, name: string): Float64Array {
  const place = locateBlock(layout, name);
  if (!place) throw new RangeError(`There is no parameter named ${name}`);
  return draw.subarray(place.offset, place.offset + place.size);
}

/** The 0-based position on each axis of a block's `element`th number. */
export function indicesOf(block: Block, element: number): number[] {
  const indices: number[] = [];
  let rest = element;
  for (let axis = block.axes.length - 1; axis >= 0; axis--) {
    indices.unshift(rest % block.axes[axis].length);
    rest = Math.floor(rest / block.axes[axis].length);
  }
  return indices;
}

/** Such as `W[3,1]` or `beta`. */
export function elementName(block: Block, element: number): string {
  const indices = indicesOf(block, element).map((index) => index + 1);
  return indices.length === 0 ? block.name : `${block.name}[${indices.join(',')}]`;
}

/** The name with the user's labels in place of indices, such as `s[BMI]`; undefined where there are none. */
export function elementLabel(block: Block, element: number): string | undefined {
  if (!block.axes.some((axis) => axis.labels)) return undefined;
  const parts = indicesOf(block, element).map((index, axis) => block.axes[axis].labels?.[index] ?? index + 1);
  return `${block.name}[${parts.join(', ')}]`;
}

/** For a layout that goes to other threads with every task. */
export function withoutLabels(layout: Layout): Layout {
  const blocks = layout.blocks.map((block) => ({
    ...block,
    axes: block.axes.map(({ name, length }) => ({ name, length })),
  }));
  return { ...layout, blocks };
}

/** The numbers with which every draw begins, and which are stored once, in the layout. */
export function constantsOf(layout: Layout): Float64Array {
  return layout.blocks[0]?.constant ?? new Float64Array(0);
}

/** How many numbers of a draw are stored with each. */
export function storedWidth(layout: Layout): number {
  return layoutSize(layout) - constantsOf(layout).length;
}

export const LOG_DENSITY = 'lp__';
export const FIT = 'fit__';

/** A stored draw is the model's parameters followed by the log density and the fit. */
export function storedLayout(layout: Layout): Layout {
  const measures: Block[] = [
    { name: LOG_DENSITY, axes: [] },
    { name: FIT, axes: [], auxiliary: true },
  ];
  return { ...layout, blocks: [...layout.blocks, ...measures] };
}
