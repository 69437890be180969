type ArrayType = new (buffer: SharedArrayBuffer) => Uint8Array;

/** A copy of plain data with every typed array in shared memory, so that posting it to a thread copies no array. */
export function toShared<T>(value: T): T {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof SharedArrayBuffer) return value;
    const buffer = new SharedArrayBuffer(value.byteLength);
    new Uint8Array(buffer).set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return new (Buffer.isBuffer(value) ? Uint8Array : (value.constructor as ArrayType))(buffer) as T;
  }
  if (Array.isArray(value)) return value.map(toShared) as T;
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, toShared(entry)])) as T;
}
