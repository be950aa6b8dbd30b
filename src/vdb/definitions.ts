// CREATE VIEW, FUNCTION, PROCEDURE and their FOREIGN kin.
import { parseExpression } from '../sql/parse/expression.js';
import { parseQuery } from '../sql/parse/query.js';
import type { Tokens } from '../sql/parse/tokens.js';
import type { DeclaredColumn, Defined } from '../sql/schema.js';
import type { Query } from '../sql/syntax.js';
import { columnList, parameterList, typedColumnList } from './columns.js';
import { checkedOptions, parseOptions } from './ddl-options.js';
import { faultIn, type Findings } from './findings.js';
import type { Draft } from './model.js';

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

function createView(tokens: Tokens, defined: Defined, { views, findings }: Draft): void {
  const columns = tokens.sees('(') ? columnList(tokens, findings) : undefined;
  const description = checkedOptions(tokens, findings).ANNOTATION;
  tokens.expect('AS');
  views.push({ ...defined, kind: 'view', columns, description, query: parseQuery(tokens) });
}

/** A function with no body is Java's, or its source's. A built-in or user-defined one of its name stands in for it. */
function declareFunction({ schema, name, text, at }: Defined, { absent, findings }: Draft): void {
  const reason = `The function ${name} has no body in SQL. It runs only as a user-defined function of that name.`;
  absent.push({ schema, name, reason });
  findings.warn('not_supported', faultIn(text, at)(reason));
}

function createFunction(tokens: Tokens, defined: Defined, draft: Draft): void {
  const parameters = parameterList(tokens, draft.findings);
  tokens.expect('RETURNS');
  const returns = tokens.type();
  const hasBody = tokens.sees('AS') || (tokens.sees('OPTIONS') && tokens.peekPastGroup(1).key === 'AS');
  if (!hasBody) {
    parseOptions(tokens);
    return declareFunction(defined, draft);
  }
  const description = checkedOptions(tokens, draft.findings).ANNOTATION;
  const value = body(tokens, () => {
    tokens.expect('RETURN');
    return parseExpression(tokens);
  });
  draft.functions.push({ ...defined, parameters, returns, description, body: value });
}

function resultColumns(tokens: Tokens, findings: Findings): DeclaredColumn[] | undefined {
  if (!tokens.take('RETURNS')) return undefined;
  checkedOptions(tokens, findings);
  const isTable = tokens.take('TABLE') || tokens.sees('(');
  return isTable ? columnList(tokens, findings) : [{ name: 'return', type: tokens.type() }];
}

function createProcedure(tokens: Tokens, defined: Defined, { procedures, findings }: Draft): void {
  const parameters = parameterList(tokens, findings);
  const columns = resultColumns(tokens, findings);
  const description = checkedOptions(tokens, findings).ANNOTATION;
  const query = body(tokens, (): Query => {
    const { at } = tokens;
    if (!tokens.take('RETURN')) return parseQuery(tokens);
    return { kind: 'select', distinct: false, items: [{ kind: 'value', value: parseExpression(tokens), at }], at };
  });
  procedures.push({ ...defined, kind: 'virtual', parameters, columns, description, query });
}

function createForeignProcedure(tokens: Tokens, defined: Defined, { foreignProcedures, findings }: Draft): void {
  const parameters = parameterList(tokens, findings);
  const columns = resultColumns(tokens, findings);
  checkedOptions(tokens, findings);
  foreignProcedures.push({ ...defined, parameters, columns });
}

function createForeignTable(tokens: Tokens, defined: Defined, { foreignTables, findings }: Draft): void {
  const columns = typedColumnList(tokens, findings);
  const options = checkedOptions(tokens, findings);
  foreignTables.push({ ...defined, columns, options, description: options.ANNOTATION });
}

/** By their first words. Each reads on from the object's name. */
export const DEFINITIONS: Readonly<Record<string, (tokens: Tokens, defined: Defined, draft: Draft) => void>> = {
  'CREATE VIEW': createView,
  'CREATE VIRTUAL VIEW': createView,
  'CREATE FUNCTION': createFunction,
  'CREATE VIRTUAL FUNCTION': createFunction,
  'CREATE FOREIGN FUNCTION': createFunction,
  'CREATE PROCEDURE': createProcedure,
  'CREATE VIRTUAL PROCEDURE': createProcedure,
  'CREATE FOREIGN PROCEDURE': createForeignProcedure,
  'CREATE FOREIGN TABLE': createForeignTable,
};
