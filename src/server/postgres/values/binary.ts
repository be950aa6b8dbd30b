// Values in PostgreSQL's binary format.
import { isUtf8 } from 'node:buffer';
import { dateAt, epochDay, epochMicros, MICROS_A_DAY, secondOfDay, timestampAt } from '../../../core/calendar.js';
import type { Value } from '../../../core/types.js';
import { toFloat } from '../../../core/value-text.js';
import type { PgType } from '../types.js';
import { numericBytes, parseNumeric } from './numeric.js';

/** Dates and timestamps count from 2000-01-01. */
const EPOCH_DAY = 10_957;
const EPOCH_MICROS = BigInt(EPOCH_DAY) * MICROS_A_DAY;

const JSONB_VERSION = 1;

interface Codec {
  write(value: never): Uint8Array;
  /** The bytes are known to have the type's length. */
  read(bytes: Buffer): Value | undefined;
}

function filled(length: number, fill: (bytes: Buffer) => void): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  fill(bytes);
  return bytes;
}

const int32 = (value: number): Buffer => filled(4, (bytes) => bytes.writeInt32BE(value));
const int64 = (value: bigint): Buffer => filled(8, (bytes) => bytes.writeBigInt64BE(value));

export const utf8Text = (bytes: Buffer): string | undefined => (isUtf8(bytes) ? bytes.toString() : undefined);

function timeAt(micros: bigint): string | undefined {
  const isWholeSecond = micros >= 0n && micros < MICROS_A_DAY && micros % 1_000_000n === 0n;
  return isWholeSecond ? timestampAt(micros)?.slice(11) : undefined;
}

const TEXT: Codec = { write: (value: string) => Buffer.from(value), read: utf8Text };

const TIMESTAMP: Codec = {
  write: (value: string) => int64(epochMicros(value) - EPOCH_MICROS),
  read: (bytes) => timestampAt(bytes.readBigInt64BE() + EPOCH_MICROS),
};

const CODECS: Readonly<Record<string, Codec>> = {
  bool: { write: (value: boolean) => Buffer.of(Number(value)), read: (bytes) => bytes[0] !== 0 },
  bytea: { write: (value: Uint8Array) => value, read: (bytes) => bytes },
  int2: {
    write: (value: number) => filled(2, (bytes) => bytes.writeInt16BE(value)),
    read: (bytes) => bytes.readInt16BE(),
  },
  int4: { write: int32, read: (bytes) => bytes.readInt32BE() },
  int8: { write: int64, read: (bytes) => bytes.readBigInt64BE() },
  oid: {
    write: (value: bigint) => filled(4, (bytes) => bytes.writeUInt32BE(Number(value))),
    read: (bytes) => BigInt(bytes.readUInt32BE()),
  },
  float4: {
    write: (value: number) => filled(4, (bytes) => bytes.writeFloatBE(value)),
    read: (bytes) => toFloat(bytes.readFloatBE()),
  },
  float8: {
    write: (value: number) => filled(8, (bytes) => bytes.writeDoubleBE(value)),
    read: (bytes) => bytes.readDoubleBE(),
  },
  numeric: { write: (value: string | bigint) => numericBytes(String(value)), read: parseNumeric },
  date: {
    write: (value: string) => int32(epochDay(value) - EPOCH_DAY),
    read: (bytes) => dateAt(bytes.readInt32BE() + EPOCH_DAY),
  },
  time: {
    write: (value: string) => int64(BigInt(secondOfDay(value)) * 1_000_000n),
    read: (bytes) => timeAt(bytes.readBigInt64BE()),
  },
  timestamp: TIMESTAMP,
  timestamptz: TIMESTAMP,
  uuid: {
    write: (value: string) => Buffer.from(value.replaceAll('-', ''), 'hex'),
    read: (bytes) => bytes.toString('hex').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  },
  jsonb: {
    write: (value: string) => Buffer.concat([Buffer.of(JSONB_VERSION), Buffer.from(value)]),
    read: (bytes) => (bytes[0] === JSONB_VERSION ? utf8Text(bytes.subarray(1)) : undefined),
  },
};

/** The number of dimensions, whether an item is null, the items' type, and each dimension's length and first index. */
function arrayBytes(values: readonly Value[], item: PgType): Buffer {
  const hasNull = Number(values.includes(null));
  const head = values.length === 0 ? [0, 0, item.oid] : [1, hasNull, item.oid, values.length, 1];
  const items = values.flatMap((value) => {
    const bytes = value === null ? undefined : binaryOf(value, item);
    return bytes ? [int32(bytes.length), bytes] : [int32(-1)];
  });
  return Buffer.concat([...head.map(int32), ...items]);
}

function parseArray(bytes: Buffer, item: PgType): Value | undefined {
  if (bytes.length === 12 && bytes.readInt32BE() === 0) return [];
  if (bytes.length < 20 || bytes.readInt32BE() !== 1) return undefined;
  const values: Value[] = [];
  let at = 20;
  while (at + 4 <= bytes.length) {
    const length = bytes.readInt32BE(at);
    const start = at + 4;
    at = start + Math.max(length, 0);
    const value = length < 0 ? null : parseBinary(bytes.subarray(start, at), item);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return at === bytes.length && values.length === bytes.readInt32BE(12) ? values : undefined;
}

export function binaryOf(value: Exclude<Value, null>, { name, item }: PgType): Uint8Array {
  return item ? arrayBytes(value as readonly Value[], item) : (CODECS[name] ?? TEXT).write(value as never);
}

/** The value that some bytes hold, or undefined. */
export function parseBinary(bytes: Buffer, { name, item, length }: PgType): Value | undefined {
  if (item) return parseArray(bytes, item);
  const codec = CODECS[name];
  if (!codec) return TEXT.read(bytes);
  return length < 0 || bytes.length === length ? codec.read(bytes) : undefined;
}
