// The values with which a scan must run.
import type { Batch, Value } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { emitExpression } from '../../dialects/expression.js';
import { emitFilter } from '../../dialects/filter.js';
import { emitLiteral } from '../../dialects/literal.js';
import { emitRelation } from '../../dialects/relation.js';
import { storedType } from '../../sql/bind/nodes.js';
import type { Expression, Field } from '../../sql/tree.js';
import { freeFields, leavesOf } from '../../sql/walk.js';
import { argumentType, completed, constantsOf, knownValue } from '../arguments.js';
import { framesNeeded, type Frame } from '../frames.js';
import type { Connection } from './connection.js';
import { rowsOf } from './values.js';

/** A LOB's handle is given as its number. */
export interface Runs {
  readonly count: number;
  readonly values: Iterable<readonly Value[]>;
  readonly keys?: StagedScan['keys'];
}

async function computeOnce(
  connection: Connection,
  values: readonly Expression[],
  constants: ReadonlyMap<Field, Value>,
): Promise<Value[]> {
  const { emission } = connection;
  const shared = new Map(emission.shared);
  for (const [field, value] of constants) shared.set(field, emitLiteral(emission.dialect, value, storedType(field)));
  const result = await connection.run(
    () => `SELECT ${values.map((value) => emitExpression({ ...emission, shared }, value).text).join(', ')}`,
  );
  return rowsOf(result.getChunk(0), values.map(argumentType))[0]!;
}

/** A table of the distinct values that the rows of the frames give, numbered from 0 as `run`. */
async function computeKeys(
  connection: Connection,
  values: readonly Expression[],
  frames: readonly Frame[],
): Promise<{ table: string; count: number; rows: Iterable<Value[]> }> {
  const { emission } = connection;
  const table = emission.fresh('t');
  const names = values.map((_, index) => `k${index}`).join(', ');
  await connection.run(() => {
    const sources = frames.map(({ from, filters }) => {
      const { text } = emitRelation(emission, from, 'any');
      return `(SELECT * FROM ${text}${emitFilter(emission, from, filters)})`;
    });
    const keys = values.map((value, index) => `${emitExpression(emission, value).text} AS k${index}`);
    const distinct = `SELECT DISTINCT ${keys.join(', ')} FROM ${sources.join(', LATERAL ')}`;
    return `CREATE TEMP TABLE ${table} AS SELECT CAST(row_number() OVER (ORDER BY ${names}) - 1 AS INTEGER) AS run, * FROM (${distinct})`;
  });
  const result = await connection.run(() => `SELECT ${names} FROM ${table} ORDER BY run`);
  function* rows(): Generator<Batch[number]> {
    for (let index = 0; index < result.chunkCount; index++)
      yield* rowsOf(result.getChunk(index), values.map(argumentType));
  }
  return { table, count: result.rowCount, rows: rows() };
}

export async function runsOf(
  connection: Connection,
  args: readonly Expression[],
  frames: readonly Frame[],
): Promise<Runs> {
  const constants = constantsOf(connection.scans, frames);
  const known = args.map((arg) => knownValue(arg, constants));
  const open = args.filter((_, index) => known[index] === undefined);
  if (open.every((arg) => [...freeFields(arg)].every((field) => constants.has(field)))) {
    return {
      count: 1,
      values: [completed(known, open.length > 0 ? await computeOnce(connection, open, constants) : [])],
    };
  }
  const needed = framesNeeded(open, frames);
  // These rows are read again for the result. With a LIMIT or a random value they might then be other rows.
  for (const leaf of needed.flatMap(({ from }) => leavesOf(from))) {
    if (leaf.kind === 'derived' && freeFields(leaf).size === 0) await connection.spool(leaf.query);
  }
  const { table, count, rows } = await computeKeys(connection, open, needed);
  function* values(): Generator<Value[]> {
    for (const row of rows) yield completed(known, row);
  }
  return { count, values: values(), keys: { table, args: open } };
}
