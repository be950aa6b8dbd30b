import type {
  DuckDBBlobValue,
  DuckDBDataChunk,
  DuckDBDateValue,
  DuckDBDecimalValue,
  DuckDBListValue,
} from '@duckdb/node-api';
import type { DuckDBTimestampValue, DuckDBTimeValue, DuckDBValue } from '@duckdb/node-api';
import { dateAt, timestampAt } from '../../core/calendar.js';
import { decimalText } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { isArrayType, itemType, type Batch, type DataType, type Value } from '../../core/types.js';
import { toFloat } from '../../core/value-text.js';
import { objectOf } from '../../dialects/literal.js';

export const OUT_OF_YEARS = 'A date in the result is outside the years 1 to 9999.';

function inYears(text: string | undefined): string {
  if (text === undefined) throw new S3RowsError('invalid_value', OUT_OF_YEARS);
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

function converterOf(type: DataType): (value: DuckDBValue) => Value {
  const item = isArrayType(type) ? converterOf(itemType(type)) : undefined;
  const convert = item ? ({ items }: DuckDBListValue): Value => items.map(item) : CONVERTERS[type];
  return (value) => (value === null || !convert ? (value as Value) : convert(value as never));
}

/** A chunk's rows as our values, from column `first` on. */
export function rowsOf(chunk: DuckDBDataChunk, types: readonly DataType[], first = 0): Batch {
  const rows = Array.from({ length: chunk.rowCount }, (): Value[] => []);
  types.forEach((type, index) => {
    const convert = converterOf(type);
    const vector = chunk.getColumnVector(first + index);
    for (let row = 0; row < rows.length; row++) rows[row]!.push(convert(vector.getItem(row)));
  });
  return rows;
}
