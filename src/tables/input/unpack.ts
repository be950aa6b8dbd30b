import { S3RowsError, messageOf, throwIfAborted } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import type { ReadContext } from '../specs.js';
import { ByteStream } from './byte-stream.js';
import { fileName, sentence } from './file-name.js';
import { CHUNK_BYTES, PACKINGS, packingFor, unsignedCodings, type Packing } from './packings.js';
import { SIGNATURE_BYTES, binaryFormat } from './sniff.js';
import type { Contents } from './zip.js';

/** Firehose packs what CloudWatch has packed, and an upload may be packed once more. A file can also hold itself. */
const MOST_LAYERS = 4;

/** All the chunks in one buffer, within the limit documentBytes. */
export async function wholeBytes(
  chunks: AsyncIterable<Uint8Array>,
  key: string | undefined,
  { limits }: ReadContext,
): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > limits.documentBytes) throw limitError(limits, 'documentBytes', sentence(fileName(key)), { key });
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

/** Names the damage of a stream, and lets a failure of what it reads from pass as it is. */
async function* undo(
  { name, unpack }: Packing,
  stored: ByteStream,
  key: string | undefined,
): AsyncGenerator<Uint8Array> {
  try {
    yield* unpack(stored);
  } catch (error) {
    if (error instanceof S3RowsError || stored.hasFailedWith(error)) throw error;
    const message = `${fileName(key)} is ${name} that is cut short or damaged (${messageOf(error)}). Store it again.`;
    throw new S3RowsError('malformed_file', sentence(message), { key }, { cause: error });
  }
}

async function* withinLimit(
  chunks: Contents['chunks'],
  key: string | undefined,
  { limits, signal }: ReadContext,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    throwIfAborted(signal);
    size += chunk.length;
    if (size > limits.unzippedBytes) throw limitError(limits, 'unzippedBytes', `Unpacking ${fileName(key)}`, { key });
    yield chunk;
  }
}

/** Adds a stream to `layers` for each packing that the last one has. */
async function peel(layers: ByteStream[], { source }: Lob, context: ReadContext): Promise<ByteStream> {
  const { key } = source;
  let codings: string[] | undefined;
  for (let bytes = layers[0]!; ;) {
    const head = await bytes.peek(SIGNATURE_BYTES);
    const format = binaryFormat(head);
    // A listed object tells its Content-Encoding only once its bytes have come.
    codings ??= unsignedCodings(source.contentEncoding, key);
    const packing = format ? PACKINGS[format] : packingFor(codings.shift() ?? '', head);
    if (!packing && format !== 'zip') return bytes;
    if (layers.length > MOST_LAYERS) {
      const message = `${fileName(key)} is packed more than ${MOST_LAYERS} times over. Store it packed once.`;
      throw new S3RowsError('wrong_format', sentence(message), { key });
    }
    const contents: Contents = packing ? { chunks: undo(packing, bytes, key) } : await unzip(bytes, key, context);
    bytes = new ByteStream(withinLimit(contents.chunks, key, context));
    layers.push(bytes);
    if (contents.isWorkbook) return bytes;
  }
}

async function unzip(bytes: ByteStream, key: string | undefined, context: ReadContext): Promise<Contents> {
  return (await import('./zip.js')).onlyMember(await wholeBytes(bytes, key, context), key);
}

/**
 * A LOB's contents: gzip, Zstandard, bzip2, zlib and a zip of one file are unpacked by their first bytes, and Brotli by
 * its Content-Encoding or name. Anything else, a workbook included, comes as it is stored. No chunk is empty or longer
 * than 1 MiB.
 */
export async function* unpack(lob: Lob, context: ReadContext, onPacked?: () => void): AsyncGenerator<Uint8Array> {
  const layers = [new ByteStream(lob.stream(context.signal))];
  try {
    const contents = await peel(layers, lob, context);
    if (layers.length > 1) onPacked?.();
    for await (const chunk of contents) {
      for (let start = 0; start < chunk.length; start += CHUNK_BYTES) {
        throwIfAborted(context.signal);
        yield chunk.subarray(start, start + CHUNK_BYTES);
      }
    }
  } finally {
    for (const layer of layers.reverse()) await layer.close();
  }
}
