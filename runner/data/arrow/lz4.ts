const SHORTEST_MATCH = 4;

/** Unpacks an LZ4 frame, in which pandas and pyarrow store Feather files. Blocks may refer to earlier ones. */
export function unpackLz4Frame(frame: Uint8Array): Uint8Array {
  const input = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
  const flags = input.readUInt8(4);
  const checksumBytes = flags & 0x10 ? 4 : 0;
  let at = 7 + (flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0);
  let output = new Uint8Array(frame.length * 4);
  let length = 0;

  const reserve = (more: number): void => {
    if (length + more <= output.length) return;
    const larger = new Uint8Array((length + more) * 2);
    larger.set(output);
    output = larger;
  };
  const copyLiterals = (count: number): void => {
    reserve(count);
    output.set(input.subarray(at, (at += count)), length);
    length += count;
  };
  const readCount = (nibble: number): number => {
    let count = nibble;
    for (let more = nibble === 15; more; more = input.readUInt8(at++) === 255) count += input.readUInt8(at);
    return count;
  };

  for (
    let header = input.readUInt32LE(at);
    header !== 0;
    header = input.readUInt32LE((at += checksumBytes))
  ) {
    const size = header & 0x7fffffff;
    const end = (at += 4) + size;
    const isStored = size !== header;
    if (isStored) copyLiterals(size);
    while (at < end) {
      const token = input.readUInt8(at++);
      copyLiterals(readCount(token >> 4));
      if (at >= end) break;
      const distance = input.readUInt16LE(at);
      at += 2;
      const count = readCount(token & 15) + SHORTEST_MATCH;
      reserve(count);
      // A match may overlap what it writes, so it is copied byte by byte.
      for (const stop = length + count; length < stop; length++)
        output[length] = output[length - distance] ?? 0;
    }
  }
  return output.subarray(0, length);
}
