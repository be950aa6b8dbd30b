import { MAX_DIGITS } from '../core/decimal.js';
import type { Aggregate, SortKey } from '../sql/tree.js';
import type { Emission } from './dialect.js';
import { columnName, emitExpression } from './expression.js';
import { aligned, isDecimal } from './sizes.js';

const COLLECTS = new Set(['STRING_AGG', 'ARRAY_AGG']);
const COUNTS_ROWS = new Set(['ROW_NUMBER', 'NTILE', 'LEAD', 'LAG']);
const PICKS_A_ROW = new Set(['FIRST_VALUE', 'LAST_VALUE', 'NTH_VALUE']);

/** Whether the result depends on the order of rows that its own clauses leave tied. */
export const needsOrder = ({ name, window }: Aggregate): boolean => COLLECTS.has(name) || window !== undefined;

export const emitSortKey = (emission: Emission, { value, descending, nullsFirst }: SortKey): string =>
  `${emitExpression(emission, value).text} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;

export const clause = (keyword: string, items: readonly string[]): string =>
  items.length > 0 ? ` ${keyword} ${items.join(', ')}` : '';

function emitWindow(emission: Emission, { name, window }: Aggregate, ties: readonly string[]): string {
  if (!window) return '';
  const { partitionBy, orderBy } = window;
  // With no ORDER BY the frame is the whole partition, whose first and last rows are those of the file.
  const whole = !window.frame && orderBy.length === 0 && PICKS_A_ROW.has(name);
  const frame = whole ? 'ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING' : (window.frame ?? '');
  const breaksTies = COUNTS_ROWS.has(name) || frame.startsWith('ROWS') || (name === 'FIRST_VALUE' && !frame);
  const keys = [...orderBy.map((key) => emitSortKey(emission, key)), ...(breaksTies ? ties : [])];
  const partitions = partitionBy.map((key) => emitExpression(emission, key).text);
  return ` OVER (${clause('PARTITION BY', partitions)}${clause('ORDER BY', keys)} ${frame})`;
}

/** A select item that computes an aggregate or window function. `ties` put equal rows in file order. */
export function emitAggregate(emission: Emission, call: Aggregate, ties: readonly string[]): string {
  const { dialect } = emission;
  const { field, name, distinct } = call;
  const values = call.args.map((arg) => emitExpression(emission, arg));
  const args = values.map((value) => value.text);
  let size = isDecimal(field.type) ? values[0]!.size : undefined;
  if (name === 'SUM' && isDecimal(field.type)) size = { precision: MAX_DIGITS, scale: size?.scale ?? 0 };
  if (size && (name === 'LEAD' || name === 'LAG')) {
    const both = aligned(dialect, [values[0]!, values[2]!], field.type);
    [args[0], args[2], size] = [both.texts[0]!, both.texts[1]!, both.size];
  }
  const given = call.orderBy.map((key) => emitSortKey(emission, key));
  const orderBy = !COLLECTS.has(name) ? [] : distinct ? (given.length > 0 ? given : [args[0]!]) : [...given, ...ties];
  const text = dialect.aggregate({
    name,
    args: name === 'COUNT' && args.length === 0 ? ['*'] : args,
    types: call.args.map((arg) => arg.type),
    distinct,
    orderBy,
    filter: call.filter && emitExpression(emission, call.filter).text,
    window: emitWindow(emission, call, ties),
  });
  emission.sizes.set(field, size);
  return `CAST(${text} AS ${dialect.typeName(field.type, size)}) AS ${columnName(field)}`;
}
