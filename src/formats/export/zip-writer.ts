// fflate writes no zip64, which an array past 4 GB needs, so only its running checksum is used.
import { writeFile } from 'node:fs/promises';
import { ZipPassThrough } from 'fflate';

export interface ZipMember {
  /** In ASCII. */
  name: string;
  chunks: Iterable<Uint8Array>;
}

type Field = [bytes: 2 | 4 | 8, value: number];

const IN_ZIP64: Field = [4, 0xffffffff];
const VERSION: Field = [2, 45];
/** Checksum and sizes follow the data, so that nothing need be held or rewritten. */
const TRAILING_SIZES: Field = [2, 8];
/** 1 January 1980, the earliest date, so that the same draws give the same bytes. */
const DATE: Field = [4, 0x00210000];

function record(...fields: (Field | string)[]): Buffer {
  const encode = (field: Field | string): Buffer => {
    if (typeof field === 'string') return Buffer.from(field, 'latin1');
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(BigInt(field[1]));
    return bytes.subarray(0, field[0]);
  };
  return Buffer.concat(fields.map(encode));
}

function* archive(members: Iterable<ZipMember>): Generator<Uint8Array> {
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { name, chunks } of members) {
    const shared = (checksum: number): Field[] => [
      VERSION,
      TRAILING_SIZES,
      [2, 0],
      DATE,
      [4, checksum],
      IN_ZIP64,
      IN_ZIP64,
      [2, name.length],
    ];
    const header = record('PK\x03\x04', ...shared(0), [2, 20], name, [2, 1], [2, 16], [8, 0], [8, 0]);
    yield header;
    const counter = new ZipPassThrough(name);
    counter.ondata = () => undefined;
    for (const chunk of chunks) {
      counter.push(chunk);
      yield chunk;
    }
    counter.push(new Uint8Array(0), true);
    const [checksum, size] = [counter.crc >>> 0, [8, counter.size] as Field];
    const descriptor = record('PK\x07\x08', [4, checksum], size, size);
    yield descriptor;
    const extra = record([2, 1], [2, 24], size, size, [8, offset]);
    // After the extra field's length: no comment, disk 0 and no attributes.
    directory.push(
      record('PK\x01\x02', VERSION, ...shared(checksum), [2, extra.length], [2, 0], [8, 0], IN_ZIP64, name),
      extra,
    );
    offset += header.length + counter.size + descriptor.length;
  }
  const [listing, count] = [Buffer.concat(directory), directory.length / 2];
  yield listing;
  yield record(
    'PK\x06\x06',
    [8, 44],
    VERSION,
    VERSION,
    [8, 0],
    [8, count],
    [8, count],
    [8, listing.length],
    [8, offset],
  );
  yield record('PK\x06\x07', [4, 0], [8, offset + listing.length], [4, 1]);
  yield record('PK\x05\x06', [4, 0], [2, count], [2, count], [4, listing.length], IN_ZIP64, [2, 0]);
}

/** Streams an uncompressed zip64 archive. */
export function writeZip(path: string, members: Iterable<ZipMember>): Promise<void> {
  return writeFile(path, archive(members));
}
