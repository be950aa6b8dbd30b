import { timestampAt } from '../core/calendar.js';
import { S3RowsError } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import type { Extent } from '../core/ranges.js';
import type { Column } from '../core/types.js';
import { globMatcher, globPrefix } from './glob.js';
import { isFolderMarker, listPages } from './listing.js';
import { listedObject, objectLob } from './object-lob.js';
import type { ProcedureContext } from './procedure.js';
import { fetchRange, fetchTail, type RemoteObject } from './range.js';
import { HEAD_BYTES } from './read-ahead.js';
import { actionError } from './store-errors.js';
import { checkKeyText, locateBucket, locateObject, urlOf, type Overrides } from './target.js';
import { checkUntorn } from './torn-reads.js';

type FileType = 'clob' | 'blob';

const PARQUET_KEY = /\.(?:parquet|parq|pq)$/i;
/** Enough for the footer of some two thousand column chunks. */
const TAIL_BYTES = 256 * 1024;

/** The row of `getTextFile` and `getFile`. */
export type FileRow = {
  /** The contents, which are fetched as they are read. */
  readonly file: Lob;
  /** The object's URL. */
  readonly endpoint: string;
  /** A timestamp in UTC. */
  readonly lastModified: string | null;
  readonly etag: string | null;
  readonly size: bigint;
};

/** A row of `getTextFiles` and `getFiles`. */
export type NamedFileRow = FileRow & {
  /** The object's key. */
  readonly name: string;
};

interface ReadArguments extends Overrides {
  readonly stream: boolean;
  readonly encoding?: string;
}

export const fileColumns = (type: FileType): Column[] => [
  { name: 'file', type },
  { name: 'endpoint', type: 'string' },
  { name: 'lastModified', type: 'timestamp' },
  { name: 'etag', type: 'string' },
  { name: 'size', type: 'long' },
];

export const namedFileColumns = (type: FileType): Column[] => [...fileColumns(type), { name: 'name', type: 'string' }];

function rowOf(object: RemoteObject, file: Lob): FileRow {
  const { etag, lastModified, size = 0 } = object.version ?? {};
  const modified = lastModified && timestampAt(BigInt(lastModified.getTime()) * 1000n);
  return {
    file,
    endpoint: urlOf(object.target),
    lastModified: modified ?? null,
    etag: etag ?? null,
    size: BigInt(size),
  };
}

/** An object's first bytes; for Parquet, which is read from its end, the last. */
async function fetchFirst(object: RemoteObject, args: ReadArguments, signal?: AbortSignal): Promise<Extent> {
  const fromEnd = !args.stream && PARQUET_KEY.test(object.target.key);
  const tail = fromEnd ? await fetchTail(object, TAIL_BYTES, signal) : undefined;
  if (tail) return tail;
  const chunks: Uint8Array[] = [];
  await fetchRange(object, [0, HEAD_BYTES], (chunk) => void chunks.push(chunk), signal);
  return { start: 0, bytes: Buffer.concat(chunks) };
}

/** Fetches some of an object's bytes, and with them its version, in one request. No connection stays open. */
export async function* openFile(
  type: FileType,
  args: ReadArguments & { readonly name: string; readonly endpoint?: string },
  context: ProcedureContext,
): AsyncGenerator<FileRow> {
  const { signal, limits } = context;
  const target = await locateObject(args, context);
  for (let attempt = 1; ; attempt++) {
    const object: RemoteObject = { target };
    let held: Extent;
    try {
      held = await fetchFirst(object, args, signal);
      if (held.bytes.length === object.version?.size) await checkUntorn(object, held.bytes, signal);
    } catch (error) {
      // Nothing has been handed over yet, so the new version will do as well.
      if (error instanceof S3RowsError && error.code === 'object_changed' && attempt < limits.storeAttempts) continue;
      throw error;
    }
    return yield rowOf(object, objectLob(object, { ...args, type, held }, context));
  }
}

/** Lists the objects that match a glob. None is fetched until it is read, and then only in the listed version. */
export async function* openFiles(
  type: FileType,
  args: ReadArguments & { readonly pattern: string },
  context: ProcedureContext,
): AsyncGenerator<NamedFileRow> {
  const { pattern } = args;
  checkKeyText(pattern, 'pattern');
  const bucket = await locateBucket(args, context);
  const matches = globMatcher(pattern);
  const prefix = globPrefix(pattern);
  const delimiter = /\/|\*\*/.test(pattern.slice(prefix.length)) ? undefined : '/';
  let found = false;
  for await (const page of listPages(bucket, { prefix, delimiter }, context.signal)) {
    for (const listed of page.objects) {
      const { key } = listed;
      if (!matches(key) || isFolderMarker(listed)) continue;
      found = true;
      const object = listedObject(bucket, listed);
      yield { ...rowOf(object, objectLob(object, { ...args, type }, context)), name: key };
    }
  }
  if (found) return;
  const reason = 'no object matches it. * and ? match within a folder, ** across folders, and letter case matters.';
  throw actionError({ ...bucket, key: pattern }, 'read', ['object_not_found', reason]);
}
