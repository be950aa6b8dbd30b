import type { Readable } from 'node:stream';
import type { S3RowsError } from '../core/errors.js';
import { getObject } from './get-object.js';
import type { Reply } from './http-handler.js';
import { isolatesReads } from './isolation.js';
import { request } from './request.js';
import { actionError, failureOf } from './store-errors.js';
import type { ObjectTarget } from './target.js';
import { isSameVersion, versionOf, type ObjectVersion } from './version.js';

/** An object that is being read, and what its replies have shown so far. */
export interface RemoteObject {
  readonly target: ObjectTarget;
  /** Set by a listing or by the first reply. Every later reply must be of this version. */
  version?: ObjectVersion;
  /** The store has let these credentials read the version. */
  confirmed?: boolean;
  /** The store answers a range with the whole object. */
  ignoresRanges?: boolean;
  /** The store is known to send the bytes of one version, even while the object is being replaced. */
  isolated?: boolean;
  /** The store unpacks the object unless it is told that gzip is welcome. */
  packed?: boolean;
}

/** Takes a range's bytes in order. When it returns a promise, no more come until that is resolved. */
type ChunkSink = (chunk: Buffer) => Promise<void> | void;

const changed = ({ target }: RemoteObject): S3RowsError =>
  actionError(target, 'read', ['object_changed', 'it was changed or deleted while it was being read. Try again.']);

/** Where a reply's body starts in the object, and the object's size. */
function extentOf({ statusCode, headers }: Reply): [number, number | undefined] {
  const { 'content-range': range, 'content-length': length } = headers;
  if (statusCode === 200 && range === undefined) return [0, length === undefined ? undefined : Number(length)];
  const [, start, size] = /^bytes (\d+)--?\d+\/(\d+)$/.exec(range ?? '') ?? [];
  if (size === undefined) throw new Error('the reply has no usable Content-Range');
  return [Number(start), Number(size)];
}

/** Google's store unpacks a gzip-encoded object, and then gives neither a range nor the listed size. */
function wasUnpacked({ version, confirmed }: RemoteObject, { headers }: Reply): boolean {
  if (headers['content-encoding'] !== undefined || headers['content-range'] !== undefined) return false;
  if (headers['x-goog-stored-content-encoding'] === 'gzip') return true;
  if (confirmed) return false;
  const length = headers['content-length'];
  const isWeak = headers.etag?.startsWith('W/') ?? false;
  return version?.size !== undefined && (length === undefined ? isWeak : Number(length) !== version.size);
}

/** Holds the object to its version, since not every store heeds If-Match. */
function pin(object: RemoteObject, { headers }: Reply, size: number | undefined): void {
  const version = versionOf(headers, size);
  if (object.version && !isSameVersion(object.version, version)) throw changed(object);
  // A listing shows neither the type nor the encoding.
  if (!object.confirmed) object.version = { ...version, ...object.version };
  object.confirmed = true;
  object.isolated = isolatesReads(headers);
}

/** Resolves to true at the body's end, or to false once `take` has had enough. */
function consume(body: Readable, take: (chunk: Buffer) => Promise<void> | boolean): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const broken = (): void => reject(body.errored ?? new Error('the connection closed before the reply ended'));
    if (body.destroyed) return broken();
    body.on('data', (chunk: Buffer) => {
      if (body.destroyed) return;
      const more = take(chunk);
      if (more === false) {
        resolve(false);
        body.destroy();
      } else if (more !== true) {
        body.pause();
        void more.then(() => body.resume());
      }
    });
    body.on('end', () => resolve(true)).on('error', reject);
    body.on('close', () => body.readableEnded || broken());
  });
}

/**
 * Gives `sink` exactly the bytes from `start` up to `end` or the object's end, or fails. After a reset, a stall or a
 * short reply it asks for the rest of the same version.
 */
export async function fetchRange(
  object: RemoteObject,
  [start, end]: readonly [number, number],
  sink: ChunkSink,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { target } = object;
  let offset = start;
  // An empty object has no range to ask for.
  let whole = object.version?.size === 0;

  async function receive(reply: Reply): Promise<void> {
    const [first, statedSize] = extentOf(reply);
    pin(object, reply, statedSize);
    if (first > offset) throw new Error('the reply is of another range than was asked for');
    if (reply.headers['content-range'] === undefined) object.ignoresRanges = true;
    const size = object.version!.size ?? statedSize;
    let position = first;
    const ended = await consume(reply.body, (chunk) => {
      const part = chunk.subarray(Math.max(0, offset - position), Math.max(0, end - position));
      position += chunk.length;
      offset += part.length;
      const ready = part.length > 0 ? sink(part) : undefined;
      // Without a stated size, only the body's end tells it.
      return position > end && size !== undefined ? false : (ready ?? true);
    });
    if (position > (size ?? Infinity)) throw changed(object);
    if (object.version!.size === undefined) object.version = { ...object.version, size: size ?? position };
    if (ended && offset < Math.min(end, object.version!.size!)) throw new Error('the reply ended early');
  }

  await request(target, { action: 'read', signal, progress: () => offset }, async function attempt(client, sdk) {
    const { version, packed } = object;
    if (version?.size !== undefined && offset > start && offset >= Math.min(end, version.size)) return;
    const range = whole || object.ignoresRanges ? undefined : `bytes=${offset}-${end - 1}`;
    let reply: Reply;
    try {
      reply = await getObject(client, sdk, target, { range, ifMatch: version?.etag, packed }, signal);
    } catch (error) {
      const { status } = failureOf(error);
      if (version && (status === 404 || status === 412 || status === 416)) throw changed(object);
      if (status !== 416 || whole) throw error;
      whole = true;
      return attempt(client, sdk);
    }
    if (!packed && wasUnpacked(object, reply)) {
      reply.body.destroy();
      object.packed = true;
      return attempt(client, sdk);
    }
    try {
      await receive(reply);
    } finally {
      reply.body.destroy();
    }
  });
}

/** Where the last `length` bytes of an object start, and those bytes. The one request also finds the version. */
export async function fetchTail(
  object: RemoteObject,
  length: number,
  signal: AbortSignal | undefined,
): Promise<{ readonly start: number; readonly bytes: Buffer } | undefined> {
  const { target } = object;
  return request(target, { action: 'read', signal }, async (client, sdk) => {
    const reply = await getObject(client, sdk, target, { range: `bytes=-${length}` }, signal).catch(
      (error: unknown) => {
        // An empty object has no tail, and not every store counts from the end.
        if (![416, 501].includes(failureOf(error).status ?? 0)) throw error;
      },
    );
    if (!reply) return undefined;
    try {
      const [start, size] = extentOf(reply);
      if (size === undefined || size - start > length) return undefined;
      const bytes = Buffer.concat(await reply.body.toArray());
      if (start + bytes.length !== size) throw new Error('the reply ended early');
      pin(object, reply, size);
      return { start, bytes };
    } finally {
      reply.body.destroy();
    }
  });
}
