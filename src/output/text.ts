// The formats that are text. Where the engine can write the rows itself, the bytes are the same.
import type { BulkOptions, Cursor } from '../core/cursor.js';
import { S3RowsError } from '../core/errors.js';
import { cellText, jsonText, nativeJsonText } from '../core/json.js';
import { printedTable, rowCountText } from '../core/printed-table.js';
import { isNumeric, type Batch, type Value } from '../core/types.js';
import { uniqueNames } from '../core/unique-names.js';

export interface CsvOptions extends Pick<BulkOptions, 'delimiter' | 'noBlankLines'> {
  /** Left out, there is one. */
  readonly header?: boolean;
  /** Puts `'` before text that a spreadsheet would run as a formula. */
  readonly escapeFormulas?: boolean;
}

export type WriteOptions = CsvOptions & BulkOptions;

type Parts = AsyncGenerator<Uint8Array | string>;

/** Empty text and outer spaces are quoted too, since a reader takes them for null and for padding. */
export const NEEDS_QUOTES = /[",\r\n]|^[^!-\u{10ffff}]|[^!-\u{10ffff}]$|^$/u;

/** A table is aligned, and its names repeated, for so many rows at a time. */
const TABLE_PAGE = 10_000;

/** The engine writes a whole file before it gives any of it, so on a full disk nothing has been given yet. */
async function* partsOf(
  cursor: Cursor,
  bulk: AsyncIterable<Uint8Array> | undefined,
): AsyncGenerator<Uint8Array | Batch> {
  try {
    if (bulk) return yield* bulk;
  } catch (error) {
    if (!(error instanceof S3RowsError) || error.code !== 'disk_full') throw error;
  }
  yield* cursor.batches();
}

/** The rows after `head`. Nothing comes until the query has run, so that a failure leaves no output. */
async function* lines(
  head: string,
  bulk: AsyncIterable<Uint8Array> | undefined,
  cursor: Cursor,
  line: (row: Value[]) => string,
): Parts {
  let pending = head;
  for await (const part of partsOf(cursor, bulk)) {
    if (part instanceof Uint8Array) yield* pending ? [pending, part] : [part];
    else yield pending + part.map(line).join('');
    pending = '';
  }
  if (pending) yield pending;
}

export function csv(
  cursor: Cursor,
  { delimiter = ',', header = true, escapeFormulas, noBlankLines }: CsvOptions,
): Parts {
  const { columns } = cursor;
  const field = (raw: string, isText: boolean): string => {
    const text = escapeFormulas && isText && /^\s*[=+\-@]|^[\t\r]/.test(raw) ? `'${raw}` : raw;
    return NEEDS_QUOTES.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const nothing = noBlankLines && columns.length === 1 ? '""' : '';
  const cell = (value: Value, index: number): string => {
    const { type } = columns[index]!;
    return value === null ? nothing : field(cellText(value, type), !isNumeric(type));
  };
  const names = columns.map(({ name }) => field(name, true));
  const head = header && columns.length > 0 ? `${names.join(delimiter)}\n` : '';
  const bulk = escapeFormulas ? undefined : cursor.bulk?.('csv', { delimiter, noBlankLines });
  return lines(head, bulk, cursor, (row) => `${row.map(cell).join(delimiter)}\n`);
}

export function ndjson(cursor: Cursor, { nativeJson }: BulkOptions): Parts {
  const { columns } = cursor;
  const names = uniqueNames(columns).map((name) => JSON.stringify(name));
  const textOf = nativeJson ? nativeJsonText : jsonText;
  const member = (value: Value, index: number): string => `${names[index]}:${textOf(value, columns[index]!.type)}`;
  return lines('', cursor.bulk?.('ndjson', { nativeJson }), cursor, (row) => `{${row.map(member).join(',')}}\n`);
}

export async function* json(cursor: Cursor): Parts {
  const { columns } = cursor;
  const line = (row: Value[]): string =>
    `[${row.map((value, index) => jsonText(value, columns[index]!.type)).join(',')}],\n`;
  let head = `{"columns":${JSON.stringify(columns.map(({ name, type }) => ({ name, type })))},"rows":[`;
  // Each line ends with a comma. That of the last must go, so the final two bytes are always held back.
  let held = Buffer.alloc(0);
  for await (const part of lines('', cursor.bulk?.('json'), cursor, line)) {
    const bytes = Buffer.concat([Buffer.from(head), held, typeof part === 'string' ? Buffer.from(part) : part]);
    yield bytes.subarray(0, -2);
    held = bytes.subarray(-2);
    head = '';
  }
  yield `${head}],"warnings":${JSON.stringify(cursor.warnings)}}\n`;
}

export async function* table(cursor: Cursor): Parts {
  if (cursor.columns.length === 0) return;
  let page: Batch = [];
  let count = 0;
  for await (const batch of cursor.batches()) {
    if (page.length >= TABLE_PAGE) yield `${printedTable(cursor.columns, page.splice(0))}\n\n`;
    page = page.concat(batch);
    count += batch.length;
  }
  yield `${printedTable(cursor.columns, page)}\n${rowCountText(count)}\n`;
}
