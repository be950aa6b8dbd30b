import { Lob, type LobOrigin, type LobRanges } from '../core/lob.js';
import { rangesHolding, type Extent } from '../core/ranges.js';
import { fill } from './fill.js';
import type { ListedObject } from './listing.js';
import type { ProcedureContext } from './procedure.js';
import type { RemoteObject } from './range.js';
import { readAhead } from './read-ahead.js';
import { objectIn, type BucketTarget } from './target.js';
import { checkUntorn, confirmVersion, untorn } from './torn-reads.js';
import { etagOf, versionName } from './version.js';

interface LobOptions {
  readonly type: 'clob' | 'blob';
  /** The LOB can be read once, and stays off the disk. */
  readonly stream?: boolean;
  readonly encoding?: string;
  /** What the request that opened the object fetched. */
  readonly held?: Extent;
}

/** An object in the version that a listing showed. */
export function listedObject(bucket: BucketTarget, { key, etag, lastModified, size }: ListedObject): RemoteObject {
  return { target: objectIn(bucket, key), version: { etag: etagOf(etag), lastModified, size } };
}

function originOf(object: RemoteObject): LobOrigin | undefined {
  const { endpoint, bucket, key, versionId } = object.target;
  const { etag } = object.version ?? {};
  const version = object.version && versionName(object.version);
  // Whoever has an origin reads its key, and that gives the current version.
  if (etag === undefined || version === undefined || versionId !== undefined) return undefined;
  const confirm = async (signal?: AbortSignal): Promise<void> => {
    if (!object.confirmed) await confirmVersion(object, signal);
  };
  return { endpoint, bucket, key, etag, version, confirm };
}

function remoteRanges(object: RemoteObject, held: Extent | undefined, eager: boolean): LobRanges {
  const fetched: LobRanges = {
    fill: (into, start, signal) => fill(object, into, start, signal),
    stream: (start, end, signal) => readAhead(object, { start, end, eager }, signal),
  };
  if (!held) return checked(object, fetched);
  const ranges = rangesHolding(fetched, held);
  // An object that came whole with its first request was checked then.
  if (held.bytes.length === object.version?.size) return ranges;
  return checked(object, ranges, held);
}

/** Ranges that are not handed over torn. One that lies within `held` is left to the check of a later one. */
function checked(object: RemoteObject, ranges: LobRanges, held?: Extent): LobRanges {
  return {
    async fill(into, start, signal) {
      await ranges.fill(into, start, signal);
      const isHeld = held && start >= held.start && start + into.length <= held.start + held.bytes.length;
      if (!isHeld) await checkUntorn(object, into, signal);
    },
    stream: (start, end, signal) => untorn(object, ranges.stream(start, end, signal), end - start, signal),
  };
}

/** The LOB of an object whose version is known. */
export function objectLob(object: RemoteObject, options: LobOptions, context: ProcedureContext): Lob {
  const { type, stream = false, encoding = context.source.options.encoding, held } = options;
  const { key, encryption } = object.target;
  const { size = 0 } = object.version ?? {};
  return new Lob({
    type,
    key,
    size,
    get contentType() {
      return object.version?.contentType;
    },
    get contentEncoding() {
      return object.version?.contentEncoding;
    },
    encoding: type === 'clob' ? encoding : undefined,
    readOnce: stream,
    confidential: stream || encryption.kind === 'customer',
    origin: originOf(object),
    ranges: stream ? undefined : remoteRanges(object, held, true),
    text: (lob, signal) => context.readText(lob, signal),
    open: (signal) => remoteRanges(object, held, false).stream(0, size, signal),
  });
}
