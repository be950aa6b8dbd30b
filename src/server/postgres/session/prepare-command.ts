// PREPARE and EXECUTE, by which a client that has only simple queries gives parameters.
import { valueOf } from '../scanner.js';
import { findTypeCalled, typeCalled } from '../types.js';
import type { Parameter } from '../values/parameters.js';
import type { Command } from './commands.js';
import type { Words } from './words.js';

function typeOid(words: Words): number {
  const parts = [words.name()];
  while (words.peek()?.kind === 'word') parts.push(words.name());
  if (words.take('(')) while (!words.take(')')) words.next(')');
  const type = findTypeCalled(parts.join(' ') + (words.take('[ ]') ? '[]' : ''));
  if (!type) throw words.unsupported(`There is no type ${parts.join(' ')} here.`);
  return type.oid;
}

function enclosedList<Item>(words: Words, read: (words: Words) => Item): Item[] {
  const items: Item[] = [];
  if (!words.take('(')) return items;
  do items.push(read(words));
  while (words.expect(',', ')') === ',');
  return items;
}

export function prepare(words: Words): Command {
  const name = words.name();
  const oids = enclosedList(words, typeOid);
  words.expect('as');
  const { at } = words;
  return { kind: 'prepare', name, oids, inner: { sql: words.sql.slice(at), start: at } };
}

function literal(words: Words): Parameter {
  const given = (text: string, type?: string): Parameter => ({
    oid: type ? typeCalled(type).oid : 0,
    isBinary: false,
    bytes: Buffer.from(text),
  });
  const word = words.take('null', 'true', 'false');
  if (word) return word === 'null' ? { ...given(''), bytes: null } : given(word, 'bool');
  const sign = words.take('-') ?? '';
  const kind = words.peek()?.kind;
  if (kind !== 'number' && (kind !== 'string' || sign)) throw words.unexpected('a literal');
  const text = sign + valueOf(words.next('a literal'));
  if (kind === 'string') return given(text);
  return given(text, /^-?\d{1,9}$/.test(text) ? 'int4' : 'numeric');
}

/** The values that follow `EXECUTE name`. A type that PREPARE stated wins over a literal's own. */
export function executeValues(words: Words, oids: readonly number[]): Parameter[] {
  const values = enclosedList(words, literal);
  words.end();
  return values.map((value, index) => ({ ...value, oid: oids[index] || value.oid }));
}
