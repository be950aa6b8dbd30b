// The scan of a quoted path: the columns that the statement uses, from the files that it has not ruled out.
import { S3RowsError, type Warning } from '../../core/errors.js';
import type { Batch, Value } from '../../core/types.js';
import type { Sql } from '../../dialects/dialect.js';
import { DUCKDB } from '../../dialects/duckdb.js';
import { emitLiteral } from '../../dialects/literal.js';
import type { PathColumn } from '../paths/columns.js';
import type { PathFile } from '../paths/file.js';
import { isAllNull } from '../paths/fit.js';
import { notesOn } from '../paths/notes.js';
import type { Pass, Piece } from '../paths/pass.js';
import { lateColumnsWarning, Selector, type Selection } from '../paths/selection.js';
import type { PathTable } from '../paths/table.js';
import { warningsOfRows } from '../paths/warnings.js';
import type { ScanStep } from '../plan.js';
import { isSmall } from '../read/sizes.js';
import { Collector, type Placing } from './collector.js';
import type { Connection } from './connection.js';
import { readAll, type Allowance, type Reading, type Report, type StoredRows } from './read-scan.js';
import type { Staged } from './staging.js';

/** What the scan of one path shares among its files. */
interface PathScan {
  readonly connection: Connection;
  readonly table: PathTable;
  /** The used columns whose values come from the files' rows. */
  readonly columns: readonly PathColumn[];
  readonly allowance: Allowance;
}

/** DuckDB's reader of Parquet takes 100 kB for each column, however few the rows are. Its own tables take less. */
const MOST_STORED_COLUMNS = 4096;

type Found = Omit<Pass, 'pieces' | 'columns'>;

function reportOf({ table, columns }: PathScan, { file, indexOf }: Selection, pass: Found): Report {
  const { key } = file.object;
  if (pass.outgrown) {
    const message = `${key} has rows after the sample that do not fit the sample's columns. Raise sample, or leave it out.`;
    throw new S3RowsError('invalid_value', message, { key });
  }
  const used = columns.flatMap((column) => indexOf(column) ?? []);
  const warnings: Warning[] = warningsOfRows(pass, file.layout, used);
  if (table.read.sample !== undefined && pass.added.length > 0) warnings.push(lateColumnsWarning(key, pass.added));
  return { ...pass, warnings };
}

/** `places` has each column's index among the piece's, or -1. FOR ERRORS has no account of how it was read. */
function placingIn(piece: Piece, columns: readonly PathColumn[], places: readonly number[]): Placing {
  return columns.map(({ type }, at) => {
    const index = places[at] ?? -1;
    const read = piece.columns[index];
    if (index < 0 || (read && read.typing.type !== type && isAllNull(read, type))) return undefined;
    return { index, type: read?.typing.type ?? type };
  });
}

function fileReading(scan: PathScan, selection: Selection, run: number): Reading {
  const { connection, table, columns, allowance } = scan;
  const { file, indexOf } = selection;
  const { object } = file;
  const request = { ...selection, ...allowance, rows: isSmall(object.lob) ? undefined : allowance.rows };

  /** Where each column stands among those of a read. That of FOR ERRORS follows the others. */
  const placesAmong = (read: readonly { readonly index: number }[]): number[] => {
    const places = new Map<number | undefined, number>(read.map(({ index }, at) => [index, at]));
    return columns.map((column) => (column.source === 'errors' ? read.length : (places.get(indexOf(column)) ?? -1)));
  };

  async function store(): Promise<StoredRows> {
    const { folder, meta, hit } = await table.reading.holding(object, () => file.rows(request));
    if (file.layout.stated) connection.decoders.push(() => file.stream(request));
    const places = placesAmong(meta.columns);
    const pieces = meta.pieces.map((piece) => ({ ...piece, placing: placingIn(piece, columns, places) }));
    return { ...reportOf(scan, selection, meta), folder, hit, pieces };
  }

  async function stream(onBatch: (batch: Batch) => void): Promise<Report> {
    const places = placesAmong(selection.columns);
    const placed = (batch: Batch): void => onBatch(batch.map((row) => places.map((index) => row[index] ?? null)));
    const outcome = await table.reading.holding(object, () => file.stream(request, placed));
    const { added = [], outgrown = false } = outcome.proof;
    return reportOf(scan, selection, { ...outcome, added, outgrown });
  }

  const staysInMemory = isSmall(object.lob) && columns.length > MOST_STORED_COLUMNS;
  return { run, lob: object.lob, store: staysInMemory ? undefined : store, stream };
}

/** A column that has one value in each file. */
function placeValue(column: PathColumn & { source: 'place' }, files: readonly PathFile[]): Sql {
  const values: Value[] = files.map((file) => column.valueIn(file));
  if (new Set(values).size <= 1) return emitLiteral(DUCKDB, values[0] ?? null, column.type);
  const { text, size } = emitLiteral(DUCKDB, values, `${column.type}[]`);
  return { text: `(${text})[run + 1]`, size };
}

/** Rows with no values, for a query that only counts those of files that state how many they have. */
function stageCount({ workspace }: Connection, table: PathTable): Staged | undefined {
  const { files, later, read } = table;
  if (later.length > 0 || read.types.length > 0 || !files.every(({ layout }) => layout.stated)) return undefined;
  const rows = files.reduce((sum, { object, layout }) => sum + (table.wantsRowsOf(object) ? layout.rows : 0), 0);
  workspace.notes.push(`${read.path}: ${rows} rows, counted by the footers alone`);
  const values = table.columns.map(({ type }) => emitLiteral(DUCKDB, null, type));
  return {
    sql: `SELECT ${values.map(({ text }, index) => `${text} AS v${index}`).join(', ')} FROM range(${rows})`,
    sizes: values.map(({ size }) => size),
    rows,
    cutShort: false,
  };
}

export async function stagePath(
  connection: Connection,
  table: PathTable,
  step: ScanStep,
  allowance: Allowance,
): Promise<Staged> {
  const { context, notes } = connection.workspace;
  const used = new Set(step.used.map((index) => table.columns[index]!));
  const columns = [...used].filter(({ source }) => source !== 'place');
  const selector = new Selector(table, columns, step.conditions, context.warn);
  const collector = new Collector(connection, columns);
  const files: PathFile[] = [];
  async function* readings(): AsyncGenerator<Reading> {
    for await (const selection of selector.selections(allowance.rows !== undefined))
      yield fileReading({ connection, table, columns, allowance }, selection, files.push(selection.file) - 1);
  }
  notes.push(...notesOn(table, used, allowance.rows));
  const counted = used.size === 0 ? stageCount(connection, table) : undefined;
  if (counted) return counted;
  const cutShort = await readAll(connection, collector, readings(), table.files.length + table.later.length, allowance);

  const { sql, parts, sizes } = collector.finish();
  // Only the whole SELECT has the `run` by which a file's own values are looked up.
  const flat = columns.length === used.size ? parts : undefined;
  const from = flat?.from ?? `(${sql}) AS collected`;
  const collected = new Map(
    columns.map((column, at) => [column, { text: flat?.values[at] ?? `collected.v${at}`, size: sizes[at] }]),
  );
  const values = table.columns.map((column): Sql => {
    if (column.source === 'place' && used.has(column)) return placeValue(column, files);
    return collected.get(column) ?? emitLiteral(DUCKDB, null, column.type);
  });
  return {
    sql: `SELECT ${values.map(({ text }, index) => `${text} AS v${index}`).join(', ')} FROM ${from}`,
    parts: { values: values.map(({ text }) => text), from },
    sizes: values.map(({ size }) => size),
    rows: collector.rows,
    cutShort,
  };
}
