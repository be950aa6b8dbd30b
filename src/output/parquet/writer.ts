// Frames blocks as an uncompressed Parquet file. No library takes pages that are already encoded, and that is the gain.
import type { Block, BlockColumn } from '../../core/block.js';
import type { DecimalSize } from '../../core/decimal.js';
import type { Column } from '../../core/types.js';
import { pushVarint, thrift, type ThriftStruct } from './thrift.js';

const MAGIC = Buffer.from('PAR1');
const [BOOLEAN, INT32, INT64, FLOAT, DOUBLE, BYTE_ARRAY, FIXED] = [0, 1, 2, 4, 5, 6, 7];
const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const LOCAL_MICROSECONDS = { 1: false, 2: { 2: {} } };

/** Fields of a SchemaElement: 1 is the physical type, 6 the converted type and 10 the logical type. */
const ELEMENTS: Readonly<Record<string, ThriftStruct>> = {
  boolean: { 1: BOOLEAN },
  byte: { 1: INT32, 6: 15 },
  short: { 1: INT32, 6: 16 },
  integer: { 1: INT32 },
  long: { 1: INT64 },
  float: { 1: FLOAT },
  double: { 1: DOUBLE },
  date: { 1: INT32, 6: 6 },
  time: { 1: INT64, 10: { 7: LOCAL_MICROSECONDS } },
  timestamp: { 1: INT64, 10: { 8: LOCAL_MICROSECONDS } },
  blob: { 1: BYTE_ARRAY },
  varbinary: { 1: BYTE_ARRAY },
};

/** The size that a file declares for a block's decimals: 8 bytes or 16. */
export const storedSize = ({ precision, scale }: DecimalSize): DecimalSize => ({
  precision: precision > 18 ? 38 : 18,
  scale,
});

function element({ name, type }: Column, size: DecimalSize | undefined): ThriftStruct {
  const decimal = size && {
    ...(size.precision > 18 ? { 1: FIXED, 2: 16 } : { 1: INT64 }),
    6: 5,
    7: size.scale,
    8: size.precision,
  };
  return { ...(decimal ?? ELEMENTS[type] ?? { 1: BYTE_ARRAY, 6: 0 }), 3: 1, 4: name };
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

function page(type: number, header: ThriftStruct, body: readonly Uint8Array[]): Uint8Array[] {
  const length = lengthOf(body);
  return [thrift({ 1: type, 2: length, 3: length, ...header }), ...body];
}

function dataPage({ values, present, dictionary }: BlockColumn, rows: number): Uint8Array[] {
  const groups = Math.ceil(rows / 8);
  const levels = present ? [runHeader(groups * 2 + 1), present.subarray(0, groups)] : [runHeader(rows * 2, 1)];
  const codes = dictionary?.codes;
  const coded = codes && [
    Uint8Array.of(8),
    runHeader(Math.ceil(codes.length / 8) * 2 + 1),
    codes,
    new Uint8Array(-codes.length & 7),
  ];
  const header = { 5: { 1: rows, 2: coded ? RLE_DICTIONARY : PLAIN, 3: RLE, 4: RLE } };
  return page(DATA_PAGE, header, [int32(lengthOf(levels)), ...levels, ...(coded ?? [values])]);
}

/** The parts of one file, in order. A block is a row group; all have the decimal sizes given at the start. */
export class ParquetWriter {
  readonly #elements: readonly ThriftStruct[];
  readonly #groups: ThriftStruct[] = [];
  #offset = 0;
  #rows = 0;

  constructor(columns: readonly Column[], sizes: readonly (DecimalSize | undefined)[]) {
    this.#elements = columns.map((column, index) => element(column, sizes[index]));
  }

  #start(): Uint8Array[] {
    if (this.#offset > 0) return [];
    this.#offset = MAGIC.length;
    return [MAGIC];
  }

  write({ rows, columns }: Block): Uint8Array[] {
    const parts = this.#start();
    const first = this.#offset;
    const chunks = columns.map((column, index): ThriftStruct => {
      const { dictionary, values } = column;
      const words = dictionary ? page(DICTIONARY_PAGE, { 7: { 1: dictionary.count, 2: PLAIN } }, [values]) : [];
      const pages = [...words, ...dataPage(column, rows)];
      const [start, length] = [BigInt(this.#offset), BigInt(lengthOf(pages))];
      parts.push(...pages);
      this.#offset += Number(length);
      const { 1: type, 4: name } = this.#elements[index]!;
      const encodings = dictionary ? [PLAIN, RLE, RLE_DICTIONARY] : [PLAIN, RLE];
      const places = { 9: start + BigInt(lengthOf(words)), 11: dictionary && start };
      return {
        2: start,
        3: { 1: type, 2: encodings, 3: [name!], 4: 0, 5: BigInt(rows), 6: length, 7: length, ...places },
      };
    });
    this.#groups.push({ 1: chunks, 2: BigInt(this.#offset - first), 3: BigInt(rows) });
    this.#rows += rows;
    return parts;
  }

  end(): Uint8Array[] {
    const schema = [{ 4: 'schema', 5: this.#elements.length }, ...this.#elements];
    const footer = thrift({ 1: 1, 2: schema, 3: BigInt(this.#rows), 4: this.#groups, 6: 's3rows' });
    return [...this.#start(), footer, int32(footer.length), MAGIC];
  }
}
