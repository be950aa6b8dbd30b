// A store that overwrites in place, as LocalStack does, can send the new bytes under the old ETag and length.
import { createHash, type Hash } from 'node:crypto';
import { fetchRange, type RemoteObject } from './range.js';

/** For a larger object, one more request costs less than its digest. */
const MOST_HASHED_BYTES = 1024 * 1024;

const mayTear = ({ target, isolated }: RemoteObject): boolean => target.connection.endpoint !== undefined && !isolated;

/** A digest for so many of the object's bytes, if they are all of it and their MD5 may be its ETag. */
function digestFor(object: RemoteObject, length: number): Hash | undefined {
  const { size, etag = '' } = object.version ?? {};
  const worthwhile = mayTear(object) && length === size && length <= MOST_HASHED_BYTES && /^"\w{32}"$/.test(etag);
  return worthwhile ? createHash('md5') : undefined;
}

/** Fails with `object_changed` unless the store still has the version. */
export const confirmVersion = (object: RemoteObject, signal?: AbortSignal): Promise<void> =>
  fetchRange(object, [0, 1], () => {}, signal);

async function check(object: RemoteObject, digest: Hash | undefined, signal: AbortSignal | undefined): Promise<void> {
  if (mayTear(object) && `"${digest?.digest('hex')}"` !== object.version?.etag) await confirmVersion(object, signal);
}

/** Fails unless fetched bytes are the version's: their MD5 is the ETag, or the version is still there after them. */
export const checkUntorn = (object: RemoteObject, bytes: Uint8Array, signal?: AbortSignal): Promise<void> =>
  check(object, digestFor(object, bytes.length)?.update(bytes), signal);

/** Chunks of `length` bytes in all. The last is held back until they have passed that check. */
export async function* untorn(
  object: RemoteObject,
  chunks: AsyncIterable<Uint8Array>,
  length: number,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const digest = digestFor(object, length);
  let received = 0;
  for await (const chunk of chunks) {
    if (mayTear(object)) digest?.update(chunk);
    received += chunk.length;
    if (received === length) await check(object, digest, signal);
    yield chunk;
  }
}
