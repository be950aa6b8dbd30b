// The structs of parquet.thrift that the writer needs, with their fields by name.
import { CompressionCodecs, ConvertedTypes, Encodings, PageTypes, ParquetTypes } from 'hyparquet/src/constants.js';
import type { EncodedColumn, StoredForm } from '../../core/block.js';
import type { DecimalSize } from '../../core/decimal.js';
import type { Column } from '../../core/types.js';
import { struct, type ThriftStruct } from './thrift.js';

const schemaElement = struct({
  type: 1,
  length: 2,
  repetition: 3,
  name: 4,
  children: 5,
  converted: 6,
  scale: 7,
  precision: 8,
  logical: 10,
});
const logicalType = struct({ time: 7, timestamp: 8 });
const momentType = struct({ isAdjustedToUtc: 1, unit: 2 });
const timeUnit = struct({ MILLIS: 1, MICROS: 2 });
const pageHeader = struct({ type: 1, unpackedBytes: 2, bytes: 3, data: 5, dictionary: 7 });
const dataHeader = struct({ values: 1, encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 });
const dictionaryHeader = struct({ values: 1, encoding: 2 });
const columnChunk = struct({ offset: 2, metadata: 3 });
const chunkMetadata = struct({
  type: 1,
  encodings: 2,
  path: 3,
  codec: 4,
  values: 5,
  unpackedBytes: 6,
  bytes: 7,
  dataOffset: 9,
  dictionaryOffset: 11,
});
export const rowGroup = struct({ columns: 1, bytes: 2, rows: 3 });
export const fileMetadata = struct({ version: 1, schema: 2, rows: 3, rowGroups: 4, createdBy: 6 });

const REQUIRED = 0;
const OPTIONAL = 1;
const REPEATED = 2;
const LIST_PATH = ['list', 'element'] as const;
const encodingCode = (name: EncodedColumn['encodings'][number]): number => Encodings.indexOf(name);

const CONVERTED_TYPES: Readonly<Record<string, (typeof ConvertedTypes)[number]>> = {
  byte: 'INT_8',
  short: 'INT_16',
  date: 'DATE',
  bigdecimal: 'DECIMAL',
  biginteger: 'DECIMAL',
};

export const rootElement = (children: number): ThriftStruct => schemaElement({ name: 'schema', children });

function elementOf({ name, type }: Column, form: StoredForm, size: DecimalSize | undefined): ThriftStruct {
  const isText = form.physical === 'BYTE_ARRAY' && type !== 'blob' && type !== 'varbinary';
  const converted = CONVERTED_TYPES[type] ?? (isText ? 'UTF8' : undefined);
  const moment = momentType({ isAdjustedToUtc: false, unit: timeUnit({ [form.unit ?? 'MICROS']: {} }) });
  return schemaElement({
    name,
    type: ParquetTypes.indexOf(form.physical),
    length: form.length,
    repetition: form.required ? REQUIRED : OPTIONAL,
    converted: converted && ConvertedTypes.indexOf(converted),
    logical: type === 'time' || type === 'timestamp' ? logicalType({ [type]: moment }) : undefined,
    ...size,
  });
}

/** The elements of the schema for one column. With a list, `column.type` is that of its items. */
export function elementsOf(column: Column, form: StoredForm, size: DecimalSize | undefined): ThriftStruct[] {
  if (!form.list) return [elementOf(column, form, size)];
  const [items, item] = LIST_PATH;
  const repetition = form.list.required ? REQUIRED : OPTIONAL;
  return [
    schemaElement({ name: column.name, repetition, children: 1, converted: ConvertedTypes.indexOf('LIST') }),
    schemaElement({ name: items, repetition: REPEATED, children: 1 }),
    elementOf({ ...column, name: item }, form, size),
  ];
}

export interface PageSize {
  readonly unpackedBytes: number;
  readonly bytes: number;
}

export function dictionaryPageHeader(values: number, size: PageSize): ThriftStruct {
  const dictionary = dictionaryHeader({ values, encoding: encodingCode('PLAIN') });
  return pageHeader({ type: PageTypes.indexOf('DICTIONARY_PAGE'), ...size, dictionary });
}

export function dataPageHeader(values: number, size: PageSize, encoding: 'PLAIN' | 'RLE_DICTIONARY'): ThriftStruct {
  const levels = { definitionEncoding: encodingCode('RLE'), repetitionEncoding: encodingCode('RLE') };
  const data = dataHeader({ values, encoding: encodingCode(encoding), ...levels });
  return pageHeader({ type: PageTypes.indexOf('DATA_PAGE'), ...size, data });
}

export interface ChunkPlace extends Omit<EncodedColumn, 'pages' | 'size'> {
  readonly name: string;
  readonly offset: number;
  readonly bytes: number;
}

/** It has no statistics, so the engine cannot be misled by those that leave NaN out. */
export function chunkOf(chunk: ChunkPlace): ThriftStruct {
  const offset = BigInt(chunk.offset);
  const metadata = chunkMetadata({
    type: ParquetTypes.indexOf(chunk.stored.physical),
    encodings: chunk.encodings.map(encodingCode),
    path: chunk.stored.list ? [chunk.name, ...LIST_PATH] : [chunk.name],
    codec: CompressionCodecs.indexOf(chunk.codec),
    values: BigInt(chunk.entries),
    unpackedBytes: BigInt(chunk.unpackedBytes),
    bytes: BigInt(chunk.bytes),
    dataOffset: offset + BigInt(chunk.dictionaryBytes),
    dictionaryOffset: chunk.dictionaryBytes > 0 ? offset : undefined,
  });
  return columnChunk({ offset, metadata });
}
