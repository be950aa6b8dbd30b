// The aggregates whose results depend on the order of the rows.
import { arrayOf, isBinary } from '../../../core/types.js';
import type { Expression } from '../../tree.js';
import { callBuiltIn } from '../call.js';
import { cast, coerce } from '../coercion.js';
import { arithmetic, concatenation, sharing } from '../expression.js';
import { isPresent, literal, logical, operation } from '../nodes.js';
import { sortKey } from '../order.js';
import { one, type Rule, type Rules, type Site } from './rule.js';

const text = (value: string): Expression => literal('string', value);

function joinedBytes(site: Site, value: Expression, separator: Expression): Expression {
  const { scope, at, name } = site;
  const hex = (bytes: Expression): Expression => callBuiltIn(scope, at, 'TO_CHARS', bytes, text('HEX'));
  const isEmpty = separator.kind === 'literal' && !separator.value;
  const between = isEmpty ? text('') : hex(coerce(scope, at, separator, 'blob', `${name}'s separator`));
  return callBuiltIn(scope, at, 'TO_BYTES', joined(site, hex(value), between), text('HEX'));
}

function joined(site: Site, value: Expression, separator: Expression): Expression {
  const { scope, at } = site;
  if (isBinary(value.type)) return joinedBytes(site, value, separator);
  const item = cast(scope, at, value, 'string');
  if (separator.kind === 'literal') return site.emit('STRING_AGG', 'clob', item, text(String(separator.value ?? '')));
  // Each row's own separator comes before its text, and the first row's is cut off.
  const before: Expression = {
    kind: 'coalesce',
    type: 'string',
    args: [cast(scope, at, separator, 'string'), text('')],
  };
  const all = site.emit('STRING_AGG', 'string', concatenation(scope, at, before, item), text(''));
  const skipped = site
    .with({ filter: isPresent(item) })
    .emit('FIRST', 'integer', callBuiltIn(scope, at, 'LENGTH', before));
  return cast(
    scope,
    at,
    callBuiltIn(scope, at, 'SUBSTRING', all, arithmetic(scope, at, '+', skipped, literal('integer', 1))),
    'clob',
  );
}

function textAggregate(site: Site): Expression {
  const { scope, at } = site;
  const [delimiter, quote, header, encoding, ...pairs] = site.args as [
    Expression,
    Expression,
    Expression,
    Expression,
    ...Expression[],
  ];
  const line = (parity: number): Expression =>
    callBuiltIn(scope, at, 'TEXTLINE', delimiter, quote, ...pairs.filter((_, index) => index % 2 === parity));
  const lines: Expression = {
    kind: 'coalesce',
    type: 'clob',
    args: [joined(site, line(1), text('')), literal('clob', '')],
  };
  const all = header.kind === 'literal' && header.value ? concatenation(scope, at, line(0), lines) : lines;
  return callBuiltIn(scope, at, 'TO_BYTES', all, encoding);
}

function jsonArray(site: Site, value: Expression, ofNull = literal('json', null)): Expression {
  const { scope, at } = site;
  const item = sharing(scope, value, (shared) => {
    const args = [
      operation('IS NULL', 'boolean', shared),
      ofNull,
      cast(scope, at, callBuiltIn(scope, at, 'JSONVALUE', shared), 'json'),
    ];
    return { kind: 'case', type: 'json', args };
  });
  const items = joined(site, item, text(','));
  return { ...concatenation(scope, at, concatenation(scope, at, text('['), items), text(']')), type: 'json' };
}

const jsonArrayWithNulls = (site: Site, value: Expression): Expression =>
  jsonArray(site, value, literal('json', 'null'));

const joining = (separator: string): Rule => ({
  counts: [1, 2],
  bind: (site, value) => joined(site, value, site.args[1] ?? text(separator)),
});

/** One row's value keeps what is known of its type. */
const picked = (site: Site, name: string, value: Expression): Expression => ({
  ...site.emit(name, value.type, value),
  declared: value.declared,
  leaves: value.leaves,
});

const anyValue = one((site, value) => picked(site.with({ filter: isPresent(value) }), 'FIRST', value));

function valueAtExtreme(descending: boolean): Rule {
  const bind = (site: Site, value: Expression): Expression => {
    const key = site.args[1]!;
    const orderBy = [sortKey(site.scope, { descending }, key), ...site.orderBy];
    return picked(site.with({ orderBy, filter: logical('AND', [isPresent(key), isPresent(value)]) }), 'FIRST', value);
  };
  return { counts: [2], bind };
}

const array = one((site, value) => site.emit('ARRAY_AGG', arrayOf(value.type), value));

export const GATHERING: Rules = {
  ARRAY_AGG: array,
  LIST: array,
  STRING_AGG: joining(','),
  GROUP_CONCAT: joining(','),
  LISTAGG: joining(''),
  TEXTAGG: { counts: [6, Infinity], bind: textAggregate },
  XMLAGG: one((site, value) => ({
    ...joined(site, coerce(site.scope, site.at, value, 'xml', "XMLAGG's argument"), text('')),
    type: 'xml',
  })),
  JSONARRAY_AGG: one(jsonArray),
  JSON_AGG: one(jsonArrayWithNulls),
  JSONB_AGG: one(jsonArrayWithNulls),
  JSON_GROUP_ARRAY: one(jsonArrayWithNulls),
  FIRST: one((site, value) => picked(site, 'FIRST', value)),
  LAST: one((site, value) => picked(site, 'LAST', value)),
  ANY_VALUE: anyValue,
  ARBITRARY: anyValue,
  MAX_BY: valueAtExtreme(true),
  ARGMAX: valueAtExtreme(true),
  ARGMIN: valueAtExtreme(false),
  ARG_MAX: valueAtExtreme(true),
  MIN_BY: valueAtExtreme(false),
  ARG_MIN: valueAtExtreme(false),
};
