import { join } from 'node:path';
import type { DuckDBAppender } from '@duckdb/node-api';
import { MAX_DIGITS, tooManyDigits, widerSize, type DecimalSize } from '../../core/decimal.js';
import type { Batch, Column } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { isDecimal, sizeOfValue } from '../../dialects/sizes.js';
import { storedSize } from '../../output/parquet/writer.js';
import type { Segment } from '../read/protocol.js';
import { isStoredAsText } from '../read/segments.js';
import { fromWire, wireText } from '../wire.js';
import type { Connection } from './connection.js';

/** A stretch of a scan's rows: Parquet files of one shape, or the rows of some runs in the memory table. */
type Piece =
  | { readonly shape: string; readonly files: string[]; readonly runs: number[] }
  | { readonly first: number; last: number };

export const readParquet = (files: readonly string[], options = ''): string =>
  `read_parquet(${DUCKDB.array(files.map(DUCKDB.string))}, hive_partitioning = false${options})`;

/** Gathers a scan's rows, run after run, and gives the SQL that reads them in that order. */
export class Collector {
  rows = 0;
  readonly #sizes: (DecimalSize | undefined)[];
  readonly #pieces: Piece[] = [];
  #memory: { readonly table: string; readonly appender: DuckDBAppender } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly columns: readonly Column[],
  ) {
    this.#sizes = columns.map(({ type }) => (isDecimal(type) ? { precision: 1, scale: 0 } : undefined));
  }

  addSegments(run: number, folder: string, segments: readonly Segment[], rows: number): void {
    this.rows += rows;
    for (const { file, sizes } of segments) {
      sizes.forEach((size, index) => size && this.#widen(index, size));
      const shape = JSON.stringify(sizes.map((size) => size && storedSize(size)));
      const last = this.#pieces.at(-1);
      const piece = last && 'shape' in last && last.shape === shape ? last : { shape, files: [], runs: [] };
      if (piece !== last) this.#pieces.push(piece);
      piece.files.push(join(folder, file));
      piece.runs.push(run);
    }
  }

  /** Must have been awaited before {@link addRows}. */
  async openMemory(): Promise<void> {
    if (this.#memory) return;
    const { connection } = this;
    const table = connection.emission.fresh('t');
    await connection.run(
      () => `CREATE TEMP TABLE ${table} (run INTEGER${this.columns.map((_, index) => `, v${index} VARCHAR`).join('')})`,
    );
    this.#memory = { table, appender: await connection.appender(table) };
    connection.workspace.defer(() => {
      try {
        this.#memory?.appender.closeSync();
      } catch {
        // The statement has already failed, and its rows are not wanted.
      }
    });
  }

  addRows(run: number, batch: Batch): void {
    const last = this.#pieces.at(-1);
    if (last && 'last' in last) last.last = run;
    else this.#pieces.push({ first: run, last: run });
    this.rows += batch.length;
    this.#sizes.forEach((size, index) => size && this.#widen(index, sizeOfValue(batch.map((row) => row[index]!))));
    this.#appending((appender) => {
      for (const row of batch) {
        appender.appendInteger(run);
        row.forEach((value, index) =>
          value === null ? appender.appendNull() : appender.appendVarchar(wireText(value, this.columns[index]!.type)),
        );
        appender.endRow();
      }
    });
  }

  finish(): Pick<StagedScan, 'sql' | 'sizes'> {
    if (this.#memory) this.#appending((appender) => appender.closeSync());
    const sql = this.#pieces.map((piece) => this.#select(piece)).join(' UNION ALL ');
    const nulls = this.columns.map(
      ({ type }, index) => `, CAST(NULL AS ${DUCKDB.typeName(type, this.#sizes[index])}) AS v${index}`,
    );
    this.#memory = undefined;
    return { sql: sql || `SELECT 0 AS run${nulls.join('')} WHERE false`, sizes: this.#sizes };
  }

  #appending(work: (appender: DuckDBAppender) => void): void {
    try {
      work(this.#memory!.appender);
    } catch (error) {
      throw this.connection.failure(error);
    }
  }

  #widen(index: number, size: DecimalSize): void {
    const wider = (this.#sizes[index] = widerSize(this.#sizes[index]!, size));
    if (wider.precision > MAX_DIGITS) throw tooManyDigits(`The column ${this.columns[index]!.name}`);
  }

  #select(piece: Piece): string {
    const values = this.columns.map((column, index) => {
      const size = this.#sizes[index] && storedSize(this.#sizes[index]);
      const name = `v${index}`;
      if ('first' in piece || isStoredAsText(column)) return `, ${fromWire(name, column.type, size)} AS ${name}`;
      return size ? `, CAST(${name} AS ${DUCKDB.typeName(column.type, size)}) AS ${name}` : `, ${name}`;
    });
    if ('first' in piece) {
      const some = this.#pieces.length > 1 ? ` WHERE run BETWEEN ${piece.first} AND ${piece.last}` : '';
      return `SELECT run${values.join('')} FROM ${this.#memory!.table}${some}`;
    }
    const run =
      new Set(piece.runs).size === 1 ? piece.runs[0] : `[${piece.runs.join(', ')}][CAST(file_index AS INTEGER) + 1]`;
    return `SELECT ${run} AS run${values.join('')} FROM ${readParquet(piece.files)}`;
  }
}
