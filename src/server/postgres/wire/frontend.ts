// The messages that a client sends. pg-protocol reads only a server's, and trusts their lengths.
import { isUtf8 } from 'node:buffer';
import { brokenMessage, PgError } from '../errors.js';
import type { Formats } from './backend.js';

/** The fields of one message, in order. */
export class Fields {
  #at = 0;

  constructor(private readonly body: Buffer) {}

  bytes(length: number): Buffer {
    if (length < 0 || this.#at + length > this.body.length) throw brokenMessage('A message ends within a field.');
    return this.body.subarray(this.#at, (this.#at += length));
  }

  uint16(): number {
    return this.bytes(2).readUInt16BE();
  }

  int32(): number {
    return this.bytes(4).readInt32BE();
  }

  text(): string {
    const bytes = this.bytes(this.body.indexOf(0, this.#at) - this.#at);
    this.#at++;
    if (!isUtf8(bytes))
      throw new PgError('22021', 'invalid_encoding', 'The text is not UTF-8. Set the client to UTF8.');
    return bytes.toString();
  }

  /** Bytes after their length, which is -1 for null. */
  value(): Buffer | null {
    const length = this.int32();
    return length === -1 ? null : this.bytes(length);
  }

  /** Items after their count. */
  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.uint16() }, read);
  }

  end(): void {
    if (this.#at !== this.body.length) throw brokenMessage('A message goes on after its last field.');
  }
}

export interface Parse {
  readonly kind: 'parse';
  readonly name: string;
  readonly text: string;
  readonly oids: readonly number[];
}

export interface Bind {
  readonly kind: 'bind';
  readonly portal: string;
  readonly statement: string;
  readonly valueFormats: Formats;
  readonly values: readonly (Buffer | null)[];
  readonly formats: Formats;
}

export interface Target {
  readonly of: 'statement' | 'portal';
  readonly name: string;
}

export type Request =
  | Parse
  | Bind
  | { readonly kind: 'query'; readonly text: string }
  | ({ readonly kind: 'describe' | 'close' } & Target)
  | { readonly kind: 'execute'; readonly portal: string; readonly mostRows: number }
  | { readonly kind: 'sync' | 'flush' | 'terminate' | 'functionCall' | 'copyIn' };

function formatsOf(fields: Fields): Formats {
  return fields.list(() => {
    const code = fields.uint16();
    if (code > 1) throw brokenMessage(`There is no format ${code}.`);
    return code === 1;
  });
}

function targetOf(fields: Fields): Target {
  const letter = fields.bytes(1).toString('latin1');
  if (letter !== 'S' && letter !== 'P') throw brokenMessage('A message names neither a statement nor a portal.');
  return { of: letter === 'S' ? 'statement' : 'portal', name: fields.text() };
}

const READERS: Readonly<Record<string, (fields: Fields) => Request>> = {
  Q: (fields) => ({ kind: 'query', text: fields.text() }),
  P: (fields) => ({
    kind: 'parse',
    name: fields.text(),
    text: fields.text(),
    oids: fields.list(() => fields.int32() >>> 0),
  }),
  B: (fields) => ({
    kind: 'bind',
    portal: fields.text(),
    statement: fields.text(),
    valueFormats: formatsOf(fields),
    values: fields.list(() => fields.value()),
    formats: formatsOf(fields),
  }),
  D: (fields) => ({ kind: 'describe', ...targetOf(fields) }),
  C: (fields) => ({ kind: 'close', ...targetOf(fields) }),
  E: (fields) => ({ kind: 'execute', portal: fields.text(), mostRows: fields.int32() }),
  S: () => ({ kind: 'sync' }),
  H: () => ({ kind: 'flush' }),
  X: () => ({ kind: 'terminate' }),
};

export function requestOf(type: string, body: Buffer): Request {
  if (type === 'F') return { kind: 'functionCall' };
  if ('dcf'.includes(type)) return { kind: 'copyIn' };
  const read = READERS[type];
  if (!read) throw brokenMessage(`There is no message of type ${type.charCodeAt(0)}.`);
  const fields = new Fields(body);
  const request = read(fields);
  fields.end();
  return request;
}
