// The objects below a prefix, for a query that reads them as one table.
import type { Lob } from '../core/lob.js';
import { compareKeys } from './key-order.js';
import { isFolderMarker, joinPages, listPages, type ListedObject, type Page } from './listing.js';
import { listedObject, objectLob } from './object-lob.js';
import type { ProcedureContext } from './procedure.js';
import { checkKeyText, locateBucket, type BucketTarget, type Overrides } from './target.js';

export interface FolderQuery {
  readonly prefix: string;
  /** Leaves out what lies in folders below the prefix. */
  readonly shallow?: boolean;
  /**
   * Given sibling folders, each a whole prefix that ends in a slash, gives those that may hold wanted objects. It is
   * asked only where that can save requests, so objects of the other folders may still be listed.
   */
  prune?(folders: readonly string[]): readonly string[] | Promise<readonly string[]>;
  /** Whether a key is wanted. */
  matches?(key: string): boolean;
}

const FOLDERS_AT_ONCE = 16;

/** How many of the prefix's own folders the page has objects of. */
function foldersReached({ objects }: Page, prefix: string): number {
  return new Set(objects.map(({ key }) => key.slice(0, key.indexOf('/', prefix.length) + 1))).size;
}

/** One page often holds everything. When it does not, the folders that remain are listed, if they are fewer than the pages. */
async function walk(bucket: BucketTarget, query: FolderQuery, signal?: AbortSignal): Promise<readonly ListedObject[]> {
  const { prefix, shallow, prune } = query;
  const pages = listPages(bucket, { prefix, delimiter: shallow ? '/' : undefined }, signal);
  const first: Page = (await pages.next()).value;
  const flat = async (): Promise<readonly ListedObject[]> => (await joinPages(pages, prefix, [first])).objects;
  if (shallow || !prune || first.nexttoken === undefined) return flat();

  const level = await joinPages(listPages(bucket, { prefix, delimiter: '/' }, signal));
  const kept = await prune(level.folders);
  const pageCount = level.folders.length / foldersReached(first, prefix);
  if (kept.length > Math.max(1, pageCount)) return flat();
  const found = [level.objects];
  for (let index = 0; index < kept.length; index += FOLDERS_AT_ONCE) {
    const folders = kept.slice(index, index + FOLDERS_AT_ONCE);
    found.push(...(await Promise.all(folders.map((folder) => walk(bucket, { prefix: folder, prune }, signal)))));
  }
  return found.flat();
}

/** The objects as CLOBs, in key order, with no folder markers. None is fetched until it is read, in the listed version. */
export async function openFolder(
  query: FolderQuery,
  args: Overrides & { readonly encoding?: string },
  context: ProcedureContext,
): Promise<Lob[]> {
  checkKeyText(query.prefix, 'The path');
  const bucket = await locateBucket(args, context);
  const objects = await walk(bucket, query, context.signal);
  return objects
    .filter((object) => !isFolderMarker(object) && (query.matches?.(object.key) ?? true))
    .sort((a, b) => compareKeys(a.key, b.key))
    .map((object) => objectLob(listedObject(bucket, object), { type: 'clob', encoding: args.encoding }, context));
}
