// Parquet's mix of repeated and bit-packed runs, which holds levels and dictionary codes. hyparquet's decoder loses the
// bits of codes that are wider than 24, as fastparquet writes them, and follows a damaged run past its page.

const WIDEST = 32;

function unpackBits(bytes: Uint8Array, start: number, width: number, output: Uint16Array | Uint32Array): void {
  const mask = width === WIDEST ? -1 : (1 << width) - 1;
  for (let index = 0, bit = 0; index < output.length; index++, bit += width) {
    let at = start + Math.floor(bit / 8);
    let value = (bytes[at++] ?? 0) >> (bit & 7);
    for (let bits = 8 - (bit & 7); bits < width; bits += 8) value |= (bytes[at++] ?? 0) << bits;
    output[index] = value & mask;
  }
}

/** Fills `output` with numbers of `width` bits. */
export function readRuns<Output extends Uint16Array | Uint32Array>(
  bytes: Uint8Array,
  width: number,
  output: Output,
): Output {
  if (width > WIDEST) throw new Error(`a page has values of ${width} bits`);
  let at = 0;
  function nextByte(): number {
    const byte = bytes[at++];
    if (byte === undefined) throw new Error('a page has too few values');
    return byte;
  }
  for (let done = 0; done < output.length && width > 0;) {
    let header = 0;
    for (let byte = 128, shift = 0; byte >= 128; shift += 7) header |= ((byte = nextByte()) & 127) << shift;
    const length = header >>> 1;
    if (header & 1) {
      const run = output.subarray(done, (done += length * 8)) as Output;
      if (at + Math.ceil((run.length * width) / 8) > bytes.length) throw new Error('a page has too few values');
      unpackBits(bytes, at, width, run);
      at += length * width;
    } else {
      let value = 0;
      for (let bits = 0; bits < width; bits += 8) value |= nextByte() << bits;
      output.fill(value, done, (done += length));
    }
  }
  return output;
}
