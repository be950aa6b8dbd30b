import type { ListObjectsV2CommandOutput } from '@aws-sdk/client-s3';
import { S3RowsError } from '../core/errors.js';
import type { Batch, Column } from '../core/types.js';
import { compareKeys } from './key-order.js';
import type { ProcedureContext } from './procedure.js';
import { request } from './request.js';
import { actionError } from './store-errors.js';
import { bucketInput, checkKeyText, locateBucket, type BucketTarget, type Overrides } from './target.js';

export interface ListQuery {
  readonly prefix?: string;
  readonly delimiter?: string;
  readonly maxkeys?: number;
  readonly nexttoken?: string;
}

export interface ListedObject {
  readonly key: string;
  readonly lastModified?: Date;
  readonly etag?: string;
  readonly size: number;
  readonly storageClass?: string;
}

export interface Page {
  readonly objects: readonly ListedObject[];
  /** The keys' beginnings up to the delimiter. */
  readonly folders: readonly string[];
  /** Set when more follows, even after an empty page. */
  readonly nexttoken?: string;
}

const DIRECTORY_BUCKET = /--xa?-s3$/;

/** The columns of Teiid's `Bucket` table. */
export const BUCKET_COLUMNS: readonly Column[] = [
  'Key',
  'LastModified',
  'ETag',
  'Size',
  'StorageClass',
  'NextContinuationToken',
].map((name) => ({ name, type: 'string' }));

/** The keys that S3's console and Hadoop write to make a folder appear. */
export const isFolderMarker = ({ key, size }: ListedObject): boolean =>
  key.endsWith('/') || (size === 0 && key.endsWith('_$folder$'));

/** Throws for a reply that cannot be followed, which is then asked for again. */
function pageOf(reply: ListObjectsV2CommandOutput, query: ListQuery): Page {
  const { Contents = [], CommonPrefixes = [], IsTruncated, NextContinuationToken, EncodingType } = reply;
  if (IsTruncated === undefined && reply.Name === undefined) throw new Error('the reply is not a listing');
  if (IsTruncated && !NextContinuationToken && query.maxkeys !== 0) {
    throw new Error('the listing is truncated but has no continuation token');
  }
  // A store that ignores the request for URL encoding does not echo it.
  const decode = (text: string): string =>
    EncodingType === 'url' ? decodeURIComponent(text.replaceAll('+', ' ')) : text;
  const objects = Contents.map(({ Key, LastModified, ETag, Size, StorageClass }) => {
    if (Key === undefined || Size === undefined) throw new Error('the listing has an object with no key or size');
    return { key: decode(Key), lastModified: LastModified, etag: ETag, size: Size, storageClass: StorageClass };
  });
  const folders = CommonPrefixes.map(({ Prefix = '' }) => decode(Prefix));
  return { objects, folders, nexttoken: IsTruncated === false ? undefined : NextContinuationToken || undefined };
}

export function listPage(target: BucketTarget, query: ListQuery, signal: AbortSignal | undefined): Promise<Page> {
  for (const name of ['prefix', 'delimiter'] as const) checkKeyText(query[name] ?? '', name);
  const input = {
    ...bucketInput(target),
    Prefix: query.prefix || undefined,
    Delimiter: query.delimiter || undefined,
    MaxKeys: query.maxkeys,
    ContinuationToken: query.nexttoken || undefined,
    // XML cannot carry a key's CR or control characters as they are.
    EncodingType: 'url' as const,
  };
  return request(target, { action: 'list', signal }, async (client, sdk) =>
    pageOf(await client.send(new sdk.ListObjectsV2Command(input), { abortSignal: signal }), query),
  );
}

/** One page, for the arguments of the procedure `list`. */
export async function pageFor(
  args: Overrides & ListQuery,
  context: ProcedureContext,
): Promise<Page & { readonly bucket: string }> {
  const target = await locateBucket({ ...args, encryption: 'none' }, context);
  return { ...(await listPage(target, args, context.signal)), bucket: target.bucket };
}

async function* pagesOf(target: BucketTarget, query: ListQuery, signal?: AbortSignal): AsyncGenerator<Page> {
  const seen = new Set<string | undefined>();
  let nexttoken: string | undefined;
  do {
    const page = await listPage(target, { ...query, nexttoken }, signal);
    ({ nexttoken } = page);
    if (seen.has(nexttoken)) {
      throw actionError(target, 'list', ['store_failed', 'the store repeats a continuation token. Check the store.']);
    }
    seen.add(nexttoken);
    yield page;
  } while (nexttoken !== undefined);
}

/** The pages as one, in key order and with only what starts with `prefix`. */
export async function joinPages(pages: AsyncIterable<Page>, prefix = '', earlier: readonly Page[] = []): Promise<Page> {
  const all = [...earlier];
  for await (const page of pages) all.push(page);
  const objects = all.flatMap((page) => page.objects).filter(({ key }) => key.startsWith(prefix));
  const folders = all.flatMap((page) => page.folders).filter((folder) => folder.startsWith(prefix));
  return { objects: objects.sort((a, b) => compareKeys(a.key, b.key)), folders: folders.sort(compareKeys) };
}

const isSorted = ({ objects }: Page): boolean =>
  objects.every(({ key }, index) => index === 0 || compareKeys(objects[index - 1]!.key, key) < 0);

/**
 * Every page of a listing in key order, each fetched when it is asked for. A directory bucket takes only a prefix that
 * ends in a slash, and lists in no order, so all its pages come as one. Other stores show that they are alike by
 * refusing the prefix, or by their first page.
 */
export async function* listPages(target: BucketTarget, query: ListQuery, signal?: AbortSignal): AsyncGenerator<Page> {
  const { prefix = '' } = query;
  checkKeyText(prefix, 'prefix');
  const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
  const wholeFolder = (): Promise<Page> => joinPages(pagesOf(target, { ...query, prefix: folder }, signal), prefix);
  if (DIRECTORY_BUCKET.test(target.bucket)) return yield await wholeFolder();

  const pages = pagesOf(target, query, signal);
  const first = await pages.next().catch((error: unknown) => {
    if (folder === prefix || !(error instanceof S3RowsError) || error.code !== 'invalid_argument') throw error;
  });
  if (!first) return yield await wholeFolder();
  if (!isSorted(first.value)) return yield await joinPages(pages, prefix, [first.value]);
  yield first.value;
  yield* pages;
}

/** The rows of the `Bucket` table whose keys start with `prefix`, a page at a time. */
export async function* bucketRows(
  context: ProcedureContext,
  { prefix }: { readonly prefix?: string } = {},
): AsyncGenerator<Batch> {
  const target = await locateBucket({ encryption: 'none' }, context);
  for await (const { objects, nexttoken } of listPages(target, { prefix }, context.signal)) {
    if (objects.length === 0) continue;
    yield objects.map(({ key, lastModified, etag, size, storageClass }) =>
      [key, lastModified?.toISOString(), etag, String(size), storageClass, nexttoken].map((value) => value ?? null),
    );
  }
}
