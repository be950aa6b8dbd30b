import { withContents, type Cursor } from '../core/cursor.js';
import { csv, json, ndjson, table, type WriteOptions } from './text.js';

interface Format {
  readonly contentType: string;
  readonly extension: string;
  write(cursor: Cursor, options: WriteOptions): AsyncIterable<Uint8Array | string>;
}

/** A writer whose module is loaded when it is first used. */
const lazily = (load: () => Promise<Pick<Format, 'write'>>): Format['write'] =>
  async function* (cursor, options) {
    yield* (await load()).write(cursor, options);
  };

export const FORMATS = {
  table: { contentType: 'text/plain; charset=utf-8', extension: 'txt', write: table },
  json: { contentType: 'application/json; charset=utf-8', extension: 'json', write: json },
  ndjson: { contentType: 'application/x-ndjson; charset=utf-8', extension: 'ndjson', write: ndjson },
  csv: { contentType: 'text/csv; charset=utf-8', extension: 'csv', write: csv },
  arrow: {
    contentType: 'application/vnd.apache.arrow.stream',
    extension: 'arrows',
    write: lazily(() => import('./arrow.js')),
  },
  parquet: {
    contentType: 'application/vnd.apache.parquet',
    extension: 'parquet',
    write: (cursor, options) =>
      cursor.bulk?.('parquet', options) ?? lazily(() => import('./parquet/index.js'))(cursor, options),
  },
  xlsx: {
    contentType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    extension: 'xlsx',
    write: lazily(() => import('./xlsx.js')),
  },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

/** A result in a format. It reads the cursor, and leaves closing it to the caller. */
export function writeResult(
  cursor: Cursor,
  format: FormatName,
  options: WriteOptions = {},
): AsyncIterable<Uint8Array | string> {
  return (FORMATS[format] as Format).write(withContents(cursor), options);
}
