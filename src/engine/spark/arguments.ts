// The values with which a scan must run.
import type { Batch, Value } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { columnName, emitExpression } from '../../dialects/expression.js';
import { emitFilter } from '../../dialects/filter.js';
import { emitRelation } from '../../dialects/relation.js';
import type { Expression } from '../../sql/tree.js';
import { fieldsOf, freeFields, isVolatile } from '../../sql/walk.js';
import { argumentType, completed, constantsOf, knownValue } from '../arguments.js';
import { framesNeeded, type Frame } from '../plan.js';
import { refusal } from './errors.js';
import type { SparkStatement } from './statement.js';

export interface Runs {
  /** For each argument, its value if that is known without Spark. */
  readonly known: readonly (Value | undefined)[];
  /** Set when the arguments depend on rows. */
  readonly keys?: StagedScan['keys'];
  /** Fetches the arguments of each run. A LOB's handle is given as its number. */
  values(): Promise<Batch>;
}

export async function runsOf(
  statement: SparkStatement,
  args: readonly Expression[],
  frames: readonly Frame[],
): Promise<Runs> {
  const { emission } = statement;
  const constants = constantsOf(statement.scans, frames);
  const known = args.map((arg) => knownValue(arg, constants));
  const open = args.filter((_, index) => known[index] === undefined);
  const fetched = async (write: () => string): Promise<Batch> =>
    (await statement.rows(write, open.map(argumentType))).map((row) => completed(known, row));
  const list = (): string => open.map((arg, index) => `${emitExpression(emission, arg).text} AS k${index}`).join(', ');
  if (open.length === 0) return { known, values: async () => [known as Value[]] };
  if (open.every((arg) => freeFields(arg).size === 0))
    return { known, values: () => fetched(() => `SELECT ${list()}`) };

  const needed = framesNeeded(open, frames);
  if (needed.some(({ from }) => isVolatile(from)))
    throw refusal('a procedure or table function that depends on a random value');
  const distinct = (): string => {
    const sources = needed.map(({ from, filters }) => {
      const rows = emitRelation(emission, from, 'any').text;
      return `(SELECT ${fieldsOf(from).map(columnName).join(', ')} FROM ${rows}${emitFilter(emission, from, filters)})`;
    });
    return `SELECT DISTINCT ${list()} FROM ${sources.join(', LATERAL ')}`;
  };
  // The table's SQL stands in the statement's as it is now, so the scales in it are settled first.
  if (await statement.hasOpenScales(distinct))
    await statement.rows(() => `SELECT count(*) FROM (${distinct()})`, ['long']);
  const names = open.map((_, index) => `k${index}`).join(', ');
  const table = `(SELECT row_number() OVER (ORDER BY ${names}) - 1 AS run, * FROM (${await statement.sql(distinct)}))`;
  return {
    known,
    keys: { table, args: open },
    values: () => fetched(() => `SELECT ${names} FROM ${table} ORDER BY run`),
  };
}
