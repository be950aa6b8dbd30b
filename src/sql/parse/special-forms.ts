// Functions with a syntax of their own. Each becomes a plain call, in the shape that the catalog gives it.
import type { DataType, Value } from '../../core/types.js';
import { escapedName } from '../../functions/documents/xml-text.js';
import type { Call, Expression, Passing } from '../syntax.js';
import { parseCastTo } from './cast.js';
import { parseExpression, parseOrderBy, parseValue } from './expression.js';
import { textLiteral } from './literal.js';
import type { Tokens } from './tokens.js';

type Form = (tokens: Tokens, at: number) => Expression;

const call = (name: string, args: readonly Expression[], at: number): Call => ({ kind: 'call', name, args, at });
const literal = (type: DataType, value: Value, at: number): Expression => ({ kind: 'literal', type, value, at });
const rest = (tokens: Tokens): Expression[] => (tokens.take(',') ? tokens.list(() => parseExpression(tokens)) : []);

/** `name(x AS type)` as a call around the CAST. Without AS it is a user's function of that name. */
function aroundCast(name: string): Form {
  return (tokens, at) => {
    if (tokens.sees(')')) return call(name, [], at);
    const value = parseExpression(tokens);
    return tokens.take('AS')
      ? call(`SYS.${name}`, [parseCastTo(tokens, value, at)], at)
      : call(name, [value, ...rest(tokens)], at);
  };
}

function interval(name: string): Form {
  return (tokens, at) => {
    const unit = tokens.peek().key.startsWith('SQL_TSI_')
      ? textLiteral(tokens.next().key, at)
      : parseExpression(tokens);
    return call(name, [unit, ...rest(tokens)], at);
  };
}

const trim: Form = (tokens, at) => {
  const side = tokens.takeAny('LEADING', 'TRAILING', 'BOTH');
  const first = tokens.sees('FROM') ? textLiteral(' ', at) : parseExpression(tokens);
  if (!side && !tokens.sees('FROM')) return call('TRIM', [first, ...rest(tokens)], at);
  tokens.expect('FROM');
  return call('TRIM', [textLiteral(side ?? 'BOTH', at), first, parseExpression(tokens)], at);
};

const substring: Form = (tokens, at) => {
  const value = parseExpression(tokens);
  if (!tokens.take('FROM')) return call('SUBSTRING', [value, ...rest(tokens)], at);
  const start = parseExpression(tokens);
  return call('SUBSTRING', tokens.take('FOR') ? [value, start, parseExpression(tokens)] : [value, start], at);
};

/** Teiid's own fields, and their functions. Its days of the week count from 1. */
const FIELDS: Readonly<Record<string, string>> = {
  ...{ YEAR: 'YEAR', QUARTER: 'QUARTER', MONTH: 'MONTH', DAY: 'DAYOFMONTH', DOW: 'DAYOFWEEK', DOY: 'DAYOFYEAR' },
  ...{ HOUR: 'HOUR', MINUTE: 'MINUTE', SECOND: 'SECOND', EPOCH: 'EPOCH' },
};

const extract: Form = (tokens, at) => {
  const field = (tokens.peek().kind === 'string' ? tokens.string() : tokens.name()).toUpperCase();
  tokens.expect('FROM');
  const moment = parseExpression(tokens);
  return FIELDS[field]
    ? call(FIELDS[field], [moment], at)
    : call('SYS.DATE_PART', [textLiteral(field, at), moment], at);
};

const position: Form = (tokens, at) => {
  const part = parseValue(tokens);
  tokens.expect('IN');
  return call('LOCATE', [part, parseValue(tokens)], at);
};

/** A column's name may hold anything, so it is escaped, but for the colon after a prefix. */
const xmlNameOf = (column: string): string => column.split(':').map(escapedName).join(':');

/** `value [AS name], ...` as name, value, name, value. Only XML needs every value to have a name. */
function namedValues(tokens: Tokens, unnamed: 'refused' | 'numbered'): Expression[] {
  let count = 0;
  return tokens
    .list(() => {
      const value = parseExpression(tokens);
      count++;
      const own = value.kind === 'name' ? value.parts.at(-1) : undefined;
      const implied = own !== undefined && unnamed === 'refused' ? xmlNameOf(own) : own;
      const name = tokens.take('AS') ? tokens.anyName() : implied;
      if (name === undefined && unnamed === 'refused') throw tokens.unexpected('AS and a name');
      return [textLiteral(name ?? `expr${count}`, value.at), value];
    })
    .flat();
}

/** An optional `XMLNAMESPACES(...)`, as URIs by prefix. */
export function parseNamespaces(tokens: Tokens): Record<string, string> | undefined {
  if (!tokens.take('XMLNAMESPACES')) return undefined;
  const { at } = tokens;
  const entry = (): [string, string] => {
    if (tokens.take('NO', 'DEFAULT')) return ['', ''];
    if (tokens.take('DEFAULT')) return ['', tokens.string()];
    const uri = tokens.string();
    tokens.expect('AS');
    return [tokens.anyName(), uri];
  };
  const entries = tokens.parenthesized(() => tokens.list(entry));
  if (new Map(entries).size < entries.length)
    throw tokens.text.error('invalid_query', 'A prefix is declared twice.', at);
  return Object.fromEntries(entries);
}

/** What XMLTABLE, XMLQUERY and XMLEXISTS start with. */
export function parseXQuery(tokens: Tokens): {
  namespaces?: Record<string, string>;
  query: string;
  passing: Passing[];
} {
  const namespaces = parseNamespaces(tokens);
  if (namespaces) tokens.expect(',');
  const query = tokens.string();
  const { at } = tokens;
  const item = (): Passing => ({
    value: parseExpression(tokens),
    name: tokens.take('AS') ? tokens.anyName() : undefined,
  });
  const passing = tokens.take('PASSING') ? tokens.list(item) : [];
  if (new Set(passing.map(({ name }) => name)).size < passing.length) {
    throw tokens.text.error('invalid_query', 'PASSING takes one item with no name, and each name once.', at);
  }
  return { namespaces, query, passing };
}

function xmlQuery(tokens: Tokens, at: number, exists: boolean): Expression {
  const { namespaces = {}, query, passing } = parseXQuery(tokens);
  const nullOnEmpty = exists || (!tokens.take('EMPTY', 'ON', 'EMPTY') && tokens.take('NULL', 'ON', 'EMPTY'));
  if (passing.length === 0 && /^\s*[/.@]/.test(query))
    throw tokens.text.error('invalid_query', 'This path needs a document: add PASSING.', at);
  const context = passing.find(({ name }) => name === undefined)?.value ?? literal('xml', null, at);
  const variables = passing.flatMap(({ name, value }) => (name === undefined ? [] : [textLiteral(name, at), value]));
  const head = [
    textLiteral(query, at),
    textLiteral(JSON.stringify(namespaces), at),
    literal('boolean', nullOnEmpty, at),
  ];
  const value = call('XMLQUERY', [...head, context, ...variables], at);
  return exists ? { kind: 'not', value: { kind: 'isNull', value, at }, at } : value;
}

function xmlName(tokens: Tokens, at: number): Expression {
  if (tokens.sees('NAME') && ['word', 'quoted'].includes(tokens.peek(1).kind)) tokens.next();
  return textLiteral(tokens.anyName(), at);
}

const xmlElement: Form = (tokens, at) => {
  const name = xmlName(tokens, at);
  const namespaces = tokens.sees(',', 'XMLNAMESPACES') && tokens.take(',') ? parseNamespaces(tokens)! : {};
  const attributes = Object.entries(namespaces).flatMap(([prefix, uri]) => [
    textLiteral(prefix ? `xmlns:${prefix}` : 'xmlns', at),
    textLiteral(uri, at),
  ]);
  if (tokens.take(',', 'XMLATTRIBUTES')) attributes.push(...tokens.parenthesized(() => namedValues(tokens, 'refused')));
  return call('XMLELEMENT', [name, literal('integer', attributes.length / 2, at), ...attributes, ...rest(tokens)], at);
};

const xmlParse: Form = (tokens, at) => {
  const kind = textLiteral(tokens.expectAny('DOCUMENT', 'CONTENT'), at);
  return call('XMLPARSE', [kind, parseExpression(tokens), literal('boolean', tokens.take('WELLFORMED'), at)], at);
};

const xmlSerialize: Form = (tokens, at) => {
  tokens.takeAny('DOCUMENT', 'CONTENT');
  let text: Expression = call('XMLSERIALIZE', [parseExpression(tokens)], at);
  const type = tokens.take('AS') ? tokens.type() : 'clob';
  const encoding = tokens.take('ENCODING') ? tokens.anyName() : 'UTF-8';
  const version = tokens.take('VERSION') ? tokens.string() : '1.0';
  const including = !tokens.take('EXCLUDING', 'XMLDECLARATION') && tokens.take('INCLUDING', 'XMLDECLARATION');
  if (including || version !== '1.0' || encoding.toUpperCase() !== 'UTF-8') {
    const left = textLiteral(`<?xml version="${version}" encoding="${encoding}"?>`, at);
    text = { kind: 'binary', operator: '||', left, right: text, at };
  }
  const binary = type === 'blob' || type === 'varbinary';
  return { kind: 'cast', value: binary ? call('TO_BYTES', [text, textLiteral(encoding, at)], at) : text, type, at };
};

/** TEXTAGG(delimiter, quote, header, encoding, name, value, name, value, ...). */
const textAgg: Form = (tokens, at) => {
  tokens.take('FOR');
  const pairs = namedValues(tokens, 'numbered');
  const delimiter = tokens.take('DELIMITER') ? tokens.string() : ',';
  const usualQuote = tokens.take('NO', 'QUOTE') ? '' : '"';
  const quote = usualQuote && tokens.take('QUOTE') ? tokens.string() : usualQuote;
  const header = literal('boolean', tokens.take('HEADER'), at);
  const encoding = textLiteral(tokens.take('ENCODING') ? tokens.anyName() : 'UTF-8', at);
  return {
    ...call('TEXTAGG', [textLiteral(delimiter, at), textLiteral(quote, at), header, encoding, ...pairs], at),
    orderBy: parseOrderBy(tokens),
  };
};

/** Each reads what is between the parentheses. */
export const SPECIAL_FORMS: Readonly<Record<string, Form>> = {
  TRY_CAST: aroundCast('TRY_CAST'),
  XMLCAST: aroundCast('XMLCAST'),
  TRIM: trim,
  SUBSTRING: substring,
  EXTRACT: extract,
  POSITION: position,
  TIMESTAMPADD: interval('TIMESTAMPADD'),
  TIMESTAMPDIFF: interval('TIMESTAMPDIFF'),
  XMLPARSE: xmlParse,
  XMLSERIALIZE: xmlSerialize,
  XMLELEMENT: xmlElement,
  XMLFOREST: (tokens, at) => call('XMLFOREST', namedValues(tokens, 'refused'), at),
  XMLPI: (tokens, at) => call('XMLPI', [xmlName(tokens, at), rest(tokens)[0] ?? textLiteral('', at)], at),
  XMLQUERY: (tokens, at) => xmlQuery(tokens, at, false),
  XMLEXISTS: (tokens, at) => xmlQuery(tokens, at, true),
  JSONOBJECT: (tokens, at) => call('JSONOBJECT', tokens.sees(')') ? [] : namedValues(tokens, 'numbered'), at),
  TEXTAGG: textAgg,
};
