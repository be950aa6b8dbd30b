import { EXCEL } from './excel/format.js';
import type { Format, FormatReader, Spec } from './format.js';
import { JSON_FORMAT } from './json/format.js';
import { PARQUET } from './parquet/format.js';
import { TEXT_FORMATS } from './text/format.js';
import { XML } from './xml/format.js';

/** The formats that READ knows. A file is of the first that recognises it. */
export const FORMATS: readonly Format[] = [PARQUET, EXCEL, XML, JSON_FORMAT, ...TEXT_FORMATS];

export const formatNamed = (name: string | undefined): Format | undefined =>
  FORMATS.find((format) => format.name === name);

const readers = new Map<Format, Promise<FormatReader<Spec>>>();

/** Each `import()` resolves its path anew, which shows over many small files. */
export function readerOf(format: Format): Promise<FormatReader<Spec>> {
  const reader = readers.get(format) ?? format.load();
  readers.set(format, reader);
  return reader;
}

/** The format that a key names, if it is one that is read from its end. It is tried first, which spares the head. */
export const formatByTail = (key = ''): Format | undefined =>
  /\.(?:parquet|parq|pq)$/i.test(key) ? PARQUET : undefined;
