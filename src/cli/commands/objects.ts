import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { cursorOf, type Cursor } from '../../core/cursor.js';
import { S3RowsError } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import type { Column, Value } from '../../core/types.js';
import { listObjects, withRow } from '../../server/objects.js';
import { toStandardOutput } from '../destination.js';
import type { Flags } from '../flags.js';
import { objectNamed } from '../input.js';
import { showResult, timestampOfIso } from '../results.js';
import { withSession, type Session } from '../session.js';
import { UsageError } from '../terminal.js';

const LISTING_COLUMNS: readonly Column[] = [
  { name: 'key', type: 'string' },
  { name: 'size', type: 'long' },
  { name: 'lastModified', type: 'timestamp' },
];

/** The first page is fetched before any output, so that a listing that cannot be had prints no header. */
async function openListing({ backend, call }: Session, args: Readonly<Record<string, unknown>>): Promise<Cursor> {
  const first = await listObjects(backend, args, call);
  return {
    ...cursorOf(LISTING_COLUMNS, []),
    async *batches() {
      for (let page = first; ; page = await listObjects(backend, { ...args, nexttoken: page.nexttoken }, call)) {
        const rows: Value[][] = page.folders.map((folder) => [folder, null, null]);
        for (const { key, size, lastModified } of page.objects) {
          rows.push([key, BigInt(size), timestampOfIso(lastModified)]);
        }
        if (rows.length > 0) yield rows;
        if (page.nexttoken === undefined) return;
      }
    },
  };
}

export function list(flags: Flags, path = ''): Promise<void> {
  const { name, bucket } = objectNamed(path);
  const args = { bucket, prefix: name, delimiter: flags.recursive ? undefined : '/' };
  return withSession(flags, (session) => showResult(session, flags, () => openListing(session, args)));
}

export function cat(flags: Flags, ...keys: string[]): Promise<void> {
  return withSession(flags, async (session) => {
    const { backend, progress, call: options } = session;
    for (const key of keys) {
      const args = { ...objectNamed(key), stream: true };
      await withRow(backend, { procedure: 'getFile', args, options }, ({ file, size }) =>
        toStandardOutput(session, progress.follow((file as Lob).stream(options.signal), key, Number(size))),
      );
    }
  });
}

async function sizeOfFile(file: string): Promise<number> {
  const found = await stat(file).catch(() => undefined);
  if (found && !found.isDirectory()) return found.size;
  throw new S3RowsError('not_found', `There is no local file ${file}. The usage is: s3rows put FILE [KEY].`);
}

async function* contentsOf(file: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  yield* addAbortSignal(signal, file === '-' ? process.stdin : createReadStream(file, { highWaterMark: 1 << 20 }));
}

export async function put(flags: Flags, file: string, key = ''): Promise<void> {
  const { name: given, bucket } = objectNamed(key);
  const isFolder = given === '' || given.endsWith('/');
  if (file === '-' && isFolder) throw new UsageError('Standard input has no name. Give the whole key after the -.');
  const name = isFolder ? given + basename(file) : given;
  const size = file === '-' ? undefined : await sizeOfFile(file);
  await withSession(flags, ({ backend, progress, call: options }) => {
    const contents = progress.follow(contentsOf(file, options.signal), name, size);
    const { contentType: contenttype, ifMatch: ifmatch, overwrite } = flags;
    const args = { name, bucket, contents, contenttype, ifmatch, overwrite };
    return withRow(backend, { procedure: 'saveFile', args, options }, () => {});
  });
}

export function remove(flags: Flags, ...keys: string[]): Promise<void> {
  return withSession(flags, async ({ backend, call: options }) => {
    for (const key of keys)
      await withRow(backend, { procedure: 'deleteFile', args: objectNamed(key), options }, () => {});
  });
}
