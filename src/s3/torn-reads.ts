// A store that overwrites in place, as LocalStack does, can send the new bytes under the old ETag and length.
import { createHash } from 'node:crypto';
import { fetchRange, type RemoteObject } from './range.js';

/** For a larger object, one more request costs less than its digest. */
const MOST_HASHED_BYTES = 1024 * 1024;

/** Fails with `object_changed` unless the store still has the version. */
export const confirmVersion = (object: RemoteObject, signal?: AbortSignal): Promise<void> =>
  fetchRange(object, [0, 1], () => {}, signal);

/**
 * All of an object's chunks. The last is held back until the bytes are known to be the version's: their MD5 is the
 * ETag, or the version is still there after they have come. AWS itself needs neither check.
 */
export async function* untorn(
  object: RemoteObject,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  if (object.target.connection.endpoint === undefined) return yield* chunks;
  const { size = 0, etag } = object.version!;
  const hash = size <= MOST_HASHED_BYTES ? createHash('md5') : undefined;
  let length = 0;
  for await (const chunk of chunks) {
    hash?.update(chunk);
    length += chunk.length;
    if (length === size && `"${hash?.digest('hex')}"` !== etag) await confirmVersion(object, signal);
    yield chunk;
  }
}
