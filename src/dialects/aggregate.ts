import { MAX_DIGITS, type DecimalSize } from '../core/decimal.js';
import type { Aggregate, Expression, SortKey } from '../sql/tree.js';
import { isVolatile } from '../sql/walk.js';
import { lean } from './arithmetic.js';
import type { Emission, Sql } from './dialect.js';
import { columnName, emitExpression } from './expression.js';
import { emitBranch, mayFail } from './guards.js';
import { aligned, capped, isDecimal } from './sizes.js';

const GATHERS = new Set(['STRING_AGG', 'ARRAY_AGG', 'FIRST', 'LAST', 'MODE']);
const COUNTS_ROWS = new Set(['ROW_NUMBER', 'NTILE', 'LEAD', 'LAG']);
const PICKS_A_ROW = new Set(['FIRST_VALUE', 'LAST_VALUE', 'NTH_VALUE']);

/** A sort key whose value is already SQL. */
export interface SortSql {
  readonly text: string;
  readonly descending?: boolean;
  readonly nullsFirst: boolean;
}

export const sortText = ({ text, descending, nullsFirst }: SortSql): string =>
  `${text} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;

const reversed = ({ text, descending, nullsFirst }: SortSql): SortSql => ({
  text,
  descending: !descending,
  nullsFirst: !nullsFirst,
});

/** Whether the result depends on the order of rows that its own clauses leave tied. */
export const needsOrder = ({ name, window }: Aggregate): boolean => GATHERS.has(name) || window !== undefined;

const emitSortKey = (emission: Emission, key: SortKey): SortSql => ({
  ...key,
  text: emitExpression(emission, key.value).text,
});

export const clause = (keyword: string, items: readonly string[]): string =>
  items.length > 0 ? ` ${keyword} ${items.join(', ')}` : '';

function emitWindow(emission: Emission, { name, window }: Aggregate, ties: readonly SortSql[]): string {
  if (!window) return '';
  const { partitionBy, orderBy } = window;
  // With no ORDER BY the frame is the whole partition, whose first and last rows are those of the file.
  const whole = !window.frame && orderBy.length === 0 && PICKS_A_ROW.has(name);
  const frame = whole ? 'ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING' : (window.frame ?? '');
  const breaksTies = COUNTS_ROWS.has(name) || frame.startsWith('ROWS') || (name === 'FIRST_VALUE' && !frame);
  const keys = [...orderBy.map((key) => emitSortKey(emission, key)), ...(breaksTies ? ties : [])];
  const partitions = partitionBy.map((key) => emitExpression(emission, key).text);
  return ` OVER (${clause('PARTITION BY', partitions)}${clause('ORDER BY', keys.map(sortText))} ${frame})`;
}

/** The engines compute an aggregate's argument before its FILTER. */
function emitArgument(emission: Emission, { filter }: Aggregate, node: Expression): Sql {
  if (!filter || !mayFail(node) || isVolatile(filter)) return emitExpression(emission, node);
  const { text, size } = emitBranch(emission, [{ node: filter, is: 'TRUE' }], node);
  return { text: `(CASE WHEN ${emitExpression(emission, filter).text} THEN ${text} END)`, size };
}

/** The order in which the values are gathered: the call's own, then its window's, then the file's. */
function gatheringOrder(emission: Emission, call: Aggregate, value: string, ties: readonly SortSql[]): SortSql[] {
  if (!GATHERS.has(call.name)) return [];
  const given = call.orderBy.map((key) => ({ ...key, text: emitArgument(emission, call, key.value).text }));
  if (call.distinct) return given.length > 0 ? given : [{ text: value, nullsFirst: false }];
  return [...given, ...(call.window?.orderBy ?? []).map((key) => emitSortKey(emission, key)), ...ties];
}

/** The arguments, and the size of a decimal result. */
function emitArguments(emission: Emission, call: Aggregate): { args: string[]; size?: DecimalSize } {
  const { field, name } = call;
  const values = call.args.map((arg) => emitArgument(emission, call, arg));
  const args = values.map((value) => value.text);
  const [first, second, third] = values as [Sql, Sql, Sql];
  if (!isDecimal(field.type)) return { args: name === 'COUNT' && args.length === 0 ? ['*'] : args };
  if (name === 'SUM') {
    const { text, size } = lean(emission, call.args[0]!, first);
    return { args: [text], size: { precision: MAX_DIGITS, scale: size?.scale ?? 0 } };
  }
  if (name === 'LEAD' || name === 'LAG') {
    const { texts, size } = aligned(emission.dialect, [first, third], field.type);
    return { args: [texts[0]!, second.text, texts[1]!], size };
  }
  if (name !== 'PERCENTILE_CONT' || !first.size || !second.size) return { args, size: first.size };
  // A point between two values has at most their places and the fraction's.
  const size = capped({
    precision: first.size.precision + second.size.scale,
    scale: first.size.scale + second.size.scale,
  });
  return { args: [`CAST(${first.text} AS ${emission.dialect.typeName(field.type, size)})`, second.text], size };
}

/** A select item that computes an aggregate or window function. `ties` put equal rows in file order. */
export function emitAggregate(emission: Emission, call: Aggregate, ties: readonly SortSql[]): string {
  const { dialect } = emission;
  const { field, name, distinct, ignoresNulls } = call;
  const { args, size } = emitArguments(emission, call);
  const order = gatheringOrder(emission, call, args[0]!, ties);
  const text = dialect.aggregate({
    name: name === 'LAST' ? 'FIRST' : name,
    args,
    types: call.args.map((arg) => arg.type),
    distinct,
    ignoresNulls,
    orderBy: (name === 'LAST' ? order.map(reversed) : order).map(sortText),
    filter: call.filter && emitExpression(emission, call.filter).text,
    window: emitWindow(emission, call, ties),
  });
  emission.sizes.set(field, size);
  return `CAST(${text} AS ${dialect.typeName(field.type, size)}) AS ${columnName(field)}`;
}
