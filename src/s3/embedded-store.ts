import { once } from 'node:events';
import { readFile, readdir, stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, sep } from 'node:path';
import { emptyBucket, objectOf, type Bucket } from './embedded/buckets.js';
import { respond } from './embedded/requests.js';
import type { SourceOptions } from './source-options.js';

interface EmbeddedStore {
  /** The base URL, on a free port of 127.0.0.1. */
  readonly endpoint: string;
  /** The settings with which a connector reaches the bucket. */
  readonly options: SourceOptions;
  close(): Promise<void>;
}

/** Longer than a client keeps an idle socket, so that the client is the one to close it. */
const KEEP_ALIVE_MILLISECONDS = 120_000;

async function load({ objects }: Bucket, folder: string): Promise<void> {
  const headers = { 'content-type': 'application/octet-stream' };
  for (const name of await readdir(folder, { recursive: true })) {
    const path = join(folder, name);
    if ((await stat(path)).isFile()) objects.set(name.replaceAll(sep, '/'), objectOf(await readFile(path), headers));
  }
}

/** Starts an S3 in memory, with one bucket that holds the files under `folder`. It checks no signature. */
export async function startEmbeddedStore(settings: {
  readonly bucket: string;
  readonly folder?: string;
}): Promise<EmbeddedStore> {
  const { bucket, folder } = settings;
  const first = emptyBucket(bucket);
  if (folder !== undefined) await load(first, folder);
  const buckets = new Map([[bucket, first]]);
  const server = createServer((message, response) => void respond(buckets, message, response));
  server.keepAliveTimeout = KEEP_ALIVE_MILLISECONDS;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const keys = { accesskey: 'EMBEDDEDACCESSKEY', secretkey: 'embedded-secret-key' };
  async function close(): Promise<void> {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  }
  return { endpoint, options: { endpoint, bucket, region: 'us-east-1', ...keys }, close };
}
