import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { S3RowsError, messageOf, throwIfAborted } from '../../core/errors.js';
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import type { ReadContext } from '../specs.js';
import { ByteStream } from './byte-stream.js';
import { fileName, sentence } from './file-name.js';
import { SIGNATURE_BYTES, binaryFormat } from './sniff.js';

const CHUNK_BYTES = 1024 * 1024;

async function* gunzip(stored: ByteStream, key: string | undefined): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure of either stream ends the iteration below with that failure.
  pipeline(Readable.from(stored, { highWaterMark: 1 }), inflater, () => {});
  try {
    yield* inflater;
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
    const message = `${fileName(key)} is a gzip file that is cut short or damaged (${messageOf(error)}). Store it again.`;
    throw new S3RowsError('malformed_file', sentence(message), { key });
  }
}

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

async function unpacked(
  stored: ByteStream,
  key: string | undefined,
  context: ReadContext,
): Promise<AsyncIterable<Uint8Array> | undefined> {
  const format = binaryFormat(await stored.peek(SIGNATURE_BYTES));
  if (format === 'gzip') return gunzip(stored, key);
  if (format !== 'zip') return undefined;
  const { onlyMember } = await import('./zip.js');
  return onlyMember(await wholeBytes(stored, key, context), key);
}

/**
 * A LOB's contents: gzip and a zip of one file are unpacked, by their first bytes and never by their name.
 * Anything else, a workbook included, comes as it is stored. No chunk is empty or longer than 1 MiB.
 */
export async function* unpack(lob: Lob, context: ReadContext, onPacked?: () => void): AsyncGenerator<Uint8Array> {
  const { key } = lob.source;
  const { limits, signal } = context;
  const stored = new ByteStream(lob.stream(signal));
  try {
    const contents = await unpacked(stored, key, context);
    if (contents) onPacked?.();
    let size = 0;
    for await (const chunk of contents ?? stored) {
      size += chunk.length;
      if (contents && size > limits.unzippedBytes) {
        throw limitError(limits, 'unzippedBytes', `Unpacking ${fileName(key)}`, { key });
      }
      for (let start = 0; start < chunk.length; start += CHUNK_BYTES) {
        throwIfAborted(signal);
        yield chunk.subarray(start, start + CHUNK_BYTES);
      }
    }
  } finally {
    await stored.close();
  }
}
