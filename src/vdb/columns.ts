// The lists of columns and of parameters in DDL.
import type { Column } from '../core/types.js';
import { parseValue } from '../sql/parse/expression.js';
import type { Tokens } from '../sql/parse/tokens.js';
import { sameName, type DeclaredColumn } from '../sql/schema.js';
import { checkedOptions } from './ddl-options.js';
import type { Findings } from './findings.js';

const seesConstraint = (tokens: Tokens): boolean =>
  tokens.sees('PRIMARY', 'KEY') ||
  tokens.sees('FOREIGN', 'KEY') ||
  tokens.sees('UNIQUE', '(') ||
  tokens.sees('INDEX', '(') ||
  tokens.sees('ACCESSPATTERN', '(') ||
  tokens.sees('CONSTRAINT');

/** Keys describe the rows. As in Teiid, nothing enforces them. */
function constraint(tokens: Tokens, columns: readonly DeclaredColumn[], findings: Findings): void {
  if (tokens.take('CONSTRAINT')) tokens.name();
  const kind = tokens.expectAny('PRIMARY', 'FOREIGN', 'UNIQUE', 'INDEX', 'ACCESSPATTERN');
  if (kind === 'PRIMARY' || kind === 'FOREIGN') tokens.expect('KEY');
  const { at } = tokens;
  const names = (): string[] => tokens.parenthesized(() => tokens.list(() => tokens.anyName()));
  if (kind === 'INDEX') tokens.parenthesized(() => tokens.list(() => parseValue(tokens)));
  else {
    const unknown = names().find((name) => !columns.some((column) => sameName(column.name, name)));
    if (unknown !== undefined)
      throw tokens.text.error('unknown_name', `The key names ${unknown}, which is not a column.`, at);
  }
  if (kind === 'FOREIGN') {
    tokens.expect('REFERENCES');
    tokens.dottedName();
    if (tokens.sees('(')) names();
  }
  checkedOptions(tokens, findings);
}

function typeOf(tokens: Tokens): Pick<DeclaredColumn, 'type' | 'declared'> {
  if ([',', ')', 'OPTIONS'].includes(tokens.peek().key)) return {};
  return tokens.take('SERIAL') ? { type: 'integer' } : tokens.writtenType();
}

function column(tokens: Tokens, findings: Findings): DeclaredColumn {
  let declared: DeclaredColumn = { name: tokens.anyName(), ...typeOf(tokens) };
  for (;;) {
    if (tokens.take('NOT', 'NULL') || tokens.take('PRIMARY', 'KEY')) declared = { ...declared, notNull: true };
    else if (tokens.take('DEFAULT')) declared = { ...declared, default: parseValue(tokens) };
    else if (!tokens.takeAny('UNIQUE', 'INDEX', 'NULL', 'AUTO_INCREMENT')) break;
  }
  return { ...declared, options: checkedOptions(tokens, findings) };
}

/** `before` reads what may stand before a name. */
export function columnList(tokens: Tokens, findings: Findings, before?: () => void): DeclaredColumn[] {
  const columns: DeclaredColumn[] = [];
  const item = (): void => {
    if (seesConstraint(tokens)) return constraint(tokens, columns, findings);
    before?.();
    const { at } = tokens;
    const next = column(tokens, findings);
    if (columns.some(({ name }) => sameName(name, next.name)))
      throw tokens.text.error('invalid_query', `${next.name} is declared twice.`, at);
    columns.push(next);
  };
  tokens.parenthesized(() => tokens.sees(')') || tokens.list(item));
  return columns;
}

export function typedColumnList(tokens: Tokens, findings: Findings, before?: () => void): (DeclaredColumn & Column)[] {
  const { at } = tokens;
  return columnList(tokens, findings, before).map((declared) => {
    if (!declared.type) throw tokens.text.error('syntax_error', `${declared.name} needs a type.`, at);
    return { ...declared, type: declared.type };
  });
}

export const parameterList = (tokens: Tokens, findings: Findings): (DeclaredColumn & Column)[] =>
  typedColumnList(tokens, findings, () => {
    const isOnlyName = [',', ')'].includes(tokens.peek(2).key);
    const mode = ['OUT', 'INOUT', 'VARIADIC'].find((word) => tokens.sees(word));
    if (mode && !isOnlyName) throw tokens.unsupported(`An ${mode} parameter`);
    tokens.take('IN');
  });
