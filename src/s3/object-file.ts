import { timestampAt } from '../core/calendar.js';
import { S3RowsError } from '../core/errors.js';
import { Lob } from '../core/lob.js';
import type { Column } from '../core/types.js';
import { globMatcher, globPrefix } from './glob.js';
import { listPages } from './listing.js';
import type { ProcedureContext } from './procedure.js';
import { fetchRange, strongEtag, type RemoteObject } from './range.js';
import { HEAD_BYTES, readFrom } from './read-ahead.js';
import { actionError } from './store-errors.js';
import { checkKeyText, locateBucket, locateObject, objectIn, urlOf, type Overrides } from './target.js';
import { confirmVersion, untorn } from './torn-reads.js';

type FileType = 'clob' | 'blob';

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

function rowOf(
  object: RemoteObject,
  head: readonly Uint8Array[],
  type: FileType,
  args: ReadArguments,
  context: ProcedureContext,
): FileRow {
  const { endpoint, bucket, key, encryption } = object.target;
  const { etag, lastModified, size = 0, contentType, contentEncoding } = object.version!;
  const confirm = async (signal?: AbortSignal): Promise<void> => {
    if (!object.confirmed) await confirmVersion(object, signal);
  };
  const headBytes = head.reduce((sum, { length }) => sum + length, 0);
  async function* chunks(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    // A copy, since a reader may change its chunks or move them to another thread.
    if (headBytes > 0) yield Buffer.concat(head);
    if (headBytes < size) yield* readFrom(object, headBytes, signal);
  }
  const file = new Lob({
    type,
    key,
    size,
    contentType,
    contentEncoding,
    encoding: type === 'clob' ? (args.encoding ?? context.source.options.encoding) : undefined,
    readOnce: args.stream,
    confidential: args.stream || encryption.kind === 'customer',
    origin: etag === undefined ? undefined : { endpoint, bucket, key, etag, confirm },
    text: (lob, signal) => context.readText(lob, signal),
    // An object that came whole with its first request was checked then.
    open: (signal) => (headBytes === size ? chunks(signal) : untorn(object, chunks(signal), signal)),
  });
  const modified = lastModified && timestampAt(BigInt(lastModified.getTime()) * 1000n);
  return {
    file,
    endpoint: urlOf(object.target),
    lastModified: modified ?? null,
    etag: etag ?? null,
    size: BigInt(size),
  };
}

/** Fetches an object's first bytes, and with them its version, in one request. No connection stays open. */
export async function* openFile(
  type: FileType,
  args: ReadArguments & { readonly name: string; readonly endpoint?: string },
  context: ProcedureContext,
): AsyncGenerator<FileRow> {
  const { signal, limits } = context;
  const target = await locateObject(args, context);
  for (let attempt = 1; ; attempt++) {
    const object: RemoteObject = { target };
    const received: Uint8Array[] = [];
    const head: Uint8Array[] = [];
    try {
      await fetchRange(object, [0, HEAD_BYTES], (chunk) => void received.push(chunk), signal);
      for await (const chunk of untorn(object, received, signal)) head.push(chunk);
    } catch (error) {
      // Nothing has been handed over yet, so the new version will do as well.
      if (error instanceof S3RowsError && error.code === 'object_changed' && attempt < limits.storeAttempts) continue;
      throw error;
    }
    return yield rowOf(object, head, type, args, context);
  }
}

/** The keys that S3's console and Hadoop write to make a folder appear. */
const isFolderMarker = (key: string, size: number): boolean =>
  key.endsWith('/') || (size === 0 && key.endsWith('_$folder$'));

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
    for (const { key, etag, lastModified, size } of page.objects) {
      if (!matches(key) || isFolderMarker(key, size)) continue;
      found = true;
      const version = { etag: etag && strongEtag(etag), lastModified, size };
      yield { ...rowOf({ target: objectIn(bucket, key), version }, [], type, args, context), name: key };
    }
  }
  if (found) return;
  const reason = 'no object matches it. * and ? match within a folder, ** across folders, and letter case matters.';
  throw actionError({ ...bucket, key: pattern }, 'read', ['object_not_found', reason]);
}
