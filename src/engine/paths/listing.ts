// The objects that a path names: one key, the matches of a glob, or all that lies below a folder.
import { S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { openFolder } from '../../s3/folder.js';
import { globMatcher, globPrefix, isGlob } from '../../s3/glob.js';
import { listPage } from '../../s3/listing.js';
import { actionError } from '../../s3/store-errors.js';
import { locateBucket } from '../../s3/target.js';
import type { StatementContext } from '../context.js';
import { mapInOrder } from '../in-order.js';
import type { Read } from './options.js';
import * as versioned from './versioned-tables.js';
import { isWritersFile } from './writers-files.js';

export interface Listing {
  readonly kind: 'object' | 'glob' | 'folder';
  /** In the order of the paths, and then of their keys. There is at least one. */
  readonly lobs: readonly Lob[];
  /** The folders that were ruled out before they were listed. */
  readonly unlisted: readonly string[];
}

/** Given sibling folders, gives those that may hold wanted objects. */
export type FolderPruner = (folders: readonly string[], kind: Listing['kind']) => Promise<readonly string[]>;

/** A bucket may be an access point's ARN, which holds one slash. */
const URL_PARTS = /^s3a?:\/\/(arn:[^/]+\/[^/]+|[^/]+)\/(.*)$/s;

export function bucketAndKey(path: string): { bucket?: string; key: string } {
  const [, bucket, key = path] = URL_PARTS.exec(path) ?? [];
  return { bucket, key };
}

export const keyOf = (lob: Lob): string => lob.source.key ?? '';

/** The folders above a key, the outermost first, each with its slash. */
export const foldersAbove = (key: string): string[] =>
  [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index + 1));

const folderOf = (pattern: string): string => globPrefix(pattern).replace(/[^/]*$/, '');

const isNotFound = (error: unknown): boolean => error instanceof S3RowsError && error.code === 'object_not_found';

function reportVersioned(kind: string | undefined, listing: Listing, { path }: Read, context: StatementContext): void {
  if (kind === undefined) return;
  if (listing.kind === 'folder') throw versioned.versionedTableError(path, kind);
  context.warn(versioned.versionedTableWarning(path, kind));
}

/** The listing with only its data. `seen` is every key that came by, matched or not. */
function dataOf(
  listing: Listing,
  folder: string,
  seen: readonly string[],
  read: Read,
  context: StatementContext,
): Listing {
  const below = (key: string): string => (key.startsWith(folder) ? key.slice(folder.length) : key);
  const lobs = listing.lobs.filter((lob) => !isWritersFile(below(keyOf(lob))));
  const roots = new Set(listing.kind === 'folder' ? [] : lobs.map((lob) => versioned.tableRootOf(keyOf(lob))));
  const isBeside = (key: string): boolean => roots.has(key.replace(/(?:_delta_log|\.hoodie|metadata)\/.*$/s, ''));
  const marks = listing.kind === 'folder' ? seen : seen.filter(isBeside);
  reportVersioned(versioned.versionedTableIn(marks.map(below)), listing, read, context);
  return { ...listing, lobs };
}

class StorePath {
  readonly key: string;
  readonly #overrides: Read['overrides'];

  constructor(
    private readonly read: Read,
    private readonly context: StatementContext,
    private readonly prune?: FolderPruner,
  ) {
    const { bucket = read.overrides.bucket, key } = bucketAndKey(read.path);
    this.key = key;
    this.#overrides = { ...read.overrides, bucket };
  }

  async object(): Promise<Listing> {
    return { kind: 'object', lobs: [await this.context.openObject(this.key, this.#overrides)], unlisted: [] };
  }

  /** `pattern` is a glob, or a folder with its slash. */
  async many(pattern: string): Promise<Listing> {
    const { read, context } = this;
    const kind = isGlob(pattern) ? 'glob' : 'folder';
    const prefix = globPrefix(pattern);
    const shallow = kind === 'glob' && !/\/|\*\*/.test(pattern.slice(prefix.length));
    const isMatch = kind === 'glob' ? globMatcher(pattern) : () => true;
    const seen: string[] = [];
    const skipped = new Set<string>();
    const prune = async (folders: readonly string[]): Promise<readonly string[]> => {
      const kept = new Set(await this.prune!(folders, kind));
      for (const folder of folders) if (!kept.has(folder)) skipped.add(folder);
      return [...kept];
    };
    const matches = (key: string): boolean => seen.push(key) > 0 && isMatch(key);
    const query = { prefix, shallow, matches, prune: this.prune && prune };
    const lobs = await openFolder(query, this.#overrides, this.#access());
    for (const key of skipped.size > 0 ? seen : []) for (const folder of foldersAbove(key)) skipped.delete(folder);

    const folder = folderOf(pattern);
    const listing = dataOf({ kind, lobs, unlisted: [...skipped] }, folder, seen, read, context);
    const root = versioned.tableRootOf(folder);
    if ((shallow || root !== prefix) && listing.lobs.some((lob) => versioned.mayBeTableData(keyOf(lob))))
      reportVersioned(await this.#versionedTableAt(root), listing, read, context);
    if (listing.lobs.length > 0) return listing;
    if (skipped.size > 0) return new StorePath(read, context).many(pattern);
    throw await this.#nothingIn(pattern, lobs.length > 0);
  }

  #access(): ReturnType<StatementContext['procedureContext']> {
    return this.context.procedureContext(undefined, 'read', 'READ');
  }

  async #versionedTableAt(root: string): Promise<string | undefined> {
    const { signal } = this.context;
    const bucket = await locateBucket(this.#overrides, this.#access());
    async function list(prefix: string): Promise<string[]> {
      const { objects, folders } = await listPage(bucket, { prefix, delimiter: '/' }, signal);
      return [...objects.map(({ key }) => key), ...folders];
    }
    // The caller may be allowed to list only their own prefix.
    return versioned.versionedTableAt(root, list).catch(() => void throwIfAborted(signal));
  }

  async #nothingIn(pattern: string, hasOthers: boolean): Promise<Error> {
    const none = isGlob(pattern)
      ? 'no object matches it. * and ? match within a folder, ** across folders, and letter case matters.'
      : 'no object lies below it. Letter case matters.';
    const reason = hasOthers ? "it has only writers' own files, such as _SUCCESS, and no data." : none;
    const bucket = await locateBucket(this.#overrides, this.#access());
    return actionError({ ...bucket, key: pattern }, 'read', ['object_not_found', reason]);
  }
}

async function listLocal(read: Read, context: StatementContext): Promise<Listing | undefined> {
  const local = await context.openLocal(read.path, read.overrides.encoding);
  if (!local) return undefined;
  const listing = { kind: local.kind, lobs: local.lobs, unlisted: [] };
  if (local.kind === 'object') return listing;
  const data = dataOf(listing, local.folder, local.lobs.map(keyOf), read, context);
  if (data.lobs.length > 0) return data;
  throw new S3RowsError('object_not_found', `The local path ${read.path} has only writers' own files.`, {
    key: read.path,
  });
}

/** A key that is no object may be a folder, as Spark's `sales.parquet` is. */
async function listOne(read: Read, context: StatementContext, prune?: FolderPruner): Promise<Listing> {
  const local = await listLocal(read, context);
  if (local) return local;
  const path = new StorePath(read, context, prune);
  const { key } = path;
  if (isGlob(key)) return path.many(key.endsWith('/') ? `${key}**` : key);
  if (read.path.endsWith('/')) return path.many(key);
  try {
    return await path.object();
  } catch (error) {
    if (!isNotFound(error)) throw error;
    return path.many(`${key}/`).catch((second: unknown) => {
      const isNoFolder = isNotFound(second) || (second as S3RowsError).code === 'access_denied';
      throw isNoFolder ? error : second;
    });
  }
}

/** A list of paths is like a glob, unless they are all folders. */
export async function listPath(read: Read, context: StatementContext, prune?: FolderPruner): Promise<Listing> {
  context.noteSecrets(read.overrides);
  if (read.paths.length === 1) return listOne(read, context, prune);
  if (new Set(read.paths.map((path) => bucketAndKey(path).bucket)).size > 1) {
    const message = 'The paths of one READ must all name the same bucket, or none. UNION ALL BY NAME joins two READs.';
    throw new S3RowsError('invalid_argument', message);
  }
  const listings = await mapInOrder(read.paths, (path) => listOne({ ...read, path }, context));
  const kind = listings.every((listing) => listing.kind === 'folder') ? 'folder' : 'glob';
  return { kind, lobs: listings.flatMap(({ lobs }) => lobs), unlisted: [] };
}
