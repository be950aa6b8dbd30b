// The scan of a quoted path, from the objects that the statement has not ruled out.
import type { Column, DataType, Value } from '../../../core/types.js';
import type { Sql, StagedScan } from '../../../dialects/dialect.js';
import { emitLiteral } from '../../../dialects/literal.js';
import { isDecimal, sizeOfValue } from '../../../dialects/sizes.js';
import { SPARK } from '../../../dialects/spark.js';
import { mapInOrder } from '../../in-order.js';
import type { PathColumn } from '../../paths/columns.js';
import { notesOn } from '../../paths/notes.js';
import { Selector } from '../../paths/selection.js';
import type { PathTable } from '../../paths/table.js';
import { stageLines } from '../lines/rows.js';
import type { SparkStatement } from '../statement.js';
import { tableOf } from '../values.js';
import { checkedColumns, LineReading, type Part } from './line-objects.js';
import { stageParquet } from './parquet.js';

type Staged = Pick<StagedScan, 'sql' | 'sizes'>;

/** The files whose rows are wanted, in the order of their keys. */
async function wantedParts({ workspace }: SparkStatement, table: PathTable): Promise<Part[]> {
  const numbers = new Map(table.files.map((file, number) => [file, number]));
  const parts: Part[] = [];
  for await (const { file, indexOf } of new Selector(table, [], [], workspace.context.warn).selections(false))
    parts.push({ run: parts.length, file, number: numbers.get(file), indexOf });
  return parts;
}

/** The SELECT of some of a table's columns from its files' rows, and which those are. */
async function stageFiles(
  statement: SparkStatement,
  table: PathTable,
  parts: readonly Part[],
  used: ReadonlySet<PathColumn>,
): Promise<Staged & { readonly columns: readonly PathColumn[] }> {
  if (table.files.some(({ layout }) => layout.stated)) {
    const columns = [...used].filter((column) => column.source === 'file');
    return { ...(await stageParquet(statement, parts, columns)), columns };
  }
  const { session, signal } = statement.workspace.context;
  const reading = new LineReading(table, checkedColumns(table, used));
  const context = { limits: session.limits, signal, warn() {} };
  const objects = await mapInOrder(parts, (part) => reading.objectOf(part, context));
  const columns = [...reading.columns, ...table.columns.filter(({ source }) => source === 'errors')];
  return { ...(await stageLines(statement, objects, columns, reading.sizes)), columns };
}

/** The columns that have one value in each file. Those that vary are joined from a table of the runs. */
function placeValues(
  parts: readonly Part[],
  columns: readonly PathColumn[],
): { values: Map<Column, Sql>; join: string } {
  const values = new Map<Column, Sql>();
  const varying: { name: string; type: DataType; byRun: Value[]; size: Sql['size'] }[] = [];
  for (const column of columns) {
    if (column.source !== 'place') continue;
    const { type } = column;
    const byRun = parts.map(({ file }) => column.valueIn(file));
    if (new Set(byRun).size <= 1) {
      values.set(column, emitLiteral(SPARK, byRun[0] ?? null, type));
      continue;
    }
    const name = `p${varying.length}`;
    const size = isDecimal(type) ? sizeOfValue(byRun) : undefined;
    varying.push({ name, type, byRun, size });
    values.set(column, { text: name, size });
  }
  if (varying.length === 0) return { values, join: '' };
  const types = Object.fromEntries(varying.map(({ name, type }) => [name, type]));
  const rows = parts.map(({ run }) => [run, ...varying.map(({ byRun }) => byRun[run] ?? null)]);
  const places = tableOf({ run: 'integer', ...types }, rows, [undefined, ...varying.map(({ size }) => size)]);
  return { values, join: ` JOIN (${places}) AS places USING (run)` };
}

/** `indexes` are those of the columns that the statement uses. */
export async function stagePath(
  statement: SparkStatement,
  table: PathTable,
  indexes: readonly number[],
): Promise<Staged> {
  const used = new Set(indexes.flatMap((index) => table.columns[index] ?? []));
  statement.objects.notePath(table);
  statement.workspace.notes.push(...notesOn(table, used, undefined));
  const parts = await wantedParts(statement, table);
  const { sql, sizes, columns } = await stageFiles(statement, table, parts, used);
  const { values, join } = placeValues(parts, [...used]);
  columns.forEach((column, at) => values.set(column, { text: `v${at}`, size: sizes[at] }));
  const all = table.columns.map((column) => values.get(column) ?? emitLiteral(SPARK, null, column.type));
  const list = all.map(({ text }, index) => `${text} AS v${index}`).join(', ');
  return {
    sql: `SELECT ${join && '/*+ BROADCAST(places) */ '}named_struct('run', run, 'place', place) AS place, ${list} FROM (${sql})${join}`,
    sizes: all.map(({ size }) => size),
  };
}
