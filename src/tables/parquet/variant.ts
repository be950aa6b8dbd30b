// The binary encoding of VARIANT, as JSON text. hyparquet's reader turns its decimals into doubles.
import type { Meaning } from './meaning.js';
import { jsonConverter, utf8Text, type Stored } from './values.js';

const PRIMITIVE = 0;
const SHORT_STRING = 1;
const OBJECT = 2;

type Primitive = (bytes: Buffer, at: number) => string;

function primitive(meaning: Meaning, read: (bytes: Buffer, at: number) => Stored): Primitive {
  const toJson = jsonConverter(meaning);
  return (bytes, at) => toJson(read(bytes, at));
}

const long = (bytes: Buffer, at: number): bigint => bytes.readBigInt64LE(at);
const counted = (bytes: Buffer, at: number): Buffer => bytes.subarray(at + 4, at + 4 + bytes.readUInt32LE(at));
const micros = primitive({ kind: 'timestamp', type: 'timestamp', unit: 'MICROS' }, long);
const nanos = primitive({ kind: 'timestamp', type: 'timestamp', unit: 'NANOS' }, long);

const decimal =
  (width: number): Primitive =>
  (bytes, at) => {
    const toJson = jsonConverter({ kind: 'decimal', type: 'bigdecimal', precision: 38, scale: bytes.readUInt8(at) });
    return toJson(bytes.subarray(at + 1, at + 1 + width).toReversed());
  };

/** By the number that the format gives each type. */
const PRIMITIVES: readonly Primitive[] = [
  () => 'null',
  () => 'true',
  () => 'false',
  (bytes, at) => String(bytes.readInt8(at)),
  (bytes, at) => String(bytes.readInt16LE(at)),
  (bytes, at) => String(bytes.readInt32LE(at)),
  (bytes, at) => String(long(bytes, at)),
  primitive({ kind: 'double', type: 'double' }, (bytes, at) => bytes.readDoubleLE(at)),
  decimal(4),
  decimal(8),
  decimal(16),
  primitive({ kind: 'date', type: 'date' }, (bytes, at) => bytes.readInt32LE(at)),
  micros,
  micros,
  primitive({ kind: 'float', type: 'float' }, (bytes, at) => bytes.readFloatLE(at)),
  primitive({ kind: 'bytes', type: 'varbinary' }, counted),
  primitive({ kind: 'text', type: 'string' }, counted),
  primitive({ kind: 'time', type: 'time', unit: 'MICROS' }, long),
  nanos,
  nanos,
  primitive({ kind: 'uuid', type: 'string' }, (bytes, at) => bytes.subarray(at, at + 16)),
];

function memberName(metadata: Buffer, id: number): string {
  const width = (metadata.readUInt8(0) >> 6) + 1;
  const word = (index: number): number => metadata.readUIntLE(1 + index * width, width);
  const names = 1 + (word(0) + 2) * width;
  return JSON.stringify(utf8Text(metadata.subarray(names + word(id + 1), names + word(id + 2))));
}

/** `bytes` is cut to the value, so that damaged offsets cannot make one value count many times. */
export function variantJson(metadata: Buffer, bytes: Buffer): string {
  const basicType = bytes.readUInt8(0) & 3;
  const header = bytes.readUInt8(0) >> 2;
  if (basicType === SHORT_STRING) return JSON.stringify(utf8Text(bytes.subarray(1, 1 + header)));
  if (basicType === PRIMITIVE) {
    const read = PRIMITIVES[header];
    if (!read) throw new Error(`a variant has the unknown type ${header}`);
    return read(bytes, 1);
  }
  const isObject = basicType === OBJECT;
  const countWidth = header & (isObject ? 16 : 4) ? 4 : 1;
  const idWidth = isObject ? ((header >> 2) & 3) + 1 : 0;
  const offsetWidth = (header & 3) + 1;
  const count = bytes.readUIntLE(1, countWidth);
  const ids = 1 + countWidth;
  const offsets = ids + count * idWidth;
  const values = offsets + (count + 1) * offsetWidth;
  if (values > bytes.length) throw new Error('a variant is cut off');
  const starts = Array.from({ length: count }, (_, index) =>
    bytes.readUIntLE(offsets + index * offsetWidth, offsetWidth),
  );
  const sorted = starts.toSorted((a, b) => a - b);
  const ends = new Map(sorted.map((start, index) => [start, sorted[index + 1] ?? bytes.length]));
  if (ends.size < count) throw new Error('the values of a variant overlap');
  const items = starts.map((start, index) => {
    const item = variantJson(metadata, bytes.subarray(values + start, values + (ends.get(start) ?? 0)));
    return isObject ? `${memberName(metadata, bytes.readUIntLE(ids + index * idWidth, idWidth))}:${item}` : item;
  });
  return isObject ? `{${items.join(',')}}` : `[${items.join(',')}]`;
}
