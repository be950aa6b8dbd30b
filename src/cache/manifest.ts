import { createHash } from 'node:crypto';
import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPackageJson } from '../core/package-files.js';

export interface ObjectName {
  readonly endpoint: string;
  readonly bucket: string;
  readonly key: string;
}

/** What a table was made from, and by which reader. */
export interface TableName extends ObjectName {
  readonly etag: string;
  /** The object's version: its ETag, size and time. */
  readonly revision: string;
  /** The reader's options, as JSON. */
  readonly variant: string;
  readonly version: string;
}

/** The file that describes an entry's others. */
export interface Manifest extends TableName {
  readonly files: readonly { readonly name: string; readonly size: number; readonly checksum: string }[];
  readonly meta: unknown;
}

export const MANIFEST_FILE = '.manifest';
const LAYOUT = 2;
const CHUNK_BYTES = 1024 * 1024;

let version: string | undefined;

/** Another release may read the same object otherwise, so its entries are never hits. */
export function currentVersion(): string {
  version ??= `${LAYOUT}/${readPackageJson().version}`;
  return version;
}

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);

export const isDigest = (name: string): boolean => /^[\da-f]{32}$/.test(name);

export const objectId = ({ endpoint, bucket, key }: ObjectName): string =>
  digest(JSON.stringify([endpoint, bucket, key]));

/** An entry's path below the cache's root. No part of a key gets into a file name. */
export const tableId = (name: TableName): string =>
  join(objectId(name), digest(JSON.stringify([name.version, name.etag, name.revision, name.variant])));

/** SHA-1 for its speed: this finds damage, and the folder's permissions keep others out. */
export async function checksumOf(path: string, size: number): Promise<string> {
  const hash = createHash('sha1');
  // A stream costs a small file several times its hashing.
  const chunks = size <= CHUNK_BYTES ? [readFileSync(path)] : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  for await (const chunk of chunks) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

export function manifestText(manifest: Manifest): string {
  const json = JSON.stringify(manifest);
  return `${digest(json)}\n${json}`;
}

/** The manifest of the entry `id` under `root`, unless it is missing, damaged or another entry's. */
export function readManifest(root: string, id: string): Manifest | undefined {
  try {
    const [checksum, json = ''] = readFileSync(join(root, id, MANIFEST_FILE), 'utf8').split('\n');
    const manifest = checksum === digest(json) ? (JSON.parse(json) as Manifest) : undefined;
    return manifest && tableId(manifest) === id ? manifest : undefined;
  } catch {
    return undefined;
  }
}
