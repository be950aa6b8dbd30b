// The messages that a server sends.
import { Writer } from 'pg-protocol/dist/buffer-writer.js';
import type { Report } from '../errors.js';
import { typeWithOid, type Field } from '../types.js';

/** A message starts with its type in one byte and its length, without that byte, in four. */
export const HEAD_LENGTH = 5;

/** A bit for each column, or one for all of them, or none for text throughout. */
export type Formats = readonly boolean[];

export const isBinaryAt = (formats: Formats, index: number): boolean =>
  formats[formats.length === 1 ? 0 : index] ?? false;

export function message(type: string, write?: (writer: Writer) => void): Buffer {
  const writer = new Writer(32);
  write?.(writer);
  return writer.flush(type.charCodeAt(0));
}

/** A zero byte would end the text, and the rest would be read as other fields. */
const withoutZeros = (text: string): string => text.replaceAll('\0', '\ufffd');

export const PARSE_COMPLETE = message('1');
export const BIND_COMPLETE = message('2');
export const CLOSE_COMPLETE = message('3');
export const NO_DATA = message('n');
export const PORTAL_SUSPENDED = message('s');
export const EMPTY_QUERY = message('I');
export const COPY_DONE = message('c');

const AUTHENTICATION_STEPS = { ok: 0, sasl: 10, saslContinue: 11, saslFinal: 12 };

export const authentication = (step: keyof typeof AUTHENTICATION_STEPS, data = ''): Buffer =>
  message('R', (writer) => writer.addInt32(AUTHENTICATION_STEPS[step]).addString(data));

export const negotiateVersion = (minor: number, unknownOptions: readonly string[]): Buffer =>
  message('v', (writer) => {
    writer.addInt32((3 << 16) | minor).addInt32(unknownOptions.length);
    for (const name of unknownOptions) writer.addCString(name);
  });

export const backendKey = (processId: number, secret: number): Buffer =>
  message('K', (writer) => writer.addInt32(processId).addInt32(secret));

export const parameterStatus = (name: string, value: string): Buffer =>
  message('S', (writer) => writer.addCString(name).addCString(withoutZeros(value)));

export const readyForQuery = (isInTransaction: boolean): Buffer =>
  message('Z', (writer) => writer.addString(isInTransaction ? 'T' : 'I'));

export const commandComplete = (tag: string): Buffer => message('C', (writer) => writer.addCString(tag));

export const parameterDescription = (oids: readonly number[]): Buffer =>
  message('t', (writer) => {
    writer.addInt16(oids.length);
    for (const oid of oids) writer.addInt32(oid);
  });

export const rowDescription = (fields: readonly Field[], formats: Formats): Buffer =>
  message('T', (writer) => {
    writer.addInt16(fields.length);
    fields.forEach(({ name, oid }, index) => {
      const [noTable, noColumn, noModifier] = [0, 0, -1];
      writer.addCString(withoutZeros(name)).addInt32(noTable).addInt16(noColumn);
      writer.addInt32(oid).addInt16(typeWithOid(oid).length).addInt32(noModifier);
      writer.addInt16(Number(isBinaryAt(formats, index)));
    });
  });

export const copyOutResponse = (columns: number, isBinary: boolean): Buffer =>
  message('H', (writer) => {
    writer.add(Buffer.of(Number(isBinary))).addInt16(columns);
    for (let index = 0; index < columns; index++) writer.addInt16(Number(isBinary));
  });

export const copyData = (bytes: Buffer): Buffer => message('d', (writer) => writer.add(bytes));

/** An ErrorResponse, or for a warning a NoticeResponse. */
export function report({ severity, state, message: text, position, table, column, routine }: Report): Buffer {
  const fields = { S: severity, V: severity, C: state, M: text, P: position, t: table, c: column, R: routine };
  return message(severity === 'WARNING' ? 'N' : 'E', (writer) => {
    for (const [code, value] of Object.entries(fields))
      if (value !== undefined) writer.addCString(code + withoutZeros(String(value)));
    writer.addCString('');
  });
}
