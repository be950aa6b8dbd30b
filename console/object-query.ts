import type { StoredObject } from './explorer.js';
import { describe, type Description } from './service.js';

/** Up to this size an object is shown whole. */
const SMALL_BYTES = 20_000_000;

export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The query that shows an object's rows. */
export async function queryFor(
  { bucket, key, size }: StoredObject,
  sheet: string | undefined,
  signal: AbortSignal,
): Promise<Description> {
  const path = /^s3:/i.test(key) ? `s3://${bucket}/${key}` : key;
  // A path is a glob, so a key with a wildcard in it also matches its neighbours.
  const description = /[*?]/.test(key)
    ? { format: '', sql: `SELECT * FROM ${literal(path)} WHERE _key = ${literal(key)}`, warnings: [] }
    : await describe(path, sheet, signal);
  return size <= SMALL_BYTES
    ? description
    : { ...description, sql: `${description.sql.replace(/;$/, '')}\nLIMIT 1000` };
}
