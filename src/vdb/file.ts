import { readFileSync } from 'node:fs';
import { S3RowsError } from '../core/errors.js';
import type { Fault } from './model.js';

const lastRead = new Map<string, Uint8Array>();
let pinned: ReadonlyMap<string, Uint8Array> = new Map();

/** The configuration files that this process has read, by their paths. */
export const filesRead = (): ReadonlyMap<string, Uint8Array> => new Map(lastRead);

/** Has those contents stand for the files, so that a process which starts later sees them as its service did. */
export function pinFiles(files: ReadonlyMap<string, Uint8Array>): void {
  pinned = files;
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  return declared && !/^utf/i.test(declared) ? declared : 'utf-8';
}

/** A configuration file's text: UTF-8, unless a byte-order mark or an XML declaration says otherwise. */
export function readTextFile(
  path: string,
  what: string,
  fault: Fault = (message) => new S3RowsError('invalid_configuration', message),
): string {
  try {
    const bytes = Buffer.from(pinned.get(path) ?? readFileSync(path));
    lastRead.set(path, bytes);
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause =
      code === 'ENOENT'
        ? 'it does not exist'
        : code === 'ERR_ENCODING_INVALID_ENCODED_DATA'
          ? 'save it as UTF-8'
          : message;
    throw fault(`The ${what} ${path} cannot be read: ${cause}.`);
  }
}
