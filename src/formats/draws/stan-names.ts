import { type Block, FIT, type Layout, LOG_DENSITY } from '../../data/layout.js';

interface Element {
  column: number;
  /** 1-based. */
  indices: number[];
}

interface StanColumns {
  layout: Layout;
  /** For each number of the layout, the file's column. */
  columns: number[];
}

function groupByVariable(names: string[]): Map<string, Element[]> {
  const variables = new Map<string, Element[]>();
  for (const [column, name] of names.entries()) {
    if (name.endsWith('__')) continue;
    const [, variable = name, suffix = ''] = /^([^.]+)((?:\.[1-9]\d*)+)$/.exec(name) ?? [];
    if (!variables.has(variable)) variables.set(variable, []);
    variables.get(variable)?.push({ column, indices: suffix.split('.').slice(1).map(Number) });
  }
  return variables;
}

/** The lengths of the array that the elements make up; undefined if some are missing. */
function arrayLengths(elements: Element[]): number[] | undefined {
  const rank = elements[0].indices.length;
  if (elements.some(({ indices }) => indices.length !== rank)) return undefined;
  const lengths = elements[0].indices.map((_, axis) =>
    elements.reduce((longest, { indices }) => Math.max(longest, indices[axis]), 0),
  );
  return lengths.reduce((size, length) => size * length, 1) === elements.length ? lengths : undefined;
}

function rowMajor(a: Element, b: Element): number {
  const axis = a.indices.findIndex((index, at) => index !== b.indices[at]);
  return a.indices[axis] - b.indices[axis];
}

/** Turns distinct names such as `W.2.1`, in any order, into row-major blocks. The sampler's own columns are left out. */
export function stanColumns(names: string[]): StanColumns {
  const blocks: Block[] = [];
  const columns: number[] = [];
  for (const [name, elements] of groupByVariable(names)) {
    const lengths = arrayLengths(elements);
    if (lengths) {
      blocks.push({ name, axes: lengths.map((length, axis) => ({ name: `${name}_dim_${axis}`, length })) });
      elements.sort(rowMajor);
    }
    for (const { column, indices } of elements) {
      if (!lengths) blocks.push({ name: indices.length > 0 ? `${name}[${indices.join(',')}]` : name, axes: [] });
      columns.push(column);
    }
  }
  for (const name of [LOG_DENSITY, FIT].filter((measure) => names.includes(measure))) {
    blocks.push({ name, axes: [], ...(name === FIT && { auxiliary: true }) });
    columns.push(names.indexOf(name));
  }
  return { layout: { blocks }, columns };
}
