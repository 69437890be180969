/** A mono WAV file of 32-bit floats, which are not clipped. */
export function wavBytes(samples: ArrayLike<number>, sampleRate: number): Buffer {
  const header = 58;
  const bytes = Buffer.alloc(header + 4 * samples.length);
  bytes.write('RIFF');
  bytes.writeUInt32LE(bytes.length - 8, 4);
  bytes.write('WAVEfmt ', 8);
  // Anything but integer PCM needs the 18-byte format chunk and a fact chunk.
  bytes.writeUInt32LE(18, 16);
  bytes.writeUInt16LE(3, 20); // IEEE float
  bytes.writeUInt16LE(1, 22); // channels
  bytes.writeUInt32LE(sampleRate, 24);
  bytes.writeUInt32LE(4 * sampleRate, 28);
  bytes.writeUInt16LE(4, 32); // bytes a frame
  bytes.writeUInt16LE(32, 34); // bits a sample
  bytes.write('fact', 38);
  bytes.writeUInt32LE(4, 42);
  bytes.writeUInt32LE(samples.length, 46);
  bytes.write('data', 50);
  bytes.writeUInt32LE(4 * samples.length, 54);
  for (let at = 0; at < samples.length; at++) bytes.writeFloatLE(samples[at], header + 4 * at);
  return bytes;
}
