// CREATE VIEW, FUNCTION, PROCEDURE and FOREIGN TABLE.
import type { Column } from '../core/types.js';
import { parseExpression, parseValue } from '../sql/parse/expression.js';
import { parseQuery } from '../sql/parse/query.js';
import type { Tokens } from '../sql/parse/tokens.js';
import { sameName, type DeclaredColumn, type Defined } from '../sql/schema.js';
import type { Query } from '../sql/syntax.js';
import type { Draft } from './model.js';

type Options = Record<string, string>;

/** Options that describe, or that steer Teiid's planner. None of them changes a result. */
const DESCRIPTIVE = new Set(
  `ANNOTATION UUID NAMEINSOURCE CARDINALITY DETERMINISM CATEGORY UPDATECOUNT CASE_SENSITIVE SEARCHABLE SIGNED CURRENCY FIXED_LENGTH
  MIN_VALUE MAX_VALUE CHAR_OCTET_LENGTH NATIVE_TYPE NULL_VALUE_COUNT DISTINCT_VALUES RADIX`.split(/\s+/),
);

/** Options that are taken only with the value that asks for nothing. */
const IDLE: Readonly<Options> = {
  MATERIALIZED: 'FALSE',
  UPDATABLE: 'FALSE',
  SELECTABLE: 'TRUE',
  'NULL-ON-NULL': 'FALSE',
  VARARGS: 'FALSE',
};

const EXCEL_NAMESPACE = /^(?:\{http:\/\/www\.teiid\.org\/translator\/excel\/2014\}|teiid_excel:)/i;

/** An OPTIONS clause, by names in capitals. `takes` says whether an option is understood. */
export function parseOptions(tokens: Tokens, takes: (name: string, value: string) => boolean): Options {
  if (!tokens.take('OPTIONS')) return {};
  const option = (): [string, string] => {
    const { at } = tokens;
    let written = tokens.anyName();
    while (tokens.sees(':') || tokens.sees('-') || tokens.sees('.')) written += tokens.next().text + tokens.anyName();
    const name = written.replace(EXCEL_NAMESPACE, 'teiid_excel:').toUpperCase();
    const sign = tokens.take('-') ? '-' : '';
    if (!['string', 'number', 'word'].includes(tokens.peek().kind)) throw tokens.unexpected(`the value of ${written}`);
    const value = sign + tokens.next().text;
    if (!takes(name, value)) throw tokens.unsupported(`The option ${written}`, at);
    return [name, value];
  };
  return Object.fromEntries(tokens.parenthesized(() => tokens.list(option)));
}

export const describing = (tokens: Tokens, also: readonly string[] = []): Options =>
  parseOptions(
    tokens,
    (name, value) => DESCRIPTIVE.has(name) || also.includes(name) || IDLE[name] === value.toUpperCase(),
  );

const seesConstraint = (tokens: Tokens): boolean =>
  tokens.sees('PRIMARY', 'KEY') ||
  tokens.sees('FOREIGN', 'KEY') ||
  tokens.sees('UNIQUE', '(') ||
  tokens.sees('INDEX', '(') ||
  tokens.sees('ACCESSPATTERN', '(') ||
  tokens.sees('CONSTRAINT');

/** Keys describe the rows. As in Teiid, nothing enforces them. */
function constraint(tokens: Tokens, columns: readonly DeclaredColumn[]): void {
  if (tokens.take('CONSTRAINT')) tokens.name();
  if (tokens.sees('ACCESSPATTERN')) throw tokens.unsupported('ACCESSPATTERN');
  const kind = tokens.expectAny('PRIMARY', 'FOREIGN', 'UNIQUE', 'INDEX');
  if (kind === 'PRIMARY' || kind === 'FOREIGN') tokens.expect('KEY');
  const { at } = tokens;
  const names = (): string[] => tokens.parenthesized(() => tokens.list(() => tokens.anyName()));
  const unknown = names().find((name) => !columns.some((column) => sameName(column.name, name)));
  if (unknown !== undefined)
    throw tokens.text.error('unknown_name', `The key names ${unknown}, which is not a column.`, at);
  if (kind === 'FOREIGN') {
    tokens.expect('REFERENCES');
    tokens.dottedName();
    if (tokens.sees('(')) names();
  }
  describing(tokens);
}

function column(tokens: Tokens, options: readonly string[]): DeclaredColumn {
  const name = tokens.anyName();
  let declared: DeclaredColumn = {
    name,
    type: [',', ')', 'OPTIONS'].includes(tokens.peek().key) ? undefined : tokens.type(),
  };
  for (;;) {
    if (tokens.take('NOT', 'NULL') || tokens.take('PRIMARY', 'KEY')) declared = { ...declared, notNull: true };
    else if (tokens.take('DEFAULT')) declared = { ...declared, default: parseValue(tokens) };
    else if (!tokens.takeAny('UNIQUE', 'INDEX', 'NULL')) return { ...declared, options: describing(tokens, options) };
  }
}

function columnList(tokens: Tokens, options: readonly string[] = [], before?: () => void): DeclaredColumn[] {
  const columns: DeclaredColumn[] = [];
  const item = (): void => {
    if (seesConstraint(tokens)) return constraint(tokens, columns);
    before?.();
    const { at } = tokens;
    const next = column(tokens, options);
    if (columns.some(({ name }) => sameName(name, next.name)))
      throw tokens.text.error('invalid_query', `${next.name} is declared twice.`, at);
    columns.push(next);
  };
  tokens.parenthesized(() => tokens.sees(')') || tokens.list(item));
  return columns;
}

function typed(tokens: Tokens, read: () => DeclaredColumn[]): (DeclaredColumn & Column)[] {
  const { at } = tokens;
  return read().map((declared) => {
    if (!declared.type) throw tokens.text.error('syntax_error', `${declared.name} needs a type.`, at);
    return { ...declared, type: declared.type };
  });
}

const parameterList = (tokens: Tokens): (DeclaredColumn & Column)[] =>
  typed(tokens, () =>
    columnList(tokens, [], () => {
      const mode = ['OUT', 'INOUT', 'VARIADIC'].find(
        (word) => tokens.sees(word) && ![',', ')'].includes(tokens.peek(2).key),
      );
      if (mode) throw tokens.unsupported(`An ${mode} parameter`);
      tokens.take('IN');
    }),
  );

/** `AS statement` or `AS BEGIN statement; END`. */
function body<Result>(tokens: Tokens, statement: () => Result): Result {
  tokens.expect('AS');
  const block = tokens.take('BEGIN');
  if (block && !tokens.take('NOT', 'ATOMIC')) tokens.take('ATOMIC');
  const procedural = ['DECLARE', 'IF', 'LOOP', 'WHILE', 'RAISE', 'ERROR'].find((word) => tokens.sees(word));
  if (procedural) throw tokens.unsupported(`A body is one statement: ${procedural}`);
  const result = statement();
  if (block) {
    tokens.take(';');
    if (!tokens.take('END')) throw tokens.unsupported('A body of more than one statement');
  }
  return result;
}

function createView(tokens: Tokens, defined: Defined, draft: Draft): void {
  const columns = tokens.sees('(') ? columnList(tokens) : undefined;
  const description = describing(tokens).ANNOTATION;
  tokens.expect('AS');
  draft.views.push({ ...defined, kind: 'view', columns, description, query: parseQuery(tokens) });
}

function createFunction(tokens: Tokens, defined: Defined, draft: Draft): void {
  const parameters = parameterList(tokens);
  tokens.expect('RETURNS');
  const returns = tokens.type();
  const description = describing(tokens).ANNOTATION;
  const value = body(tokens, () => (tokens.expect('RETURN'), parseExpression(tokens)));
  draft.functions.push({ ...defined, parameters, returns, description, body: value });
}

function createProcedure(tokens: Tokens, defined: Defined, draft: Draft): void {
  const parameters = parameterList(tokens);
  const returns = tokens.take('RETURNS');
  const isTable = returns && (tokens.take('TABLE') || tokens.sees('('));
  const columns = isTable ? columnList(tokens) : returns ? [{ name: 'return', type: tokens.type() }] : undefined;
  const description = describing(tokens).ANNOTATION;
  const query = body(tokens, (): Query => {
    const { at } = tokens;
    if (!tokens.take('RETURN')) return parseQuery(tokens);
    return { kind: 'select', distinct: false, items: [{ kind: 'value', value: parseExpression(tokens), at }], at };
  });
  draft.procedures.push({ ...defined, kind: 'virtual', parameters, columns, description, query });
}

function createForeignTable(tokens: Tokens, defined: Defined, draft: Draft): void {
  const columns = typed(tokens, () => columnList(tokens, ['TEIID_EXCEL:CELL_NUMBER']));
  const options = describing(tokens, ['TEIID_EXCEL:FILE', 'TEIID_EXCEL:FIRST_DATA_ROW_NUMBER']);
  draft.foreignTables.push({ ...defined, columns, options, description: options.ANNOTATION });
}

/** By the words after CREATE. Each reads on from the object's name. */
export const DEFINITIONS: Readonly<Record<string, (tokens: Tokens, defined: Defined, draft: Draft) => void>> = {
  VIEW: createView,
  'VIRTUAL VIEW': createView,
  FUNCTION: createFunction,
  'VIRTUAL FUNCTION': createFunction,
  PROCEDURE: createProcedure,
  'VIRTUAL PROCEDURE': createProcedure,
  'FOREIGN TABLE': createForeignTable,
};
