import { createHash } from 'node:crypto';
import type { S3Client } from '@aws-sdk/client-s3';
import { failureOf } from './store-errors.js';
import type { BucketTarget } from './target.js';

/** Whether the client adds a CRC32 to each body, as a caller's own does unless it is told otherwise. */
export const addsChecksums = async ({ config }: S3Client): Promise<boolean> =>
  (await config.requestChecksumCalculation?.()) === 'WHEN_SUPPORTED';

/** Sends a body with its Content-MD5, which a bucket with Object Lock demands; without, once the store has refused one. */
export async function withChecksum<Result>(
  { source }: BucketTarget,
  client: S3Client,
  body: Uint8Array,
  send: (checksum: { ContentMD5?: string }) => Promise<Result>,
): Promise<Result> {
  if (source.quirks.refusesMd5 || (await addsChecksums(client))) return send({});
  try {
    return await send({ ContentMD5: createHash('md5').update(body).digest('base64') });
  } catch (error) {
    if (failureOf(error).status !== 501) throw error;
    const result = await send({});
    source.quirks.refusesMd5 = true;
    return result;
  }
}
