// For the command alone: a quoted path that names local files or standard input.
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { messageOf, S3RowsError } from '../core/errors.js';
import { fileRanges } from '../core/file-ranges.js';
import { Lob } from '../core/lob.js';
import type { LocalFiles } from '../engine/context.js';
import { globMatcher, globPrefix, isGlob } from '../s3/glob.js';

const CHUNK_BYTES = 1024 * 1024;

const folderOf = (pattern: string): string => globPrefix(pattern).replace(/[^/]*$/, '');

/** With a bucket, a path is local only when it says so: a key must never be taken for a file that happens to be there. */
export function isLocalPath(path: string, hasBucket: boolean): boolean {
  if (path === '-' || /^(?:\.{0,2}[/\\]|file:|[A-Za-z]:[/\\])/.test(path)) return true;
  return !hasBucket && !path.startsWith('s3://') && existsSync(isGlob(path) ? folderOf(path) || '.' : path);
}

async function fileLob(file: string, key: string, encoding: string | undefined): Promise<Lob> {
  const { size } = await stat(file);
  return new Lob({
    type: 'clob',
    key,
    size,
    encoding,
    ranges: fileRanges(file, key),
    open: (signal) => createReadStream(file, { signal, highWaterMark: CHUNK_BYTES }),
  });
}

async function matches(pattern: string): Promise<string[]> {
  const folder = folderOf(pattern);
  const recursive = /\/|\*\*/.test(pattern.slice(folder.length));
  const names = (await readdir(folder || '.', { recursive })).map((name) => folder + name.replaceAll(sep, '/'));
  const found: string[] = [];
  for (const name of names.filter(globMatcher(pattern)).sort()) if (!(await stat(name)).isDirectory()) found.push(name);
  return found;
}

async function kindOf(name: string): Promise<LocalFiles['kind']> {
  if (isGlob(name)) return 'glob';
  return (await stat(name)).isDirectory() ? 'folder' : 'object';
}

/** Standard input and pipes are copied to `newFolder()`, since they may have to be read again. */
export async function openLocal(
  path: string,
  encoding: string | undefined,
  newFolder: () => string,
  signal: AbortSignal,
): Promise<LocalFiles> {
  const copied = async (source: NodeJS.ReadableStream, key: string): Promise<Lob> => {
    const copy = join(newFolder(), 'input');
    await pipeline(source, createWriteStream(copy, { mode: 0o600 }), { signal });
    return fileLob(copy, key, encoding);
  };
  if (path === '-') return { kind: 'object', folder: '', lobs: [await copied(process.stdin, 'standard input')] };
  try {
    const name = path.startsWith('file://') ? fileURLToPath(path) : path.replace(/^file:/, '');
    const kind = await kindOf(name);
    const pattern = kind === 'folder' ? name.replace(/\/?$/, '/**') : name;
    const files = kind === 'object' ? [name] : await matches(pattern);
    if (files.length === 0) throw new Error('nothing matches it');
    const lobs = await Promise.all(
      files.map(async (file) =>
        (await stat(file)).isFile() ? fileLob(file, file, encoding) : copied(createReadStream(file), file),
      ),
    );
    return { kind, folder: folderOf(pattern), lobs };
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it does not exist' : messageOf(error);
    throw new S3RowsError(
      'object_not_found',
      `The local path ${path} cannot be read: ${cause}.`,
      { key: path },
      { cause: error },
    );
  }
}
