// Unpacks the pages of one chunk, and decodes their levels and values.
import type { CompressionCodec, DataReader, DecodedArray, Encoding } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { limitVariable, type Limits } from '../../core/limits.js';
import { CODECS } from './codecs.js';
import { ColumnFault } from './errors.js';
import { encodingOf, entriesOf, hasRetiredLevels, type Page } from './pages.js';
import { readRuns } from './runs.js';
import type { Leaf } from './schema.js';

/** An entry takes this much memory once it is decoded, however few bits it was stored in. */
const ENTRY_BYTES = 4;
/** Runs that are not at the end of a page, and those of booleans, have their length in front. */
const LENGTH_BYTES = 4;
const NO_LEVELS = new Uint16Array();

/** A page's values that are not null, still encoded. */
export interface PageValues {
  readonly count: number;
  readonly encoding: Encoding;
  readonly bytes: Uint8Array;
}

export interface DataPage extends PageValues {
  readonly entries: number;
  /** Either is empty for a leaf that has no such levels. */
  readonly definitions: Uint16Array;
  readonly repetitions: Uint16Array;
}

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

export const isCoded = ({ encoding }: PageValues): boolean => encoding.endsWith('_DICTIONARY');

/** The places of a page's values in the dictionary. */
export const codesOf = ({ bytes, count }: PageValues): Uint32Array =>
  readRuns(bytes.subarray(1), bytes[0] ?? 0, new Uint32Array(count));

function levelsOf(bytes: Uint8Array, most: number, entries: number): Uint16Array {
  return most === 0 ? NO_LEVELS : readRuns(bytes, 32 - Math.clz32(most), new Uint16Array(entries));
}

function countValues(definitions: Uint16Array, most: number): number {
  let count = 0;
  for (const definition of definitions) {
    if (definition === most) count++;
    else if (definition > most) throw new Error('a level is out of range');
  }
  return count;
}

function deltaNumbers(reader: DataReader, count: number, { physical, meaning }: Leaf): DecodedArray {
  // DuckDB writes the first of some unsigned INT32 values with 33 bits, of which hyparquet would keep the wrong ones.
  const isWide = physical === 'INT64' || meaning.kind === 'unsigned';
  const numbers = isWide ? new BigInt64Array(count) : new Int32Array(count);
  deltaBinaryUnpack(reader, count, numbers);
  // The padding of the last block may be missing.
  reader.offset = 0;
  if (physical === 'INT64' || numbers instanceof Int32Array) return numbers;
  return Int32Array.from(numbers, (number) => Number(BigInt.asIntN(32, number)));
}

function decode(reader: DataReader, { count, encoding, bytes }: PageValues, leaf: Leaf): DecodedArray {
  const { physical, element } = leaf;
  switch (encoding) {
    case 'PLAIN':
      return readPlain(reader, physical, count, element.type_length);
    case 'RLE':
      if (physical !== 'BOOLEAN') break;
      return Array.from(readRuns(bytes.subarray(LENGTH_BYTES), 1, new Uint16Array(count)), Boolean);
    case 'BYTE_STREAM_SPLIT':
      return byteStreamSplit(reader, count, physical, element.type_length);
    case 'ALP':
      return alpDecode(reader, count, physical);
    case 'DELTA_BINARY_PACKED':
      if (physical !== 'INT32' && physical !== 'INT64') break;
      return deltaNumbers(reader, count, leaf);
    case 'DELTA_BYTE_ARRAY':
    case 'DELTA_LENGTH_BYTE_ARRAY': {
      if (!physical.endsWith('BYTE_ARRAY')) break;
      const values = new Array<Uint8Array>(count);
      (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(reader, count, values);
      return values;
    }
  }
  throw new ColumnFault(
    'unsupported',
    `has ${physical} values in the encoding ${encoding}, which s3rows does not read.`,
  );
}

export class PageDecoder {
  constructor(
    readonly leaf: Leaf,
    private readonly codec: CompressionCodec,
    private readonly limits: Limits,
  ) {}

  dictionary(page: Page): PageValues {
    const count = page.header.dictionary_page_header?.num_values ?? 0;
    this.#checkSize(page, count);
    return { count, encoding: 'PLAIN', bytes: this.#unpack(page, 0) };
  }

  data(page: Page): DataPage {
    const { header } = page;
    const { leaf } = this;
    const entries = entriesOf(header);
    this.#checkSize(page, entries);
    if (hasRetiredLevels(header, leaf)) {
      throw new ColumnFault('unsupported', 'has levels in the retired encoding BIT_PACKED.');
    }
    const [repeated, defined, bytes] = header.data_page_header ? this.#splitOlder(page) : this.#splitNewer(page);
    const definitions = levelsOf(defined, leaf.definition, entries);
    const repetitions = levelsOf(repeated, leaf.repetition, entries);
    const count = leaf.definition > 0 ? countValues(definitions, leaf.definition) : entries;
    return { entries, definitions, repetitions, count, encoding: encodingOf(header), bytes };
  }

  /** Of a page that holds no codes. */
  values(page: PageValues): DecodedArray {
    if (page.count === 0) return [];
    const reader = { view: viewOf(page.bytes), offset: 0 };
    const values = decode(reader, page, this.leaf);
    if (reader.offset > page.bytes.length) throw new Error('a page has too few values');
    return values;
  }

  /** The repetition levels, the definition levels and the values of a page that is packed as a whole. */
  #splitOlder(page: Page): [Uint8Array, Uint8Array, Uint8Array] {
    const bytes = this.#unpack(page, 0);
    let at = 0;
    const take = (mostLevel: number): Uint8Array => {
      if (mostLevel === 0) return bytes.subarray(0, 0);
      const start = at + LENGTH_BYTES;
      at = start + viewOf(bytes).getUint32(at, true);
      return bytes.subarray(start, at);
    };
    return [take(this.leaf.repetition), take(this.leaf.definition), bytes.subarray(at)];
  }

  /** The same for a page of the second version, whose levels are never packed. */
  #splitNewer(page: Page): [Uint8Array, Uint8Array, Uint8Array] {
    const { body, header } = page;
    const newer = header.data_page_header_v2;
    const middle = newer?.repetition_levels_byte_length ?? 0;
    const end = middle + (newer?.definition_levels_byte_length ?? 0);
    const values = newer?.is_compressed === false ? body.subarray(end) : this.#unpack(page, end);
    return [body.subarray(0, middle), body.subarray(middle, end), values];
  }

  #unpack({ header, body }: Page, start: number): Uint8Array {
    const length = header.uncompressed_page_size - start;
    return length === 0 ? new Uint8Array() : decompressPage(body.subarray(start), length, this.codec, CODECS);
  }

  #checkSize({ header }: Page, entries: number): void {
    const { documentBytes } = this.limits;
    if (Math.max(header.uncompressed_page_size, entries * ENTRY_BYTES) <= documentBytes) return;
    const advice = `${limitVariable('documentBytes')} raises it.`;
    throw new ColumnFault('limit_exceeded', `has a page past the limit documentBytes (${documentBytes}). ${advice}`);
  }
}
