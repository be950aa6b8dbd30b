// What a statement asks of the session. All that is none of PostgreSQL's own commands is a query.
import { keyOf } from '../scanner.js';
import type { CopyFormat } from '../wire/copy-out.js';
import { copyFormatOf } from './copy-options.js';
import { prepare } from './prepare-command.js';
import { Words } from './words.js';

/** A query, and where it starts in its command. */
export interface Inner {
  readonly sql: string;
  readonly start: number;
}

export type Command =
  | { readonly kind: 'empty' }
  | { readonly kind: 'query'; readonly query: Inner }
  | { readonly kind: 'copyOut'; readonly query: Inner; readonly format: CopyFormat }
  | {
      readonly kind: 'declare';
      readonly query: Inner;
      readonly name: string;
      readonly isHeld: boolean;
      readonly isBinary: boolean;
    }
  | { readonly kind: 'prepare'; readonly name: string; readonly oids: readonly number[]; readonly inner: Inner }
  | { readonly kind: 'fetch' | 'move'; readonly name: string; readonly count: number }
  /** Without a name it is all of them. */
  | { readonly kind: 'close' | 'deallocate' | 'reset' | 'show'; readonly name?: string }
  | { readonly kind: 'set'; readonly values: Assignments; readonly isLocal: boolean }
  | { readonly kind: 'begin'; readonly values: Assignments }
  | { readonly kind: 'commit' | 'rollback' | 'rollbackTo' | 'discard' }
  /** There is nothing here that it could change. */
  | { readonly kind: 'accepted'; readonly tag: string };

/** Settings with their new values; undefined is the default. */
export type Assignments = readonly (readonly [name: string, value: string | undefined])[];

const ISOLATION_LEVELS = ['serializable', 'repeatable read', 'read committed', 'read uncommitted'];

/** Settings that SQL names by a phrase. */
const PHRASES: Readonly<Record<string, string>> = {
  'time zone': 'timezone',
  'transaction isolation level': 'transaction_isolation',
  'session authorization': 'session_authorization',
  names: 'client_encoding',
  schema: 'search_path',
};

function settingName(words: Words): string {
  const phrase = words.take(...Object.keys(PHRASES));
  const parts = [PHRASES[phrase ?? ''] ?? words.name()];
  while (words.take('.')) parts.push(words.name());
  return parts.join('.');
}

function transactionModes(words: Words, prefix = ''): Assignments {
  const values: [string, string][] = [];
  while (words.peek()) {
    const mode = words.expect('isolation level', 'read only', 'read write', 'deferrable', 'not deferrable', ',');
    if (mode === 'isolation level') values.push([`${prefix}transaction_isolation`, words.expect(...ISOLATION_LEVELS)]);
    if (mode.startsWith('read')) values.push([`${prefix}transaction_read_only`, mode === 'read only' ? 'on' : 'off']);
  }
  return values;
}

function set(words: Words): Command {
  if (words.take('session characteristics as transaction'))
    return { kind: 'set', values: transactionModes(words, 'default_'), isLocal: false };
  if (words.take('transaction')) return { kind: 'set', values: transactionModes(words), isLocal: true };
  const isLocal = keyOf(words.peek(1)) !== 'authorization' && words.take('session', 'local') === 'local';
  const name = settingName(words);
  words.take('to', '=');
  if (words.take('default', 'local')) return { kind: 'set', values: [[name, undefined]], isLocal };
  const parts = [words.value()];
  while (words.take(',')) parts.push(words.value());
  return { kind: 'set', values: [[name, parts.join(', ')]], isLocal };
}

function begin(words: Words): Command {
  words.take('work', 'transaction');
  return { kind: 'begin', values: transactionModes(words) };
}

function ending(words: Words, kind: 'commit' | 'rollback'): Command {
  words.take('work', 'transaction');
  if (kind === 'commit' || !words.take('to savepoint', 'to')) return { kind };
  words.name();
  return { kind: 'rollbackTo' };
}

function savepoint(words: Words, tag: string): Command {
  if (words.peek(1)) words.take('savepoint');
  words.name();
  return { kind: 'accepted', tag };
}

function declare(words: Words): Command {
  const name = words.name();
  const isBinary = words.take('binary') !== undefined;
  while (words.take('insensitive', 'asensitive', 'no scroll', 'scroll'));
  words.expect('cursor');
  const isHeld = words.take('with hold', 'without hold') === 'with hold';
  words.expect('for');
  const { at } = words;
  return { kind: 'declare', name, isHeld, isBinary, query: { sql: words.sql.slice(at), start: at } };
}

function fetch(words: Words, kind: 'fetch' | 'move'): Command {
  if (words.peek(1) && words.take('prior', 'first', 'last', 'absolute', 'relative', 'backward', '-'))
    throw words.unsupported('A cursor moves only forward.');
  if (words.peek(1)) words.take('forward', 'next');
  let count = words.take('all') ? Infinity : 1;
  if (words.peek()?.kind === 'number') count = Math.floor(Number(words.value()));
  if (count === 0 && kind === 'fetch') throw words.unsupported('A cursor cannot give a row again.');
  words.take('from', 'in');
  return { kind, name: words.name(), count };
}

/** What is between the parenthesis that has been taken and the one that closes it. */
function enclosed(words: Words): Inner | undefined {
  const start = words.at;
  for (let depth = 1; words.peek();) {
    const { text, at } = words.next(')');
    if (text === '(') depth++;
    if (text === ')' && --depth === 0) return { sql: words.sql.slice(start, at), start };
  }
  return undefined;
}

function wholeTable(words: Words): Inner | undefined {
  const start = words.at;
  while (words.peek() && !['to', '('].includes(keyOf(words.peek()))) words.next('TO');
  const table = words.sql.slice(start, words.at);
  const columns = words.take('(') ? enclosed(words)?.sql : '*';
  const head = `SELECT ${columns} FROM `;
  return { sql: head + table, start: start - head.length };
}

/** A COPY to a key is the engine's. */
function copy(words: Words): Command | undefined {
  if (!/stdout/i.test(words.sql)) return undefined;
  const query = words.take('(') ? enclosed(words) : wholeTable(words);
  return query && words.take('to stdout') ? { kind: 'copyOut', query, format: copyFormatOf(words) } : undefined;
}

function show(words: Words): Command | undefined {
  if (words.take('tables')) return undefined;
  return { kind: 'show', name: words.take('all') ? undefined : settingName(words) };
}

const nameOrAll = (words: Words): string | undefined => (words.take('all', '*') ? undefined : words.name());

/** Each reads what follows its first word. */
const READERS: ReadonlyMap<string, (words: Words) => Command | undefined> = new Map(
  Object.entries({
    set,
    show,
    begin,
    declare,
    prepare,
    copy,
    start: begin,
    commit: (words) => ending(words, 'commit'),
    end: (words) => ending(words, 'commit'),
    rollback: (words) => ending(words, 'rollback'),
    abort: (words) => ending(words, 'rollback'),
    savepoint: (words) => savepoint(words, 'SAVEPOINT'),
    release: (words) => savepoint(words, 'RELEASE'),
    fetch: (words) => fetch(words, 'fetch'),
    move: (words) => fetch(words, 'move'),
    close: (words) => ({ kind: 'close', name: nameOrAll(words) }),
    reset: (words) => ({ kind: 'reset', name: words.take('all') ? undefined : settingName(words) }),
    deallocate(words) {
      words.take('prepare');
      return { kind: 'deallocate', name: nameOrAll(words) };
    },
    discard(words) {
      const what = words.expect('all', 'plans', 'sequences', 'temporary', 'temp');
      return what === 'all' ? { kind: 'discard' } : { kind: 'accepted', tag: `DISCARD ${what.toUpperCase()}` };
    },
    unlisten(words) {
      nameOrAll(words);
      return { kind: 'accepted', tag: 'UNLISTEN' };
    },
  } satisfies Record<string, (words: Words) => Command | undefined>),
);

export function commandOf(sql: string): Command {
  const words = new Words(sql);
  if (!words.peek()) return { kind: 'empty' };
  const command = READERS.get(keyOf(words.next('a statement')))?.(words);
  if (!command) return { kind: 'query', query: { sql, start: 0 } };
  if (command.kind !== 'declare' && command.kind !== 'prepare') words.end();
  return command;
}
