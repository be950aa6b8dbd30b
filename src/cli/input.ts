// What the command reads from its own machine.
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../core/errors.js';
import type { Flags } from './flags.js';
import { UsageError } from './terminal.js';

/** A file's text, or for `-` that of standard input. It is UTF-8, or UTF-16 with a mark, as PowerShell saves it. */
export async function readText(file: string): Promise<string> {
  try {
    const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file));
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8', { fatal: true }).decode(
      bytes,
    );
  } catch (error) {
    throw new UsageError(`Cannot read ${file === '-' ? 'standard input' : file} as text: ${messageOf(error)}`);
  }
}

/** The statement of the argument, of `--file` or of standard input. */
export async function statementOf({ file }: Flags, argument: string | undefined): Promise<string> {
  if (argument !== undefined && file !== undefined) throw new UsageError('Give the SQL or --file, not both.');
  const isAbsent = argument === undefined && file === undefined && process.stdin.isTTY;
  const sql = isAbsent ? '' : (argument ?? (await readText(file ?? '-')));
  if (sql.trim() === '') throw new UsageError('There is no SQL. Give it in quotes, with --file or on standard input.');
  return sql;
}

/** The procedures' arguments for a key or an `s3://bucket/key` URL. The key is taken as it is written. */
export function objectNamed(text: string): { readonly name: string; readonly bucket?: string } {
  const [, bucket, name = text] = /^s3:\/\/([^/]+)\/?(.*)$/is.exec(text) ?? [];
  return { name, bucket };
}
