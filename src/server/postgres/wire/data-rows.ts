// Rows as DataRow messages.
import type { Batch, Value } from '../../../core/types.js';
import { typeWithOid, type Field } from '../types.js';
import { binaryOf } from '../values/binary.js';
import { textOf } from '../values/text.js';
import { HEAD_LENGTH, isBinaryAt, type Formats } from './backend.js';
import { Fields } from './frontend.js';

export const DATA_ROW = 'D'.charCodeAt(0);

/** The message's head, and its count of columns. */
export const ROW_HEAD_LENGTH = HEAD_LENGTH + 2;

export type Cell = string | Uint8Array | null;

/** Lays rows of cells out in one buffer. */
export function dataRows(rows: readonly (readonly Cell[])[]): Buffer {
  let size = 0;
  for (const row of rows) {
    size += ROW_HEAD_LENGTH + row.length * 4;
    for (const cell of row) size += cell === null ? 0 : Buffer.byteLength(cell);
  }
  const bytes = Buffer.allocUnsafe(size);
  let at = 0;
  for (const row of rows) {
    const start = at;
    at += ROW_HEAD_LENGTH;
    for (const cell of row) {
      if (cell instanceof Uint8Array) bytes.set(cell, at + 4);
      const length = typeof cell === 'string' ? bytes.write(cell, at + 4) : (cell?.length ?? -1);
      at = bytes.writeInt32BE(length, at) + Math.max(length, 0);
    }
    bytes[start] = DATA_ROW;
    bytes.writeUInt32BE(at - start - 1, start + 1);
    bytes.writeUInt16BE(row.length, start + HEAD_LENGTH);
  }
  return bytes;
}

/** The cells of each row in a buffer of whole messages. */
export function cellsOf(bytes: Buffer): (Buffer | null)[][] {
  const rows = [];
  const fields = new Fields(bytes);
  for (let at = 0; at < bytes.length; at += 1 + bytes.readUInt32BE(at + 1)) {
    fields.bytes(HEAD_LENGTH);
    rows.push(fields.list(() => fields.value()));
  }
  return rows;
}

export function encodedRows(batch: Batch, fields: readonly Field[], formats: Formats): Buffer {
  const writers = fields.map(({ oid }, index) => {
    const type = typeWithOid(oid);
    const write = isBinaryAt(formats, index) ? binaryOf : textOf;
    return (value: Value = null): Cell => (value === null ? null : write(value, type));
  });
  return dataRows(batch.map((row) => writers.map((write, index) => write(row[index]))));
}
