// What the embedded store holds, and how it refuses.
import { createHash } from 'node:crypto';

export type Headers = Readonly<Record<string, string>>;

export interface StoredObject {
  readonly bytes: Buffer;
  readonly etag: string;
  readonly lastModified: Date;
  /** Those of the request that stored it which every reply repeats. */
  readonly headers: Headers;
}

export interface Upload {
  readonly key: string;
  readonly headers: Headers;
  readonly parts: Map<number, StoredObject>;
}

export interface Bucket {
  readonly name: string;
  readonly objects: Map<string, StoredObject>;
  /** By their ids. */
  readonly uploads: Map<string, Upload>;
}

/** A request for a bucket, or for one of its keys, with its whole body. */
export interface StoreRequest {
  readonly bucket: Bucket;
  readonly key: string;
  readonly query: URLSearchParams;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Buffer;
}

export interface Reply {
  readonly status?: number;
  readonly headers?: Headers;
  readonly body?: string | Buffer;
}

/** One of S3's errors. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const md5 = (bytes: Buffer): Buffer => createHash('md5').update(bytes).digest();

export const emptyBucket = (name: string): Bucket => ({ name, objects: new Map(), uploads: new Map() });

export function objectOf(bytes: Buffer, headers: Headers, etag = md5(bytes).toString('hex')): StoredObject {
  const wholeSeconds = Math.floor(Date.now() / 1000) * 1000;
  return { bytes, etag: `"${etag}"`, lastModified: new Date(wholeSeconds), headers };
}
