// Spark builds three S3 clients to look up each path that it is given, and one to list a whole folder.
import { throwIfAborted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { listPages } from '../../s3/listing.js';
import type { BucketTarget } from '../../s3/target.js';
import { foldersAbove, keyOf } from '../paths/listing.js';

/** Fewer objects, or larger ones, are not worth one more listing. */
const LEAST_OBJECTS = 8;
const MOST_MEAN_BYTES = 4 * 1024 * 1024;

/** For each wanted object, the folder may hold so many in all. */
const MOST_LISTED = 20;

/** What Hadoop takes as it is written, in a path and in a listing. */
const PLAIN_KEY = /^[\w.=/-]+$/;

/** Spark does not list a folder whose name starts with a dot or an underscore. */
const HIDDEN = /(?:^|\/)[._]/;

/** Spark reads a folder with a stream's log by that log, and Hadoop may fail on a key that it has no path for. */
const MISLEADING = /(?:^|\/)(?:_spark_metadata|\.\.?)(?:\/|$)|\/\/|[:\p{Cc}]/u;

function sharedFolder(keys: readonly string[]): string {
  const [first = ''] = keys;
  return foldersAbove(first).findLast((folder) => keys.every((key) => key.startsWith(folder))) ?? '';
}

async function isListable(target: BucketTarget, prefix: string, most: number, signal: AbortSignal): Promise<boolean> {
  let count = 0;
  for await (const { objects } of listPages(target, { prefix }, signal)) {
    count += objects.length;
    if (count > most || objects.some(({ key }) => key.startsWith('/') || MISLEADING.test(key))) return false;
  }
  return true;
}

/** The path of a folder in whose listing Spark is sure to find these objects, if that is the cheaper way. */
export async function commonFolder(
  target: BucketTarget,
  lobs: readonly Lob[],
  signal: AbortSignal,
): Promise<string | undefined> {
  const keys = lobs.map(keyOf);
  const bytes = lobs.reduce((sum, { source }) => sum + (source.size ?? Infinity), 0);
  if (keys.length < LEAST_OBJECTS || bytes > keys.length * MOST_MEAN_BYTES) return undefined;
  if (!keys.every((key) => PLAIN_KEY.test(key) && !HIDDEN.test(key))) return undefined;
  const folder = sharedFolder(keys);
  // The caller may be allowed to read the objects, and not to list their folder.
  const isCheaper = await isListable(target, folder, keys.length * MOST_LISTED, signal).catch(() =>
    throwIfAborted(signal),
  );
  return isCheaper ? `s3a://${target.bucket}/${folder}` : undefined;
}
