import { Readable } from 'node:stream';
import type { CompletedPart, CreateMultipartUploadCommandInput } from '@aws-sdk/client-s3';
import { messageOf, throwIfAborted, type Warning } from '../core/errors.js';
import { accessPointOf } from './access-point.js';
import { addsChecksums, withChecksum } from './checksum.js';
import { checkConditions, commit, type Write } from './commit.js';
import type { Part } from './contents.js';
import { customerKeyInput } from './encryption.js';
import { onExchange } from './exchange.js';
import { escapeKey, type Reply } from './http-handler.js';
import { lookUp } from './look-up.js';
import { request } from './request.js';
import { actionError, causeOf, failureOf } from './store-errors.js';
import { bucketInput, type ObjectTarget } from './target.js';

const BYTES_IN_FLIGHT = 32 * 1024 * 1024;
const COPIED_PART_BYTES = 512 * 1024 * 1024;
/** Joining or copying parts takes a store longer than any other request. */
const COMPLETION_PATIENCE = 6;

/** How the requests of a write name their object. */
export const objectInput = (target: ObjectTarget): { Bucket: string; Key: string } => ({
  ...bucketInput(target),
  ...customerKeyInput(target.encryption),
  Key: target.key,
});

/** Not cancellable: without its reply there would be no id by which to discard the upload. */
export function beginUpload(
  target: ObjectTarget,
  attributes: Partial<CreateMultipartUploadCommandInput>,
): Promise<string> {
  return request(target, { action: 'save' }, async (client, sdk) => {
    const ChecksumAlgorithm = (await addsChecksums(client)) ? 'CRC32' : undefined;
    const input = { ...attributes, ...objectInput(target), ChecksumAlgorithm } as const;
    const { UploadId } = await client.send(new sdk.CreateMultipartUploadCommand(input));
    if (!UploadId) throw new Error('the reply names no upload');
    return UploadId;
  });
}

async function sendPart(
  target: ObjectTarget,
  part: { readonly UploadId: string; readonly PartNumber: number; readonly Body: Buffer },
  signal: AbortSignal,
): Promise<CompletedPart> {
  const input = { ...objectInput(target), ...part };
  return request(target, { action: 'save', signal }, async (client, sdk) => {
    const { ETag, ChecksumCRC32 } = await withChecksum(target, client, part.Body, (checksum) =>
      client.send(new sdk.UploadPartCommand({ ...input, ...checksum }), { abortSignal: signal }),
    );
    return { PartNumber: part.PartNumber, ETag, ...((await addsChecksums(client)) && { ChecksumCRC32 }) };
  });
}

interface SendingEvents {
  /** Ends the wait for the next part, and the requests under way. */
  stop(error: unknown): void;
  onSent(bytes: number): void;
}

/** Sends the parts side by side, and takes the next only when there is room for it. */
export async function sendParts(
  { target, signal }: Write,
  UploadId: string,
  parts: AsyncIterable<Part>,
  { stop, onSent }: SendingEvents,
): Promise<CompletedPart[]> {
  const sending = new Set<Promise<unknown>>();
  const completed: CompletedPart[] = [];
  let count = 0;
  try {
    for await (const { bytes } of parts) {
      const index = count++;
      const sent: Promise<unknown> = sendPart(target, { UploadId, PartNumber: index + 1, Body: bytes }, signal)
        .then((part) => {
          completed[index] = part;
          onSent(bytes.length);
        })
        .catch(stop)
        .finally(() => sending.delete(sent));
      sending.add(sent);
      while (sending.size * bytes.length >= BYTES_IN_FLIGHT) await Promise.race(sending);
      throwIfAborted(signal);
    }
  } catch (error) {
    stop(error);
  }
  await Promise.all(sending);
  throwIfAborted(signal);
  return completed;
}

/** How a request names the object that it copies from. */
function sourceInput({ bucket, encryption }: ObjectTarget, key: string): { CopySource: string } {
  const { SSECustomerAlgorithm, SSECustomerKey } = customerKeyInput(encryption);
  const customerKey = {
    CopySourceSSECustomerAlgorithm: SSECustomerAlgorithm,
    CopySourceSSECustomerKey: SSECustomerKey,
  };
  return { CopySource: `${bucket}${accessPointOf(bucket) ? '/object' : ''}/${escapeKey(key)}`, ...customerKey };
}

/** Has the store fill the parts from another object of the bucket. */
export async function copyParts(
  { target, signal }: Write,
  UploadId: string,
  { key, size }: { readonly key: string; readonly size: number },
): Promise<CompletedPart[]> {
  const requestTimeout = target.limits.storeIdleSeconds * 1000 * COMPLETION_PATIENCE;
  const completed: CompletedPart[] = [];
  for (let start = 0; start < size; start += COPIED_PART_BYTES) {
    const PartNumber = completed.length + 1;
    const range = `bytes=${start}-${Math.min(size, start + COPIED_PART_BYTES) - 1}`;
    // S3 takes a range only of an object over 5 MB.
    const CopySourceRange = size > COPIED_PART_BYTES ? range : undefined;
    const input = { ...objectInput(target), ...sourceInput(target, key), UploadId, PartNumber, CopySourceRange };
    const part = await request(target, { action: 'save', signal }, async (client, sdk) => {
      const reply = await client.send(new sdk.UploadPartCopyCommand(input), { abortSignal: signal, requestTimeout });
      const { ETag, ChecksumCRC32 } = reply.CopyPartResult ?? {};
      if (!ETag) throw new Error('the reply does not confirm the copy');
      return { PartNumber, ETag, ...((await addsChecksums(client)) && { ChecksumCRC32 }) };
    });
    completed.push(part);
  }
  return completed;
}

/** The status comes before the parts are joined, so only the body tells. The SDK misses an error with space after it. */
async function heedBody(_: unknown, reply: Reply): Promise<void> {
  if (reply.statusCode >= 300) return;
  const text = Buffer.concat(await reply.body.toArray())
    .toString()
    .trim();
  const failed = text.endsWith('</Error>');
  if (!failed && !text.includes('CompleteMultipartUploadRes')) throw new Error('the reply does not confirm the upload');
  Object.assign(reply, { statusCode: failed ? 500 : reply.statusCode, body: Readable.from([Buffer.from(text)]) });
}

/** Ceph's reply has an empty ETag. The object is saved by now, so a failure to learn it is no failure of the write. */
async function ownEtag({ target, id, signal }: Write): Promise<string | null> {
  const stored = await lookUp(target, signal).catch(() => undefined);
  return stored?.kind === 'present' && stored.writeId === id ? (stored.etag ?? null) : null;
}

/** Joins the parts, and gives the object's ETag. */
export async function completeUpload(write: Write, UploadId: string, Parts: CompletedPart[]): Promise<string | null> {
  const { target, signal } = write;
  await checkConditions(write);
  const input = { ...objectInput(target), UploadId, MultipartUpload: { Parts } };
  const requestTimeout = target.limits.storeIdleSeconds * 1000 * COMPLETION_PATIENCE;
  const etag = await commit(write, (client, sdk, conditions) => {
    const command = new sdk.CompleteMultipartUploadCommand({ ...input, ...conditions });
    onExchange(command, heedBody);
    return client.send(command, { abortSignal: signal, requestTimeout }).catch((error: unknown) => {
      if (failureOf(error).status !== 409) throw error;
      // S3 asks for a whole new upload then, and the contents have been read.
      const reason = 'another write or a delete of it came between its parts, so nothing was saved. Try again.';
      throw actionError(target, 'save', ['precondition_failed', reason], causeOf(error, target));
    });
  });
  return etag || ownEtag(write);
}

/** It is no error if the upload has been completed or aborted. Neither cancelling nor closing stops it. */
export async function abortUpload(target: ObjectTarget, UploadId: string): Promise<void> {
  const input = { ...bucketInput(target), Key: target.key, UploadId };
  await request(target, { action: 'save', tidying: true }, (client, sdk) =>
    client.send(new sdk.AbortMultipartUploadCommand(input)).catch((error: unknown) => {
      if (failureOf(error).status !== 404) throw error;
    }),
  );
}

/** Aborts an upload. Gives a warning if it is left open. */
export async function discardUpload(target: ObjectTarget, uploadId: string): Promise<Warning | undefined> {
  try {
    await abortUpload(target, uploadId);
    return undefined;
  } catch (error) {
    const detail = `The upload ${uploadId} could not be discarded, and is billed until it is aborted. ${messageOf(error)}`;
    return { code: 'upload_left_open', detail };
  }
}
