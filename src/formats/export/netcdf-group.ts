import type { Dataset, File, Group } from 'h5wasm/node';
import type { Span } from '../../data/draws.js';
import { batchLength } from './draws.js';

export interface Dimension {
  name: string;
  coordinates: string[] | Int32Array | Float64Array;
  units?: string;
}

export type Attributes = Record<string, string | number | Int32Array>;

/** HDF5 ends a string at its first zero byte. */
const storable = (text: string): string => text.replaceAll('\0', '\ufffd');

export const countingFromOne = (length: number): Int32Array => Int32Array.from({ length }, (_, at) => at + 1);

export function setAttributes(target: Group | Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'number') target.create_attribute(name, value, [], '<d');
    else target.create_attribute(name, typeof value === 'string' ? storable(value) : value);
  }
}

/** A netCDF-4 group: an HDF5 group whose dimensions are scales attached to its variables. */
export class NetcdfGroup {
  readonly #group: Group;
  readonly #dimensions = new Set<string>();

  constructor(file: File, name: string, attributes: Attributes) {
    this.#group = file.create_group(name, true);
    setAttributes(this.#group, attributes);
  }

  #declare({ name, coordinates, units }: Dimension): void {
    if (this.#dimensions.has(name)) return;
    this.#dimensions.add(name);
    const scale = Array.isArray(coordinates)
      ? this.#group.create_dataset({ name, data: coordinates.map(storable), shape: [coordinates.length], dtype: 'S' })
      : this.#group.create_dataset({ name, data: coordinates });
    scale.make_scale(name);
    if (units) setAttributes(scale, { units });
  }

  /**
   * Adds a variable of doubles, and returns a function that writes a span of dimension number `along`, at the given
   * positions on the dimensions before it.
   */
  variable(
    name: string,
    dimensions: Dimension[],
    along: number,
    attributes: Attributes = {},
  ): (before: number[], span: Span, values: Float64Array) => void {
    for (const dimension of dimensions) this.#declare(dimension);
    const shape = dimensions.map(({ coordinates }) => coordinates.length);
    const inner = shape.slice(along + 1);
    const rows = Math.min(shape[along], batchLength(inner.reduce((size, length) => size * length, 1)));
    // Chunks of one length, the last nearly full, waste no room.
    const even = Math.ceil(shape[along] / Math.ceil(shape[along] / rows));
    const dataset = this.#group.create_dataset({
      name,
      data: new Float64Array(0),
      shape: shape.map((length, axis) => (axis === 0 ? 0 : length)),
      maxshape: shape,
      chunks: [...new Array<number>(along).fill(1), even, ...inner],
      // To h5wasm, '<f8' means single precision.
      dtype: '<d',
    });
    dataset.resize(shape);
    for (const [axis, dimension] of dimensions.entries()) {
      dataset.attach_scale(axis, `${this.#group.path}/${dimension.name}`);
    }
    setAttributes(dataset, attributes);
    return (before, { start, end }, values) => {
      dataset.write_slice([...before.map((at): [number, number] => [at, at + 1]), [start, end]], values);
    };
  }
}
