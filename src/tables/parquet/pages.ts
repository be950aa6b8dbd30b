// A column chunk is a run of pages, each a header and a body.
import zlib from 'node:zlib';
import type { ColumnMetaData, Encoding, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import type { ByteRange } from '../../core/ranges.js';
import type { Leaf } from './schema.js';

export interface Page {
  readonly header: PageHeader;
  readonly body: Buffer;
}

/** Some writers give 0 for the place of a dictionary that they do not have, or of the data of an empty chunk. */
export function rangeOf(chunk: ColumnMetaData): ByteRange {
  const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number).filter((offset) => offset > 0);
  const start = Math.min(...offsets);
  return [start, start + Number(chunk.total_compressed_size)];
}

/** The count of a page's entries: values, nulls and empty lists. */
export const entriesOf = (header: PageHeader): number =>
  (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;

/** A dictionary's is PLAIN. */
export const encodingOf = (header: PageHeader): Encoding =>
  (header.data_page_header ?? header.data_page_header_v2)?.encoding ?? 'PLAIN';

/** Writers name the retired encoding for a column that has no levels too. */
export const hasRetiredLevels = ({ data_page_header: older }: PageHeader, leaf: Leaf): boolean =>
  (leaf.definition > 0 && older?.definition_level_encoding === 'BIT_PACKED') ||
  (leaf.repetition > 0 && older?.repetition_level_encoding === 'BIT_PACKED');

/** The header at the start of `bytes`, and where its body starts and ends. */
function headerOf(bytes: Buffer): { header: PageHeader; start: number; end: number } {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  const header = parquetHeader(reader);
  const sizes = [header.compressed_page_size, header.uncompressed_page_size, entriesOf(header)];
  if (!header.type || !sizes.every((size) => size >= 0)) throw new Error('a page has no valid header');
  return { header, start: reader.offset, end: reader.offset + header.compressed_page_size };
}

/** The page at the start of `bytes`, and the bytes after it. */
function takePage(bytes: Buffer): [Page, Buffer] {
  const { header, start, end } = headerOf(bytes);
  if (end > bytes.length) throw new Error('a page runs past the end of its chunk');
  const body = bytes.subarray(start, end);
  // Before 20.15 Node has no crc32.
  if (header.crc !== undefined && zlib.crc32 && zlib.crc32(body) !== header.crc >>> 0) {
    throw new Error('a page has a wrong checksum');
  }
  return [{ header, body }, bytes.subarray(end)];
}

/** The pages of a chunk that is in memory, each with the place of its end. */
export function* pagesIn(chunk: Buffer): Generator<Page & { readonly end: number }> {
  for (let rest = chunk; rest.length > 0;) {
    const [page, after] = takePage(rest);
    rest = after;
    yield { ...page, end: chunk.length - rest.length };
  }
}

/** Room for a header, whose statistics may hold two long values. */
const HEADER_BYTES = 256 * 1024;
const WINDOW_BYTES = 1024 * 1024;

/** The pages of a chunk, of which `held` is the start or the whole. The rest is fetched a window at a time. */
export async function* pagesOf(
  [start, end]: ByteRange,
  held: Buffer,
  fetch: (range: ByteRange) => Promise<Buffer>,
): AsyncGenerator<Page, void> {
  let bytes = held;
  let fetched = start + held.length;
  const hold = async (length: number): Promise<void> => {
    if (bytes.length >= length || fetched >= end) return;
    const until = Math.min(end, fetched + length - bytes.length + WINDOW_BYTES);
    bytes = Buffer.concat([bytes, await fetch([fetched, until])]);
    fetched = until;
  };
  while (bytes.length > 0 || fetched < end) {
    await hold(HEADER_BYTES);
    await hold(headerOf(bytes).end);
    const [page, rest] = takePage(bytes);
    bytes = rest;
    yield page;
  }
}
