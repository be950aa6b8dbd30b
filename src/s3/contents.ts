import { S3RowsError, messageOf } from '../core/errors.js';
import { Lob } from '../core/lob.js';
import { unlessAborted } from './cancellation.js';

/** What `saveFile` stores. Text is written as UTF-8, and a number or boolean as its text. */
export type Contents =
  | string
  | number
  | bigint
  | boolean
  | Uint8Array
  | Lob
  | Blob
  | AsyncIterable<Uint8Array | string>
  | ReadableStream<Uint8Array | string>;

const MIB = 1024 * 1024;
const PART_BYTES = 8 * MIB;
const MAX_PARTS = 10_000;

export function isContents(value: unknown): value is Contents {
  if (typeof value !== 'object') return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
  return value instanceof Uint8Array || value instanceof Blob || (value !== null && Symbol.asyncIterator in value);
}

/** The contents as a LOB, which knows their size and type where those can be known. */
export function lobOf(contents: Contents): Lob {
  if (contents instanceof Lob) return contents;
  if (contents instanceof Uint8Array) return Lob.of(contents);
  if (typeof contents !== 'object') return Lob.of(String(contents));
  if (!(contents instanceof Blob)) return new Lob({ type: 'blob', open: () => bytesOf(contents) });
  const { size, type } = contents;
  return new Lob({ type: 'blob', size, contentType: type || undefined, open: () => bytesOf(contents.stream()) });
}

async function* bytesOf(stream: AsyncIterable<unknown> | ReadableStream<unknown>): AsyncGenerator<Uint8Array> {
  // Text may be cut between the halves of a surrogate pair.
  let half = '';
  for await (const chunk of stream as AsyncIterable<unknown>) {
    if (typeof chunk === 'string') {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(half ? text.slice(0, -1) : text);
    } else if (chunk instanceof Uint8Array) {
      yield chunk;
    } else {
      throw new S3RowsError('invalid_argument', 'contents gave a chunk that is neither text nor bytes.');
    }
  }
  yield Buffer.from(half);
}

/**
 * Parts are of one size, which some stores insist on, unless the length is unknown and half of S3's part numbers are
 * used up. Then they double every 500 parts, to reach the largest object.
 */
function partSize(index: number, size: number | undefined): number {
  if (size !== undefined) return Math.min(size + 1, Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS)));
  return PART_BYTES * 2 ** Math.min(9, Math.max(0, Math.floor((index - MAX_PARTS / 2) / 500) + 1));
}

export interface Part {
  readonly bytes: Buffer;
  readonly last: boolean;
}

/** Cuts a LOB into parts. Each is a copy that is held whole, so that its request can be sent again. */
export async function* partsOf(lob: Lob, key: string, signal: AbortSignal): AsyncGenerator<Part, void> {
  const chunks = lob.stream(signal);
  const next = (): Promise<IteratorResult<Uint8Array>> =>
    unlessAborted(chunks.next(), signal).catch((error: unknown) => {
      if (error instanceof S3RowsError) throw error;
      const message = `Nothing was saved as '${key}', because reading its contents failed: ${messageOf(error)}`;
      throw new S3RowsError('invalid_argument', message, { key }, { cause: error });
    });
  let index = 0;
  let bytes = Buffer.allocUnsafe(partSize(index, lob.source.size));
  let filled = 0;
  try {
    for (let step = await next(); !step.done; step = await next()) {
      for (let rest = step.value; rest.length > 0;) {
        if (filled === bytes.length) {
          yield { bytes, last: false };
          [bytes, filled] = [Buffer.allocUnsafe(partSize(++index, lob.source.size)), 0];
        }
        const count = Math.min(rest.length, bytes.length - filled);
        bytes.set(rest.subarray(0, count), filled);
        filled += count;
        rest = rest.subarray(count);
      }
    }
    yield { bytes: bytes.subarray(0, filled), last: true };
  } finally {
    // Not awaited: a stalled stream ends only when its next chunk comes.
    chunks.return(undefined).catch(() => {});
  }
}
