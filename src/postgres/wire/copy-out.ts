// The formats of COPY TO STDOUT, made from DataRow messages.
import type { Field } from '../types.js';
import { copyData, HEAD_LENGTH } from './backend.js';
import { cellsOf } from './data-rows.js';

export interface CopyFormat {
  readonly format: 'text' | 'csv' | 'binary';
  readonly header: boolean;
  readonly delimiter: string;
  readonly nullText: string;
}

export interface CopyWriter {
  readonly head: readonly Buffer[];
  /** A CopyData message for each DataRow. */
  rows(bytes: Buffer): Buffer;
  tail(): Buffer[];
}

/** The signature, then no flags and no extension. */
const BINARY_HEAD = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const BINARY_TAIL = Buffer.of(0xff, 0xff);

const ESCAPES: Readonly<Record<string, string>> = { '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't', '\v': 'v' };

/** Clients expect the signature in the message of the first row, as PostgreSQL sends it. */
function binaryWriter(): CopyWriter {
  const pending = [BINARY_HEAD];
  return {
    head: [],
    rows(bytes) {
      const messages = [];
      for (let at = 0, end; at < bytes.length; at = end) {
        end = at + 1 + bytes.readUInt32BE(at + 1);
        messages.push(copyData(Buffer.concat([...pending.splice(0), bytes.subarray(at + HEAD_LENGTH, end)])));
      }
      return Buffer.concat(messages);
    },
    tail: () => [copyData(Buffer.concat([...pending, BINARY_TAIL]))],
  };
}

function cellWriter({ format, delimiter, nullText }: CopyFormat): (text: string) => string {
  const separator = `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
  if (format === 'text') {
    const special = new RegExp(`[\\\\\b\f\n\r\t\v${separator}]`, 'g');
    return (text) => text.replace(special, (found) => `\\${ESCAPES[found] ?? found}`);
  }
  const special = new RegExp(`["\n\r${separator}]|^\\\\\\.$`);
  return (text) => (text === nullText || special.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
}

export function copyWriter(format: CopyFormat, fields: readonly Field[]): CopyWriter {
  if (format.format === 'binary') return binaryWriter();
  const write = cellWriter(format);
  const line = (cells: readonly (Buffer | string | null)[]): Buffer => {
    const texts = cells.map((cell) => (cell === null ? format.nullText : write(cell.toString())));
    return copyData(Buffer.from(`${texts.join(format.delimiter)}\n`));
  };
  return {
    head: format.header ? [line(fields.map(({ name }) => name))] : [],
    rows: (bytes) => Buffer.concat(cellsOf(bytes).map(line)),
    tail: () => [],
  };
}
