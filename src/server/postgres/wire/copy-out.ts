// The formats of COPY TO STDOUT, made from DataRow messages.
import type { Field } from '../types.js';
import { copyData, HEAD_LENGTH } from './backend.js';
import { dataRows, ROW_HEAD_LENGTH } from './data-rows.js';

export interface CopyFormat {
  readonly format: 'text' | 'csv' | 'binary';
  readonly header: boolean;
  /** One character of ASCII. */
  readonly delimiter: string;
  readonly nullText: string;
}

export interface CopyWriter {
  readonly head: readonly Buffer[];
  /** A CopyData message for each DataRow. It may change the bytes that it is given. */
  rows(bytes: Buffer): Buffer;
  tail(): Buffer[];
}

const COPY_DATA = 0x64;
const NEWLINE = 0x0a;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** The signature, then no flags and no extension. */
const BINARY_HEAD = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const BINARY_TAIL = Buffer.of(0xff, 0xff);

/** As a whole line, it ends the data. */
const END_MARK = Buffer.from('\\.');

/** A row is as in a DataRow. Clients expect the signature in the first row's message, as PostgreSQL sends it. */
function binaryWriter(): CopyWriter {
  const pending = [BINARY_HEAD];
  return {
    head: [],
    rows(bytes) {
      for (let at = 0; at < bytes.length; at += 1 + bytes.readUInt32BE(at + 1)) bytes[at] = COPY_DATA;
      if (pending.length === 0) return bytes;
      const firstEnd = 1 + bytes.readUInt32BE(1);
      const first = Buffer.concat([...pending.splice(0), bytes.subarray(HEAD_LENGTH, firstEnd)]);
      return Buffer.concat([copyData(first), bytes.subarray(firstEnd)]);
    },
    tail: () => [copyData(Buffer.concat([...pending, BINARY_TAIL]))],
  };
}

/** Writes the bytes from `from` to `end` at `to`, and gives where they end. */
type CellWriter = (row: Buffer, from: number, end: number, out: Buffer, to: number) => number;

/** For each byte of `special`, the one at its place in `letters`; for any other, 0. */
function tableOf(special: string, letters = special): Uint8Array {
  const table = new Uint8Array(256);
  for (let at = 0; at < special.length; at++) table[special.charCodeAt(at)] = letters.charCodeAt(at);
  return table;
}

function textCell({ delimiter }: CopyFormat): CellWriter {
  const escapes = tableOf(`${delimiter}\\\b\f\n\r\t\v`, `${delimiter}\\bfnrtv`);
  return (row, from, end, out, to) => {
    for (; from < end; from++) {
      const byte = row[from] as number;
      const escape = escapes[byte];
      if (escape) out[to++] = BACKSLASH;
      out[to++] = escape || byte;
    }
    return to;
  };
}

function csvCell({ delimiter, nullText }: CopyFormat): CellWriter {
  const special = tableOf(`${delimiter}"\n\r`);
  const nullBytes = Buffer.from(nullText);
  const spells = (word: Buffer, row: Buffer, from: number, end: number): boolean =>
    end - from === word.length && word.every((byte, at) => row[from + at] === byte);
  return (row, from, end, out, to) => {
    let at = from;
    for (; at < end && !special[row[at] as number]; at++) out[to + at - from] = row[at] as number;
    if (at === end && !spells(nullBytes, row, from, end) && !spells(END_MARK, row, from, end)) return to + end - from;
    out[to++] = QUOTE;
    for (; from < end; from++) {
      if (row[from] === QUOTE) out[to++] = QUOTE;
      out[to++] = row[from] as number;
    }
    out[to++] = QUOTE;
    return to;
  };
}

function lineWriter(format: CopyFormat, columns: number): CopyWriter['rows'] {
  const write = format.format === 'csv' ? csvCell(format) : textCell(format);
  const delimiter = format.delimiter.charCodeAt(0);
  const nullBytes = Buffer.from(format.nullText);

  function line(rows: Buffer, rowStart: number, out: Buffer, start: number): number {
    let from = rowStart + ROW_HEAD_LENGTH;
    let to = start + HEAD_LENGTH;
    for (let column = 0; column < columns; column++) {
      if (column > 0) out[to++] = delimiter;
      const length = rows.readInt32BE(from);
      from += 4;
      if (length >= 0) to = write(rows, from, (from += length), out, to);
      else for (const byte of nullBytes) out[to++] = byte;
    }
    out[to++] = NEWLINE;
    out[start] = COPY_DATA;
    out.writeUInt32BE(to - start - 1, start + 1);
    return to;
  }

  return (rows) => {
    // A byte becomes at most two, and the four of a null become its text.
    const out = Buffer.allocUnsafe(rows.length * Math.max(2, Math.ceil((nullBytes.length + 1) / 4)));
    let end = 0;
    for (let at = 0; at < rows.length; at += 1 + rows.readUInt32BE(at + 1)) end = line(rows, at, out, end);
    return out.subarray(0, end);
  };
}

export function copyWriter(format: CopyFormat, fields: readonly Field[]): CopyWriter {
  if (format.format === 'binary') return binaryWriter();
  const rows = lineWriter(format, fields.length);
  return { head: format.header ? [rows(dataRows([fields.map(({ name }) => name)]))] : [], rows, tail: () => [] };
}
