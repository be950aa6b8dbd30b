import { join } from 'node:path';
import type { DuckDBAppender } from '@duckdb/node-api';
import { MAX_DIGITS, tooManyDigits, widerSize, type DecimalSize } from '../../core/decimal.js';
import type { Batch, Column, DataType } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { isDecimal, sizeOfValue } from '../../dialects/sizes.js';
import { storedSize } from '../../output/parquet/writer.js';
import type { Outcome } from '../read/protocol.js';
import { isStoredAsText } from '../read/segments.js';
import { fromWire, wireText } from '../wire.js';
import type { Connection } from './connection.js';

/** Where each of a scan's columns stands in some files and as which type, or nothing for one that they lack. */
export type Placing = readonly ({ readonly index: number; readonly type: DataType } | undefined)[];

/** Parquet files of one shape, each with its run and its number among all the scan's files. */
interface Files {
  readonly shape: string;
  readonly placing: Placing;
  readonly lists: readonly number[];
  readonly files: { readonly path: string; readonly run: number; readonly place: number }[];
}

/** A stretch of a scan's rows: files, or the rows of some runs in the memory table. */
type Piece = Files | { readonly first: number; last: number };

/** DuckDB plans a long UNION ALL slowly. Past this, files are read by shape and their rows sorted back. */
const MOST_PIECES = 64;

const byFile = (values: readonly number[]): string =>
  new Set(values).size === 1 ? String(values[0]) : `[${values.join(', ')}][CAST(file_index AS INTEGER) + 1]`;

export const readParquet = (files: readonly string[], options = ''): string =>
  `read_parquet(${DUCKDB.array(files.map(DUCKDB.string))}, hive_partitioning = false${options})`;

const storedIn = ({ files }: Files): string => `${readParquet(files.map(({ path }) => path))} AS stored`;

/** Gathers a scan's rows, run after run, and gives the SQL that reads them in that order. */
export class Collector {
  rows = 0;
  readonly #sizes: (DecimalSize | undefined)[];
  readonly #pieces: Piece[] = [];
  #memory: { readonly table: string; readonly appender: DuckDBAppender } | undefined;

  #fileCount = 0;

  /** A column's `size` is the least room for its decimals. */
  constructor(
    private readonly connection: Connection,
    private readonly columns: readonly (Column & { readonly size?: DecimalSize })[],
  ) {
    this.#sizes = columns.map(({ type, size }) => (isDecimal(type) ? (size ?? { precision: 1, scale: 0 }) : undefined));
  }

  addSegments(
    run: number,
    folder: string,
    { segments, rows }: Pick<Outcome, 'segments' | 'rows'>,
    placing: Placing,
  ): void {
    this.rows += rows;
    for (const { file, sizes: all, lists = [] } of segments) {
      const sizes = placing.map((placed) => placed && all[placed.index]);
      sizes.forEach((size, index) => size && this.#widen(index, size));
      // DuckDB converts every file to the types of the first, and would round.
      const shape = JSON.stringify([placing, lists, sizes.map((size) => size && storedSize(size))]);
      const last = this.#pieces.at(-1);
      const piece = last && 'shape' in last && last.shape === shape ? last : { shape, placing, lists, files: [] };
      if (piece !== last) this.#pieces.push(piece);
      piece.files.push({ path: join(folder, file), run, place: this.#fileCount++ });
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

  finish(): Pick<StagedScan, 'sql' | 'parts' | 'sizes'> {
    if (this.#memory) this.#appending((appender) => appender.closeSync());
    const sql = this.#sortedBack() ?? this.#pieces.map((piece) => this.#select(piece)).join(' UNION ALL ');
    const nulls = this.columns.map(
      ({ type }, index) => `, CAST(NULL AS ${DUCKDB.typeName(type, this.#sizes[index])}) AS v${index}`,
    );
    this.#memory = undefined;
    return { sql: sql || `SELECT 0 AS run${nulls.join('')} WHERE false`, parts: this.#parts(), sizes: this.#sizes };
  }

  #parts(): StagedScan['parts'] {
    const [piece, another] = this.#pieces;
    if (!piece || another || 'first' in piece) return undefined;
    return { values: this.columns.map((_, index) => this.#value(index, piece)), from: storedIn(piece) };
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

  #sortedBack(): string | undefined {
    if (this.#pieces.length <= MOST_PIECES || this.#memory) return undefined;
    const shapes = new Map<string, Files>();
    for (const piece of this.#pieces as Files[]) {
      const files = shapes.get(piece.shape)?.files ?? [];
      for (const file of piece.files) files.push(file);
      shapes.set(piece.shape, { ...piece, files });
    }
    const selects = [...shapes.values()].map((piece) =>
      this.#select(piece, `, ${byFile(piece.files.map(({ place }) => place))} AS place, file_row_number AS line`),
    );
    return `SELECT * EXCLUDE (place, line) FROM (${selects.join(' UNION ALL ')}) ORDER BY place, line`;
  }

  #value(index: number, piece: Piece): string {
    const column = this.columns[index]!;
    const size = this.#sizes[index] && storedSize(this.#sizes[index]);
    if ('first' in piece) return fromWire(`v${index}`, column.type, size);
    const placed = piece.placing[index];
    const stored = placed ? `stored.v${placed.index}` : 'NULL';
    if (placed && isStoredAsText(column) && !piece.lists.includes(placed.index))
      return fromWire(stored, column.type, size);
    return placed?.type === column.type && !size ? stored : `CAST(${stored} AS ${DUCKDB.typeName(column.type, size)})`;
  }

  #select(piece: Piece, more = ''): string {
    const values = this.columns.map((_, index) => `, ${this.#value(index, piece)} AS v${index}`).join('');
    if ('first' in piece) {
      const some = this.#pieces.length > 1 ? ` WHERE run BETWEEN ${piece.first} AND ${piece.last}` : '';
      return `SELECT run${values} FROM ${this.#memory!.table}${some}`;
    }
    const run = byFile(piece.files.map((file) => file.run));
    return `SELECT ${run} AS run${values}${more} FROM ${storedIn(piece)}`;
  }
}
