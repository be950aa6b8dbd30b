// Frames blocks as a Parquet file. No library takes pages that are already encoded, and that is the gain.
import type { Block, BlockColumn, EncodedColumn, StoredForm } from '../../core/block.js';
import type { DecimalSize } from '../../core/decimal.js';
import type { Column } from '../../core/types.js';
import * as metadata from './metadata.js';
import { pushVarint, thrift, type ThriftStruct } from './thrift.js';

const MAGIC = Buffer.from('PAR1');

/** The physical types of a {@link BlockColumn}'s values. Text and bytes are BYTE_ARRAY. */
const PHYSICAL_TYPES: Readonly<Record<string, StoredForm['physical']>> = {
  boolean: 'BOOLEAN',
  byte: 'INT32',
  short: 'INT32',
  integer: 'INT32',
  date: 'INT32',
  long: 'INT64',
  time: 'INT64',
  timestamp: 'INT64',
  float: 'FLOAT',
  double: 'DOUBLE',
};

/** The size that a file declares for a block's decimals: 8 bytes or 16. */
export const storedSize = ({ precision, scale }: DecimalSize): DecimalSize => ({
  precision: precision > 18 ? 38 : 18,
  scale,
});

function plainForm({ type }: Column, size: DecimalSize | undefined): StoredForm {
  if (!size) return { physical: PHYSICAL_TYPES[type] ?? 'BYTE_ARRAY' };
  return size.precision > 18 ? { physical: 'FIXED_LEN_BYTE_ARRAY', length: 16 } : { physical: 'INT64' };
}

function runHeader(header: number, ...more: number[]): Uint8Array {
  const bytes: number[] = [];
  pushVarint(bytes, header);
  return Uint8Array.from([...bytes, ...more]);
}

const lengthOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

function int32(value: number): Uint8Array {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** A byte each, as one bit-packed run. */
function packedCodes(codes: Uint8Array): Uint8Array[] {
  const padding = new Uint8Array(-codes.length & 7);
  return [Uint8Array.of(8), runHeader(Math.ceil(codes.length / 8) * 2 + 1), codes, padding];
}

/** Compresses the pages of the columns that do not come encoded. */
export interface PageCodec {
  readonly name: EncodedColumn['codec'];
  compress(bytes: Uint8Array): Uint8Array;
}

function dataPage({ values, present, dictionary }: BlockColumn, rows: number): Uint8Array[] {
  const groups = Math.ceil(rows / 8);
  const levels = present ? [runHeader(groups * 2 + 1), present.subarray(0, groups)] : [runHeader(rows * 2, 1)];
  return [int32(lengthOf(levels)), ...levels, ...(dictionary ? packedCodes(dictionary.codes) : [values])];
}

function framed(
  body: Uint8Array[],
  headerOf: (size: metadata.PageSize) => ThriftStruct,
  codec: PageCodec | undefined,
): Pick<Pages, 'parts' | 'unpackedBytes'> {
  const packed = codec ? [codec.compress(Buffer.concat(body))] : body;
  const unpackedBytes = lengthOf(body);
  const header = thrift(headerOf({ unpackedBytes, bytes: lengthOf(packed) }));
  return { parts: [header, ...packed], unpackedBytes: header.length + unpackedBytes };
}

interface Pages extends Omit<EncodedColumn, 'pages' | 'stored'> {
  readonly parts: Uint8Array[];
}

function pagesOf(column: BlockColumn | EncodedColumn, rows: number, codec: PageCodec | undefined): Pages {
  if ('pages' in column) return { ...column, parts: [column.pages] };
  const { dictionary, values } = column;
  const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const words = dictionary
    ? framed([values], (size) => metadata.dictionaryPageHeader(dictionary.count, size), codec)
    : { parts: [], unpackedBytes: 0 };
  const data = framed(dataPage(column, rows), (size) => metadata.dataPageHeader(rows, size, encoding), codec);
  return {
    parts: [...words.parts, ...data.parts],
    codec: codec?.name ?? 'UNCOMPRESSED',
    encodings: dictionary ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
    dictionaryBytes: lengthOf(words.parts),
    unpackedBytes: words.unpackedBytes + data.unpackedBytes,
    entries: rows,
  };
}

/** The parts of one file, in order. A block is a row group; all have the decimal sizes and forms given at the start. */
export class ParquetWriter {
  readonly #columns: readonly { name: string; stored: StoredForm; elements: ThriftStruct[] }[];
  readonly #groups: ThriftStruct[] = [];
  #offset = 0;
  #rows = 0;

  constructor(
    columns: readonly Column[],
    sizes: readonly (DecimalSize | undefined)[],
    /** Of the columns that will come encoded. */
    forms: readonly (StoredForm | undefined)[] = [],
  ) {
    this.#columns = columns.map((column, index) => {
      const stored = forms[index] ?? plainForm(column, sizes[index]);
      return { name: column.name, stored, elements: metadata.elementsOf(column, stored, sizes[index]) };
    });
  }

  #start(): Uint8Array[] {
    if (this.#offset > 0) return [];
    this.#offset = MAGIC.length;
    return [MAGIC];
  }

  write({ rows, columns }: Block<BlockColumn | EncodedColumn>, codec?: PageCodec): Uint8Array[] {
    const parts = this.#start();
    const first = this.#offset;
    const chunks = this.#columns.map(({ name, stored }, index) => {
      const pages = pagesOf(columns[index]!, rows, codec);
      const offset = this.#offset;
      const bytes = lengthOf(pages.parts);
      parts.push(...pages.parts);
      this.#offset += bytes;
      return metadata.chunkOf({ ...pages, name, stored, offset, bytes });
    });
    this.#groups.push(metadata.rowGroup({ columns: chunks, bytes: BigInt(this.#offset - first), rows: BigInt(rows) }));
    this.#rows += rows;
    return parts;
  }

  end(): Uint8Array[] {
    const schema = [metadata.rootElement(this.#columns.length), ...this.#columns.flatMap(({ elements }) => elements)];
    const file = { version: 1, schema, rows: BigInt(this.#rows), rowGroups: this.#groups, createdBy: 's3rows' };
    const footer = thrift(metadata.fileMetadata(file));
    return [...this.#start(), footer, int32(footer.length), MAGIC];
  }
}
