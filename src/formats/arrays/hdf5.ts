import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import h5wasm, { Dataset, Group, Reference } from 'h5wasm/node';
import { checkBytes } from '../limits.js';
import { decoding } from '../messages.js';
import type { ReadOptions } from '../read-options.js';
import type { Source } from '../source.js';
import { type Cells, compressedEntries, denseArray, type Numbers, sparseArray, toArray } from './numbers.js';
import { chooseVariable, type Variable } from './variables.js';

const [INTEGER, FLOAT, STRING, COMPOUND, ENUM] = [0, 1, 3, 6, 8];
const DEEPEST = 8;
const MOST_OBJECTS = 100_000;

function valuesOf(dataset: unknown): ArrayLike<unknown> {
  if (!(dataset instanceof Dataset)) return [];
  const count = (dataset.shape ?? []).reduce((a, b) => a * b, 1);
  checkBytes(count * dataset.metadata.size, `the array ${dataset.path}`);
  const { value } = dataset;
  return Array.isArray(value) || ArrayBuffer.isView(value) ? (value as ArrayLike<unknown>) : [value];
}

function cellsOf(dataset: unknown): Cells {
  const values = valuesOf(dataset);
  const part = (index?: number): Numbers => ({
    length: values.length,
    at(at: number): number {
      if (at >= values.length) throw new RangeError();
      return Number(index === undefined ? values[at] : (values[at] as unknown[])[index]);
    },
  });
  return Array.isArray(values[0]) ? { real: part(0), imaginary: part(1) } : { real: part() };
}

const matlabText = (dataset: unknown): string =>
  toArray(cellsOf(dataset).real)
    .map((code) => String.fromCharCode(code))
    .join('');

function datasetVariable(dataset: Dataset, name: string, isMatlab: boolean): Variable {
  // MATLAB stores by columns, so HDF5 sees its axes reversed.
  const shape = isMatlab ? (dataset.shape ?? []).toReversed() : (dataset.shape ?? []);
  const { type, compound_type: compound } = dataset.metadata;
  const kind = dataset.attrs.MATLAB_class?.value;
  const each = (read: (value: unknown) => string): string[] => Array.from(valuesOf(dataset), read);
  if (type === STRING) return { name, shape, strings: () => each(String) };
  if (kind === 'cell') {
    const text = (value: unknown): string => {
      const item: unknown = value instanceof Reference ? dataset.dereference(value) : undefined;
      return item instanceof Dataset && item.attrs.MATLAB_class?.value === 'char' ? matlabText(item) : '';
    };
    return { name, shape, strings: () => each(text) };
  }
  const isComplex =
    type === COMPOUND && /^(r,i|real,imag)$/.test(compound?.members.map((member) => member.name).join() ?? '');
  const isNumeric = (isComplex || [INTEGER, FLOAT, ENUM].includes(type)) && !dataset.attrs.MATLAB_empty;
  if (!isNumeric || (kind !== undefined && !/^(double|single|logical|u?int\d+)$/.test(String(kind))))
    return { name, shape };
  return { name, shape, load: () => denseArray(shape, isMatlab ? 'columns' : 'rows', () => cellsOf(dataset)) };
}

function sparseVariable(group: Group, name: string): Variable {
  const starts = cellsOf(group.get('jc')).real;
  const shape = [Number(group.attrs.MATLAB_sparse.value), starts.length - 1];
  const load: Variable['load'] = () =>
    sparseArray(
      shape,
      compressedEntries(starts, cellsOf(group.get('ir')).real, shape[1], 'columns'),
      cellsOf(group.get('data')),
    );
  return { name, shape, load };
}

function variablesOf(file: Group, isMatlab: boolean): Variable[] {
  const variables: Variable[] = [];
  const groups = [{ group: file, path: [] as string[] }];
  for (const { group, path } of groups) {
    // Links can form loops.
    if (groups.length > MOST_OBJECTS) throw new Error('too many groups');
    for (const key of group.keys().filter((name) => !name.startsWith('#'))) {
      const [item, name] = [group.get(key), [...path, key].join(isMatlab ? '.' : '/')];
      if (item instanceof Dataset) variables.push(datasetVariable(item, name, isMatlab));
      else if (item instanceof Group && item.attrs.MATLAB_sparse) variables.push(sparseVariable(item, name));
      else if (item instanceof Group && path.length < DEEPEST) groups.push({ group: item, path: [...path, key] });
    }
  }
  return variables;
}

/** MATLAB v7.3, or any HDF5 file. The library reads only from disk, and the bytes may have come through a pipe. */
export async function readHdf5(
  bytes: Buffer,
  isMatlab: boolean,
  options: ReadOptions,
  notes: string[],
): Promise<Source> {
  const format = isMatlab ? 'MATLAB v7.3' : 'HDF5';
  const library = await h5wasm.ready;
  const folder = await mkdtemp(join(tmpdir(), 'sada-'));
  try {
    await writeFile(join(folder, 'data.h5'), bytes);
    // Otherwise the library prints its errors and carries on.
    library.activate_throwing_error_handler();
    return await decoding(format, () => {
      const file = new h5wasm.File(join(folder, 'data.h5'), 'r');
      try {
        return chooseVariable(format, variablesOf(file, isMatlab), options, notes);
      } finally {
        file.close();
      }
    });
  } finally {
    library.deactivate_throwing_error_handler();
    await rm(folder, { recursive: true, force: true });
  }
}
