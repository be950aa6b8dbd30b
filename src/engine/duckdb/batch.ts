// One call of a JavaScript function over a chunk of DuckDB's rows.
import type { DuckDBDataChunk } from '@duckdb/node-api';
import { limitError, type Limits } from '../../core/limits.js';
import type { Value } from '../../core/types.js';
import type { Callback } from '../../dialects/dialect.js';
import { readerOf } from './values.js';

function lengthOf(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  return Array.isArray(value) ? value.reduce((sum: number, item: Value) => sum + 1 + lengthOf(item), 0) : 0;
}

const isTooLong = (error: unknown): boolean =>
  (error instanceof RangeError && /Invalid string length/.test(error.message)) ||
  (error as NodeJS.ErrnoException).code === 'ERR_STRING_TOO_LONG';

/**
 * Gives the result for a row of the chunk. In DuckDB many rows and arguments may share one long value, so each is
 * measured as it is copied, and so are the results, which DuckDB does not count against its memory.
 */
export function rowComputer(
  { name, types }: Callback,
  input: DuckDBDataChunk,
  limits: Limits,
  evaluate: (values: readonly Value[]) => Value,
): (row: number) => Value {
  const columns = types.map((type, index) => ({ read: readerOf(type), vector: input.getColumnVector(index + 1) }));
  const tooLong = (): Error => limitError(limits, 'documentBytes', `The result of ${name}`);
  let batchLength = 0;
  return (row) => {
    let argumentsLength = 0;
    const values = columns.map(({ read, vector }) => {
      if (argumentsLength > limits.documentBytes) throw limitError(limits, 'documentBytes', `The input of ${name}`);
      const value = read(vector, row);
      argumentsLength += lengthOf(value);
      return value;
    });
    let result: Value;
    try {
      result = evaluate(values);
    } catch (error) {
      throw isTooLong(error) ? tooLong() : error;
    }
    const length = lengthOf(result);
    if (length > limits.documentBytes) throw tooLong();
    // A result is held here, on its way, and in DuckDB.
    batchLength += 3 * length;
    if (batchLength > limits.memoryBytes)
      throw limitError(limits, 'memoryBytes', `One batch of the results of ${name}`);
    return result;
  };
}
