// What has to change in a query of the catalog before DuckDB can parse it.
import type { Value } from '../../../core/types.js';
import { keyOf, tokensOf, valueOf, type Token } from '../scanner.js';
import { findTypeCalled, type PgType } from '../types.js';
import { parseArray, textOf } from '../values/text.js';

const STORED: Readonly<Record<string, string>> = {
  bool: 'BOOLEAN',
  int2: 'SMALLINT',
  int4: 'INTEGER',
  int8: 'BIGINT',
  oid: 'UINTEGER',
  regproc: 'UINTEGER',
  float4: 'FLOAT',
  float8: 'DOUBLE',
  timestamptz: 'TIMESTAMP',
};

/** DuckDB's type for a type's name, which for an array starts with `_`. */
export const storedType = (name: string): string =>
  name.startsWith('_') ? `${storedType(name.slice(1))}[]` : (STORED[name] ?? 'VARCHAR');

/** The types that DuckDB lacks or takes for others. */
const CAST_TYPES = new Map([
  ...['oid', 'xid', 'cid'].map((name) => [name, 'UINTEGER'] as const),
  ...['name', 'aclitem', 'sql_identifier', 'character_data', 'yes_or_no'].map((name) => [name, 'VARCHAR'] as const),
  ['cardinal_number', 'INTEGER'],
  ['int2vector', 'SMALLINT[]'],
  ['oidvector', 'UINTEGER[]'],
  ['jsonb', 'JSON'],
]);

const stringOf = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const listOf = (items: readonly (string | null)[]): string =>
  `[${items.map((item) => (item === null ? 'NULL' : stringOf(item))).join(', ')}]`;

/** A parameter's value. Text stays a literal of no type, which its place converts. */
export function literalOf(value: Value, type: PgType): string {
  const { item, name } = type;
  if (value === null) return storedType(name) === 'VARCHAR' ? 'NULL' : `CAST(NULL AS ${storedType(name)})`;
  if (!item && storedType(name) === 'VARCHAR') return stringOf(textOf(value, type));
  const texts = item && (value as readonly Value[]).map((each) => (each === null ? null : textOf(each, item)));
  return `CAST(${texts ? listOf(texts) : stringOf(textOf(value, type))} AS ${storedType(name)})`;
}

const nameOf = (token: Token | undefined): string =>
  token?.kind === 'word' || token?.kind === 'quoted' ? valueOf(token) : '';

/** Everything is in `pg_catalog`, and has one collation. */
function withoutQualifiers(sql: string): Token[] {
  const isSchema = (token: Token | undefined): boolean => nameOf(token).toLowerCase() === 'pg_catalog';
  return [...tokensOf(sql)]
    .filter(
      (token, at, all) =>
        !(isSchema(token) && all[at + 1]?.text === '.') && !(token.text === '.' && isSchema(all[at - 1])),
    )
    .filter((token, at, all) => keyOf(token) !== 'collate' && keyOf(all[at - 1]) !== 'collate');
}

/** The type that a token is cast to with `::`. */
function castAfter(tokens: readonly Token[], at: number): PgType | undefined {
  const name = tokens[at + 1]?.text === '::' ? nameOf(tokens[at + 2]) : '';
  return findTypeCalled(tokens[at + 3]?.text === '[' ? `${name}[]` : name);
}

/** The types that casts give to the parameters, by their numbers. */
export function castParameters(sql: string): Map<number, PgType> {
  const tokens = withoutQualifiers(sql);
  const casts = tokens.map((token, at) => [token, castAfter(tokens, at)] as const);
  return new Map(
    casts.flatMap(([{ kind, text }, type]) => (kind === 'parameter' && type ? [[Number(text.slice(1)), type]] : [])),
  );
}

function respelt(tokens: readonly Token[], at: number, text: string): string {
  const [before, second] = [keyOf(tokens[at - 1]), keyOf(tokens[at - 2])];
  const isList = (before === '(' && ['any', 'all', 'some'].includes(second)) || keyOf(tokens[at + 3]) === '[';
  const items = isList && text.startsWith("'{") ? parseArray(text.slice(1, -1).replaceAll("''", "'")) : undefined;
  if (items) return listOf(items);
  const isType =
    before === '::' || (before === 'as' && ['[', ')'].includes(keyOf(tokens[at + 1])) && isInCast(tokens, at));
  return (isType && CAST_TYPES.get(nameOf(tokens[at]))) || text;
}

function isInCast(tokens: readonly Token[], from: number): boolean {
  for (let at = from, depth = 0; at > 0; at--) {
    if (tokens[at]?.text === ')') depth++;
    if (tokens[at]?.text === '(' && depth-- === 0) return keyOf(tokens[at - 1]) === 'cast';
  }
  return false;
}

/** `values` are written in place of the parameters, if they are given. */
export function forDuckDB(sql: string, values?: readonly string[]): string {
  const tokens = withoutQualifiers(sql);
  const parts = tokens.map((token, at) => {
    const value = token.kind === 'parameter' ? values?.[Number(token.text.slice(1)) - 1] : undefined;
    const written = token.kind === 'string' ? stringOf(valueOf(token)) : token.text;
    const isJoined = token.kind === 'symbol' && tokens[at - 1]?.kind === 'symbol' && tokens[at - 1]?.end === token.at;
    return (isJoined ? '' : ' ') + respelt(tokens, at, value ?? written);
  });
  return parts.join('');
}
