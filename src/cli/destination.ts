// Where the command's results go: standard output, a file or an object.
import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { abortError, messageOf, S3RowsError, throwIfAborted } from '../core/errors.js';
import { bytesOf } from '../output/packing.js';
import { withRow } from '../server/objects.js';
import { objectNamed } from './input.js';
import type { Session } from './session.js';
import { Interruption } from './terminal.js';

type Chunks = AsyncIterable<Uint8Array | string>;

function writeFailure(error: unknown, target: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  if (code === 'EPIPE') return new Interruption('SIGPIPE');
  const reason = messageOf(error).replace(/, \w+(?: '.*)?$/, '');
  return new S3RowsError(
    code === 'ENOSPC' ? 'disk_full' : 'invalid_argument',
    `Cannot write ${target} (${reason}).`,
    {},
    { cause: error },
  );
}

/** Writes to standard output, and waits until it is taken. */
export function print(chunk: Uint8Array | string, signal?: AbortSignal): Promise<void> {
  throwIfAborted(signal);
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal!));
    signal?.addEventListener('abort', abort);
    process.stdout.write(chunk, (error) => {
      signal?.removeEventListener('abort', abort);
      if (error) reject(writeFailure(error, 'standard output'));
      else resolve();
    });
  });
}

export async function toStandardOutput({ progress, call }: Session, chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    if (process.stdout.isTTY) progress.clear();
    await print(chunk, call.signal);
  }
}

/** Writes beside the file and renames, so that the file is the old one or the whole new one. */
async function replaceFile(path: string, chunks: Chunks, signal: AbortSignal): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe, such as /dev/null, is written to and never replaced.
  if (existing && !existing.isFile()) return writeFile(path, chunks, { signal });
  const target = existing ? await realpath(path) : path;
  const draft = join(dirname(target), `.s3rows-${randomUUID()}.part`);
  const file = await open(draft, 'wx', existing?.mode);
  try {
    await writeFile(file, chunks, { signal });
    await file.sync();
    await file.close();
    await rename(draft, target);
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}

/** Writes a file or an `s3://bucket/key` object, whole or not at all. */
export async function toOutput(session: Session, output: string, chunks: Chunks, contenttype: string): Promise<void> {
  const { backend, call: options } = session;
  const object = objectNamed(output);
  if (object.bucket !== undefined) {
    const args = { ...object, contenttype, contents: bytesOf(chunks) };
    return withRow(backend, { procedure: 'saveFile', args, options }, () => {});
  }
  await replaceFile(output, chunks, options.signal).catch((error: unknown) => {
    throw writeFailure(error, output);
  });
}
