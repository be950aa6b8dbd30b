import type {
  DuckDBBlobValue,
  DuckDBDataChunk,
  DuckDBDateValue,
  DuckDBDecimalValue,
  DuckDBListVector,
} from '@duckdb/node-api';
import { DuckDBBlobVector, type DuckDBTimestampValue, type DuckDBTimeValue, type DuckDBVector } from '@duckdb/node-api';
import { dateAt, timestampAt } from '../../core/calendar.js';
import { decimalText } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { isArrayType, isTextual, itemType, type Batch, type DataType, type Value } from '../../core/types.js';
import { toFloat } from '../../core/value-text.js';
import { objectOf } from '../../dialects/literal.js';

function inYears(text: string | undefined): string {
  if (text === undefined)
    throw new S3RowsError('invalid_value', 'A date in the result is outside the years 1 to 9999.');
  return text;
}

const CONVERTERS: Readonly<Record<string, (value: never) => Value>> = {
  float: toFloat,
  biginteger: ({ value }: DuckDBDecimalValue) => value,
  bigdecimal: ({ value, scale }: DuckDBDecimalValue) => decimalText({ unscaled: value, scale }),
  date: ({ days }: DuckDBDateValue) => inYears(dateAt(days)),
  time: ({ micros }: DuckDBTimeValue) => inYears(timestampAt(micros)).slice(11),
  timestamp: ({ micros }: DuckDBTimestampValue) => inYears(timestampAt(micros)),
  blob: ({ bytes }: DuckDBBlobValue) => Buffer.from(bytes),
  varbinary: ({ bytes }: DuckDBBlobValue) => Buffer.from(bytes),
  object: objectOf,
};

/** The binding's own reading of text drops a leading U+FEFF. A vector of text is laid out as one of bytes. */
function textAt(vector: DuckDBVector, row: number): string | null {
  const bytes = DuckDBBlobVector.prototype.getItemBytes.call(vector, row);
  return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

export function readerOf(type: DataType): (vector: DuckDBVector, row: number) => Value {
  if (isTextual(type)) return textAt;
  if (isArrayType(type)) {
    const item = readerOf(itemType(type));
    return (vector, row) => {
      const items = (vector as DuckDBListVector).getItemVector(row);
      return items && Array.from({ length: items.itemCount }, (_, index) => item(items, index));
    };
  }
  const convert = CONVERTERS[type];
  return (vector, row) => {
    const value = vector.getItem(row);
    return value === null || !convert ? (value as Value) : convert(value as never);
  };
}

/** A chunk's rows as our values, from column `first` on. */
export function rowsOf(chunk: DuckDBDataChunk, types: readonly DataType[], first = 0): Batch {
  const rows = Array.from({ length: chunk.rowCount }, (): Value[] => []);
  types.forEach((type, index) => {
    const read = readerOf(type);
    const vector = chunk.getColumnVector(first + index);
    for (let row = 0; row < rows.length; row++) rows[row]!.push(read(vector, row));
  });
  return rows;
}
