// At the prompt, rows that are too wide for the terminal are printed a field to a line.
import type { Cursor } from '../core/cursor.js';
import { printedRecord, printedTable, rowCountText } from '../core/printed-table.js';
import type { Batch } from '../core/types.js';

/** So many first rows decide. */
const MEASURED_ROWS = 100;

/** The same rows, and whether the first of them as a table are wider than `width`. */
export async function measured(cursor: Cursor, width: number): Promise<{ cursor: Cursor; isWide: boolean }> {
  const batches = cursor.batches()[Symbol.asyncIterator]();
  const first = await batches.next();
  const head: Batch = first.done ? [] : first.value;
  const [, rule = ''] = printedTable(cursor.columns, head.slice(0, MEASURED_ROWS)).split('\n');
  const replayed: Cursor = {
    columns: cursor.columns,
    get warnings() {
      return cursor.warnings;
    },
    async *batches() {
      if (first.done) return;
      yield head;
      yield* { [Symbol.asyncIterator]: () => batches };
    },
    close: () => cursor.close(),
  };
  return { cursor: replayed, isWide: head.length > 0 && cursor.columns.length > 1 && rule.length > width };
}

export async function* asRecords({ columns, batches }: Cursor): AsyncGenerator<Uint8Array> {
  let count = 0;
  for await (const batch of batches())
    yield Buffer.from(batch.map((row) => `${printedRecord(columns, row, ++count)}\n`).join(''));
  yield Buffer.from(`${rowCountText(count)}\n`);
}
