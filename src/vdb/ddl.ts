// Reads DDL a statement at a time, and goes on with the next after a fault.
import { dirname, resolve } from 'node:path';
import { Tokens } from '../sql/parse/tokens.js';
import { sameName } from '../sql/schema.js';
import { SqlText } from '../sql/text.js';
import { ROLE_STATEMENTS } from './ddl-roles.js';
import { namedModel, STRUCTURE_STATEMENTS } from './ddl-structure.js';
import { DEFINITIONS } from './definitions.js';
import type { Loading } from './elements.js';
import { readTextFile } from './file.js';
import { faultIn, type Fault } from './findings.js';
import { fillPlaceholders } from './placeholders.js';
import { isOurs, translatorTypeOf } from './translators.js';

/** The schema of a `.ddl` file's definitions, until it sets another. */
export const DEFAULT_SCHEMA = 'views';

const STATEMENT_STARTS = ['ALTER', 'GRANT', 'REVOKE', 'IMPORT', 'USE', 'SET'];

/** Takes the words that one of a table's entries is known by, and gives that entry. */
function takeEntry<Entry>(tokens: Tokens, table: Readonly<Record<string, Entry>>): Entry | undefined {
  return Object.entries(table).find(([words]) => tokens.take(...words.split(' ')))?.[1];
}

/** A procedure's body has semicolons of its own, so a statement ends only where another plainly starts. */
function skipStatement(tokens: Tokens): void {
  const seesCreate = (): boolean => tokens.sees('CREATE') && !['LOCAL', 'TEMPORARY'].includes(tokens.peek(1).key);
  while (tokens.peek().kind !== 'end' && !seesCreate()) {
    if (tokens.next().key === ';' && STATEMENT_STARTS.includes(tokens.peek().key)) return;
  }
}

/** The tables of a source that we lack may have any type and option, so only their names are read. */
function skipForeign(tokens: Tokens, { draft }: Loading, schema: string): boolean {
  const type = translatorTypeOf(draft, schema);
  if (type === undefined || isOurs(type)) return false;
  if (tokens.take('CREATE', 'FOREIGN')) {
    tokens.next();
    const reason = `Its model ${schema} has the translator ${type}, which s3rows does not have.`;
    draft.absent.push({ schema, name: tokens.dottedName().at(-1), reason });
  } else if (!tokens.take('ALTER') || tokens.sees('VIEW')) return false;
  skipStatement(tokens);
  return true;
}

function readDefinition(tokens: Tokens, loading: Loading, schema: string): boolean {
  const { text, at } = tokens;
  const read = takeEntry(tokens, DEFINITIONS);
  if (!read) return false;
  const parts = tokens.dottedName();
  const [name = '', ...rest] = parts.length > 1 && sameName(parts[0] ?? '', schema) ? parts.slice(1) : parts;
  if (rest.length > 0) throw tokens.unsupported(`A name with a dot, other than ${schema}.name,`, at);
  try {
    read(tokens, { schema, name, text, at }, loading.draft);
  } catch (error) {
    // What uses it is then not reported as naming something unknown.
    loading.draft.absent.push({ schema, name, reason: 'Its definition has a fault.' });
    throw error;
  }
  return true;
}

function readStatement(tokens: Tokens, loading: Loading, schema: string, isWholeVdb: boolean): void {
  const read = isWholeVdb ? takeEntry(tokens, { ...STRUCTURE_STATEMENTS, ...ROLE_STATEMENTS }) : undefined;
  if (read) read(tokens, loading);
  else if (skipForeign(tokens, loading, schema)) return;
  else if (tokens.take('SET', 'NAMESPACE')) {
    tokens.string();
    tokens.expect('AS');
    tokens.name();
  } else if (!readDefinition(tokens, loading, schema)) {
    const words = [0, 1, 2].map((ahead) => tokens.peek(ahead).key).filter((word) => /^[A-Z]/.test(word));
    throw words.length > 0 ? tokens.unsupported(`${words.join(' ')} ...`) : tokens.unexpected('CREATE');
  }
  if (tokens.peek().kind !== 'end' && !tokens.sees('CREATE')) tokens.expect(';');
}

/** Reads DDL into the draft. `model` is the schema of DDL that belongs to one model. */
export function readDdl(loading: Loading, written: SqlText, model?: string): void {
  const escape = (value: string): string => value.replaceAll("'", "''");
  const sql = fillPlaceholders(written.sql, loading, (offset) => faultIn(written, offset), escape);
  const tokens = new Tokens(new SqlText(sql, written.file), loading.limits);
  let schema = model ?? DEFAULT_SCHEMA;
  while (tokens.peek().kind !== 'end') {
    const { at } = tokens;
    const isRead = loading.findings.attempt(() => {
      if (model === undefined && tokens.take('SET', 'SCHEMA')) schema = namedModel(tokens, loading.draft).name;
      else if (!tokens.take(';')) readStatement(tokens, loading, schema, model === undefined);
      return true;
    });
    if (isRead) continue;
    if (tokens.at === at) tokens.next();
    skipStatement(tokens);
  }
}

/** A model's DDL from another file, whose path starts at the VDB file's folder. */
export function readDdlFile(loading: Loading, path: string, model: string, fault: Fault): void {
  const name = resolve(dirname(loading.file), path.replace(/^\//, ''));
  readDdl(loading, new SqlText(readTextFile(name, 'DDL file', fault), { name, line: 1 }), model);
}
