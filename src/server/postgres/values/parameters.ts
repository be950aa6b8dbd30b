// From the values of a Bind message to a statement's parameters.
import { S3RowsError } from '../../../core/errors.js';
import { TypedValue } from '../../../core/typed-value.js';
import { itemType, type DataType, type Value } from '../../../core/types.js';
import { findType, typeCalled, type PgType } from '../types.js';
import { parseBinary, utf8Text } from './binary.js';
import { parseText } from './text.js';

/** A client leaves a type to the server with 0, or with the type `unknown`. */
const UNSTATED = [0, 705];

const ZONED = /(?:-\d\d |:\d\d(?:\.\d+)? ?)(?:Z|[+-]\d\d[\d:]*)$/;

export interface Parameter {
  readonly oid: number;
  readonly isBinary: boolean;
  readonly bytes: Uint8Array | null;
}

export const isStated = (oid: number): boolean => !UNSTATED.includes(oid);

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** A type that we lack, such as `interval`, is taken as text. */
export const parameterType = (oid: number): PgType => findType(oid) ?? typeCalled('text');

export function parseCell(bytes: Buffer, type: PgType, isBinary: boolean): Value | undefined {
  if (isBinary) return parseBinary(bytes, type);
  const text = utf8Text(bytes);
  return text === undefined ? undefined : parseText(text, type);
}

export function valueOf({ oid, isBinary, bytes }: Parameter, index: number): Value {
  if (bytes === null) return null;
  if (isBinary && isStated(oid) && !findType(oid)) {
    const message = `Parameter $${index + 1} has a type that s3rows lacks (OID ${oid}). Send it as text.`;
    throw new S3RowsError('unsupported', message);
  }
  const type = parameterType(oid);
  const value = parseCell(bufferOf(bytes), type, isBinary);
  if (value !== undefined) return value;
  // The value is not quoted, since it may be a key.
  throw new S3RowsError(
    'invalid_value',
    `Parameter $${index + 1} is not a valid ${type.title}, or is out of its range.`,
  );
}

/** Drivers send a small number as `int2`, and the same number written in SQL is an integer. */
const widened = (type: DataType): DataType => (type === 'short' ? 'integer' : type);

/** What the engine takes for a parameter. */
export function argumentOf(parameter: Parameter, index: number): unknown {
  const value = valueOf(parameter, index);
  const { ours } = parameterType(parameter.oid);
  const typed = (each: Value, type: DataType): unknown =>
    type === 'string' ? each : new TypedValue(widened(type), each);
  return Array.isArray(value) ? value.map((item: Value) => typed(item, itemType(ours))) : typed(value, ours);
}

/** What stands for a parameter while a statement is only described. */
export const placeholderOf = (oid: number): TypedValue | undefined =>
  isStated(oid) ? new TypedValue(widened(parameterType(oid).ours), null) : undefined;

/** Whether PostgreSQL would read a value of no stated type in a way of its own: bytes, an array or a time in a zone. */
export function needsItsType({ oid, isBinary, bytes }: Parameter): boolean {
  if (isStated(oid) || bytes === null) return false;
  const start = bufferOf(bytes).toString('latin1', 0, 48);
  return isBinary || start.startsWith('\\x') || start.startsWith('{') || ZONED.test(start);
}
