import type { Block } from '../../core/block.js';
import type { Batch } from '../../core/types.js';
import type { ColumnSpec, ReadContext } from '../specs.js';
import type { CellRow } from './cell.js';
import { badRowsWarning } from './faults.js';
import { RowConverter, type ConversionOrigin } from './row-converter.js';

/** The rows held for a column in doubt before the file is read a second time to decide it. */
const HELD_ROWS = 2000;
/** The same for a file that cannot be read again; the doubt then ends as it would at the end of the file. */
const HELD_ROWS_READ_ONCE = 200_000;

/** Rows that have a cell for each column, in the columns' order. The cell of a computed column is ignored. */
export interface RowSource<Ready extends Block = never> extends ConversionOrigin {
  readonly readOnce?: boolean;
  /**
   * Starts a read, which warns through the given context. It is called again, during the first read, when a column
   * needs looking ahead. A source may also give blocks that it converted itself, while no column is in doubt.
   */
  open(context: ReadContext, converter: RowConverter): AsyncIterable<readonly CellRow[] | Ready>;
}

const isRows = (item: readonly CellRow[] | Block): item is readonly CellRow[] => Array.isArray(item);

/** Reads the file from its start, keeping no rows, until the columns at `wanted` are decided. */
async function lookAhead(
  source: RowSource<Block>,
  columns: readonly ColumnSpec[],
  wanted: readonly number[],
  context: ReadContext,
): Promise<RowConverter> {
  const silent = { ...context, warn() {} };
  const scout = new RowConverter(columns, source, silent);
  for await (const item of source.open(silent, scout)) {
    for (const row of isRows(item) ? item : []) {
      scout.push(row);
      if (wanted.every((index) => scout.decisionOf(index))) return scout;
    }
    scout.discard();
  }
  scout.finish();
  return scout;
}

function reportBadRows(count: number, key: string | undefined, context: ReadContext): void {
  if (count === 0) return;
  if (context.countBadRows) context.countBadRows(count);
  else context.warn(badRowsWarning(key, count));
}

/**
 * The one conversion of cells to values, for all readers. How a column writes numbers and dates is decided by the
 * whole column, in flat memory. The rows before a value that does not fit come ahead of its error.
 */
export function convertRows(
  source: RowSource,
  columns: readonly ColumnSpec[],
  context: ReadContext,
): AsyncGenerator<Batch>;
export function convertRows(
  source: RowSource<Block>,
  columns: readonly ColumnSpec[],
  context: ReadContext,
): AsyncGenerator<Batch | Block>;
export async function* convertRows(
  source: RowSource<Block>,
  columns: readonly ColumnSpec[],
  context: ReadContext,
): AsyncGenerator<Batch | Block> {
  const converter = new RowConverter(columns, source, context);
  function* ready(): Generator<Batch> {
    const batch = converter.take();
    if (batch.length > 0) yield batch;
  }
  try {
    for await (const item of source.open(context, converter)) {
      if (!isRows(item)) {
        yield item;
        continue;
      }
      for (const row of item) {
        converter.push(row);
        if (converter.heldRows <= (source.readOnce ? HELD_ROWS_READ_ONCE : HELD_ROWS)) continue;
        if (source.readOnce) converter.finish();
        else converter.adopt(await lookAhead(source, columns, converter.undecided, context));
      }
      yield* ready();
    }
    converter.finish();
  } catch (error) {
    yield* ready();
    throw error;
  } finally {
    reportBadRows(converter.badRows, source.key, context);
  }
  yield* ready();
}
