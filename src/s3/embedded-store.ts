import { existsSync } from 'node:fs';
import { readFile, readdir, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildAppOptions } from 'fauxqs';
import { addS3Behaviour, type MemoryStore } from './embedded-hooks.js';
import type { SourceOptions } from './source-options.js';

interface EmbeddedStore {
  /** The base URL, on a free port of 127.0.0.1. */
  readonly endpoint: string;
  /** The settings with which a connector reaches the bucket. */
  readonly options: SourceOptions;
  close(): Promise<void>;
}

/** fauxqs takes a store as an option but does not export its class. */
async function createMemoryStore(): Promise<MemoryStore> {
  const folders = createRequire(import.meta.url).resolve.paths('fauxqs') ?? [];
  const path = folders.map((folder) => join(folder, 'fauxqs/dist/s3/s3Store.js')).find(existsSync)!;
  const { S3Store } = (await import(pathToFileURL(path).href)) as { S3Store: new () => MemoryStore };
  return new S3Store();
}

async function load(store: MemoryStore, bucket: string, folder: string): Promise<void> {
  for (const name of await readdir(folder, { recursive: true })) {
    const path = join(folder, name);
    if ((await stat(path)).isFile()) store.putObject(bucket, name.replaceAll(sep, '/'), await readFile(path));
  }
}

/** Starts an S3 in memory, with one bucket that holds the files under `folder`. It checks no signature. */
export async function startEmbeddedStore(settings: {
  readonly bucket: string;
  readonly folder?: string;
}): Promise<EmbeddedStore> {
  const { bucket, folder } = settings;
  const [{ buildApp }, s3Store] = await Promise.all([import('fauxqs'), createMemoryStore()]);
  s3Store.createBucket(bucket);
  if (folder !== undefined) await load(s3Store, bucket, folder);
  const app = buildApp({ logger: false, stores: { s3Store } as BuildAppOptions['stores'] });
  addS3Behaviour(app, s3Store);
  // fauxqs's own starter listens on every address.
  const endpoint = await app.listen({ host: '127.0.0.1', port: 0 });
  const keys = { accesskey: 'EMBEDDEDACCESSKEY', secretkey: 'embedded-secret-key' };
  return { endpoint, options: { endpoint, bucket, region: 'us-east-1', ...keys }, close: () => app.close() };
}
