// The query that a click on an object or a folder stands for.
import { describe, list, type Description } from './service.js';

/** An object, or a folder, whose key ends in a slash. */
export interface Picked {
  readonly bucket: string;
  readonly key: string;
  readonly size?: number;
}

export interface PickedQuery extends Description {
  /** Says so when the rows are only the first. */
  readonly note?: string;
}

export const ALL_SHEETS = '*';

/** Up to this size an object or a folder is shown whole. */
const SMALL_BYTES = 20_000_000;
const SAMPLE_ROWS = 10_000;
const FIRST_ROWS = 1000;
const SAMPLE_NOTE = `These are the first rows, with types from a sample of ${SAMPLE_ROWS.toLocaleString('en')}. Take out sample and LIMIT to read all.`;

export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

async function isSmall({ key, size }: Picked): Promise<boolean> {
  if (size !== undefined) return size <= SMALL_BYTES;
  const { objects, nexttoken } = await list(key, { recursive: true });
  return nexttoken === undefined && objects.reduce((sum, object) => sum + object.size, 0) <= SMALL_BYTES;
}

/** A path is a glob, so a key with a wildcard in it also matches its neighbours. */
const hasWildcard = (key: string): boolean => /[*?]/.test(key);

function selectAll(path: string, key: string, sheet: string | undefined, sample: number | undefined): string {
  const options = [sheet && `sheet=>${literal(sheet)}`, sample && `sample=>${sample}`].filter(Boolean);
  const table = options.length > 0 ? `READ(${[literal(path), ...options].join(', ')})` : literal(path);
  const own = key.endsWith('/') ? `LEFT(_key, ${[...key].length}) = ${literal(key)}` : `_key = ${literal(key)}`;
  return [
    sheet === ALL_SHEETS ? 'SELECT _sheet, *' : 'SELECT *',
    `FROM ${table}`,
    ...(hasWildcard(key) ? [`WHERE ${own}`] : []),
    ...(sample ? [`LIMIT ${FIRST_ROWS}`] : []),
  ].join('\n');
}

export async function queryFor(picked: Picked, sheet: string | undefined, signal: AbortSignal): Promise<PickedQuery> {
  const { bucket, key } = picked;
  const path = /^s3:/i.test(key) ? `s3://${bucket}/${key}` : key;
  const sample = (await isSmall(picked)) ? undefined : SAMPLE_ROWS;
  const plain = { sql: selectAll(path, key, sheet, sample), note: sample ? SAMPLE_NOTE : undefined, warnings: [] };
  if (key.endsWith('/')) return { ...plain, format: 'folder' };
  if (hasWildcard(key)) return { ...plain, format: '' };
  const description = await describe({ path, sheet, sample }, signal);
  return sample || sheet === ALL_SHEETS ? { ...description, ...plain } : description;
}
