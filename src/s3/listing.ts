import type { ListObjectsV2CommandOutput } from '@aws-sdk/client-s3';
import type { Batch, Column } from '../core/types.js';
import type { ProcedureContext } from './procedure.js';
import { request } from './request.js';
import { actionError } from './store-errors.js';
import { checkKeyText, locateBucket, type BucketTarget } from './target.js';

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
    Bucket: target.bucket,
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

/** Every page of a listing, each fetched when it is asked for. */
export async function* listPages(target: BucketTarget, query: ListQuery, signal?: AbortSignal): AsyncGenerator<Page> {
  const seen = new Set<string | undefined>();
  let { nexttoken } = query;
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
