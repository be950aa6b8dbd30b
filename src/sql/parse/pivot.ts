// PIVOT and UNPIVOT: the standard's clauses after a table, and DuckDB's statements.
import type { From, TableSource, ValueItem } from '../syntax.js';
import { parseExpression, parseValue } from './expression.js';
import { parseTable } from './from.js';
import { oneOrMore, parseValueItem } from './select.js';
import type { Tokens } from './tokens.js';

const items = (tokens: Tokens): ValueItem[] => tokens.looseList(() => parseValueItem(tokens));

function listed(tokens: Tokens): ValueItem[] {
  if (!tokens.take('IN'))
    throw tokens.text.error(
      'unsupported',
      "PIVOT needs the values that are to become columns, as in IN ('a', 'b').",
      tokens.at,
    );
  return tokens.parenthesized(() => items(tokens));
}

const groupBy = (tokens: Tokens): ValueItem['value'][] | undefined =>
  tokens.take('GROUP', 'BY') ? tokens.list(() => parseExpression(tokens)) : undefined;

function onlyName(tokens: Tokens): string {
  const { at } = tokens;
  const [name, other] = oneOrMore(tokens, () => tokens.anyName());
  if (other !== undefined)
    throw tokens.unsupported('Write a UNION ALL of a SELECT for each: UNPIVOT into several columns', at);
  return name!;
}

/** The clause that comes next, over the table before it. */
export function parsePivotClause(tokens: Tokens, source: From): TableSource {
  if (tokens.take('PIVOT')) {
    return tokens.parenthesized(() => {
      const aggregates = items(tokens);
      tokens.expect('FOR');
      const on = parseValue(tokens);
      return { kind: 'pivot', source, aggregates, on, values: listed(tokens), groupBy: groupBy(tokens) };
    });
  }
  tokens.expect('UNPIVOT');
  const keepsNulls = !tokens.take('EXCLUDE', 'NULLS') && tokens.take('INCLUDE', 'NULLS');
  return tokens.parenthesized(() => {
    const valueColumn = onlyName(tokens);
    tokens.expect('FOR');
    const nameColumn = onlyName(tokens);
    tokens.expect('IN');
    return {
      kind: 'unpivot',
      source,
      columns: tokens.parenthesized(() => items(tokens)),
      nameColumn,
      valueColumn,
      keepsNulls,
    };
  });
}

/** `PIVOT table ON column IN (values) USING aggregates GROUP BY keys`, or `UNPIVOT table ON columns INTO NAME n VALUE v`. */
export function parsePivotStatement(tokens: Tokens): TableSource {
  const { at, key } = tokens.next();
  const source = parseTable(tokens);
  tokens.expect('ON');
  if (key === 'PIVOT') {
    const on = parseValue(tokens);
    const values = listed(tokens);
    const count: ValueItem = { kind: 'value', value: { kind: 'call', name: 'COUNT', args: [], star: true, at }, at };
    const aggregates = tokens.take('USING') ? items(tokens) : [count];
    return { kind: 'pivot', source, aggregates, on, values, groupBy: groupBy(tokens) };
  }
  const unpivot = { kind: 'unpivot', source, columns: items(tokens), keepsNulls: false } as const;
  if (!tokens.take('INTO', 'NAME')) return { ...unpivot, nameColumn: 'name', valueColumn: 'value' };
  const nameColumn = onlyName(tokens);
  tokens.expectAny('VALUE', 'VALUES');
  return { ...unpivot, nameColumn, valueColumn: onlyName(tokens) };
}
