import { S3RowsError } from '../core/errors.js';
import { customerKeyInput } from './encryption.js';
import { listPage } from './listing.js';
import { request } from './request.js';
import { failureOf } from './store-errors.js';
import { bucketInput, type ObjectTarget } from './target.js';

/** The metadata that marks an object as the work of one write. */
export const WRITE_ID = 's3rows-write';

/** What is under a key now. It is `unknown` to credentials that may only write. */
export type Presence =
  | { readonly kind: 'absent' | 'unknown' }
  | { readonly kind: 'present'; readonly etag?: string; readonly writeId?: string };

async function listed(target: ObjectTarget, signal: AbortSignal | undefined): Promise<Presence> {
  try {
    const [first] = (await listPage(target, { prefix: target.key, maxkeys: 1 }, signal)).objects;
    return first?.key === target.key ? { kind: 'present', etag: first.etag } : { kind: 'absent' };
  } catch (error) {
    if (error instanceof S3RowsError && ['access_denied', 'invalid_argument'].includes(error.code))
      return { kind: 'unknown' };
    throw error;
  }
}

export async function lookUp(target: ObjectTarget, signal: AbortSignal | undefined): Promise<Presence> {
  const input = { ...bucketInput(target), ...customerKeyInput(target.encryption), Key: target.key };
  const seen = await request(target, { action: 'save', signal }, async (client, sdk): Promise<Presence | undefined> => {
    try {
      const { ETag, Metadata } = await client.send(new sdk.HeadObjectCommand(input), { abortSignal: signal });
      return { kind: 'present', etag: ETag, writeId: Metadata?.[WRITE_ID] };
    } catch (error) {
      const { status } = failureOf(error);
      if (status === 404) return { kind: 'absent' };
      if (status === 400 || status === 403) return undefined;
      throw error;
    }
  });
  // An object with another SSE-C key refuses a HEAD, but is listed.
  return seen ?? listed(target, signal);
}
