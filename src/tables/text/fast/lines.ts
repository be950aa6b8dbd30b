// How the kernel splits the lines of a text table, and which lines it has to leave to the general reader.
import type { Limits } from '../../../core/limits.js';
import { guardAgainst } from '../../kernel/conversions.js';
import type { RepeatedHeader } from '../../grid/repeated-header.js';
import { LARGEST_NUMBER, type FieldPlan, type Plan } from '../../kernel/run.js';
import { isPlain, type Dialect } from '../dialect.js';
import type { Span } from '../fixed-width.js';

/** A byte that UTF-8 never has. */
const NO_BYTE = 0xff;

const firstByte = (text = ''): number => Buffer.from(text)[0] ?? NO_BYTE;

/** Whether the kernel can split at a delimiter: it has to be one byte, and no line end. */
const isKernelDelimiter = (delimiter: string): boolean =>
  delimiter.length === 1 && delimiter.charCodeAt(0) < 0x80 && !'\r\n\0'.includes(delimiter);

/** Why the kernel cannot split a dialect's lines, if it cannot. */
export function dialectObstacle(dialect: Dialect): string | undefined {
  if (dialect.strictEscape || !/^[!-~]?$/.test(dialect.escape ?? '')) return 'the table has an ESCAPE';
  if (!isPlain({ ...dialect, comment: undefined, escape: undefined }))
    return 'the lines are not split at one character';
  if (!/^[!-~]?$/.test(dialect.quote)) return 'the QUOTE is not a visible ASCII character';
  return isKernelDelimiter(dialect.delimiter) ? undefined : 'the DELIMITER is not plain ASCII';
}

/** What makes a row plain, as {@link GridLayout} has it. */
export interface RowBounds {
  readonly leastCells: number;
  readonly mostCells: number;
  readonly spareCells?: number;
  readonly repeatedHeader?: RepeatedHeader;
}

/** The plan for columns whose `field` is an index in the line. The splitter finds each of those once, and no other. */
function planFor(
  columns: readonly FieldPlan[],
  limits: Limits,
  splitterOf: (fields: readonly number[]) => Plan['split'],
): Plan {
  const fields = [...new Set(columns.map(({ field }) => field))].sort((a, b) => a - b);
  const indexes = new Map(fields.map((field, index) => [field, index]));
  return {
    fieldCount: fields.length,
    split: splitterOf(fields),
    columns: columns.map((column) => ({ ...column, field: indexes.get(column.field)! })),
    longestRow: Math.min(limits.fieldLength, limits.lineLength),
  };
}

export function delimitedPlan(
  { delimiter, quote, escape, comment, noTrim }: Dialect,
  { leastCells, mostCells, spareCells = 0, repeatedHeader }: RowBounds,
  columns: readonly FieldPlan[],
  limits: Limits,
): Plan {
  // The header of a file that was joined on may come with its byte-order mark.
  const guards = repeatedHeader
    ? [{ ...guardAgainst(['\ufeff'], [repeatedHeader.text]), field: repeatedHeader.field }]
    : [];
  return planFor([...columns, ...guards], limits, (fields) => ({ wasm, memory }, cells, inputBytes) => {
    const table = fields.flatMap((field, index) => [Math.min(field, LARGEST_NUMBER), cells[index]!]);
    if (escape) wasm.doubleEscapedQuotes(firstByte(delimiter), firstByte(quote), firstByte(escape));
    return wasm.splitDelimited(
      memory.placeNumbers(table),
      fields.length,
      firstByte(delimiter),
      firstByte(quote),
      firstByte(comment),
      noTrim,
      leastCells,
      Math.min(mostCells, LARGEST_NUMBER),
      spareCells,
      memory.allot((inputBytes + 128) * 12),
      memory.allot(inputBytes),
    );
  });
}

export function fixedWidthPlan(spans: readonly Span[], columns: readonly FieldPlan[], limits: Limits): Plan {
  return planFor(columns, limits, (fields) => ({ wasm, memory }, cells, inputBytes) => {
    const table = fields.flatMap((field, index) => {
      const { start, end, noTrim } = spans[field]!;
      return [cells[index]!, Math.min(start, inputBytes), Math.min(end - start, inputBytes), Number(noTrim)];
    });
    return wasm.splitFixedWidth(memory.placeNumbers(table), fields.length);
  });
}
