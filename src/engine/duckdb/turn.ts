import { DuckDBScalarFunction, INTEGER } from '@duckdb/node-api';

/**
 * `s3rows_turn(n)` is n, in a chunk's first row. Node serves the calls of one function for as long as any is waiting, so
 * two of DuckDB's threads that take turns would keep it from its sockets and timers. A thread that has to pass through
 * this other function before each call lets that queue run dry.
 */
export const turnFunction = (): DuckDBScalarFunction =>
  DuckDBScalarFunction.create({
    name: 's3rows_turn',
    parameterTypes: [INTEGER],
    returnType: INTEGER,
    volatile: true,
    mainFunction: (_, input, output) => {
      if (input.rowCount === 0) return;
      output.setItem(0, input.getColumnVector(0).getItem(0) as never);
      output.flush();
    },
  });
