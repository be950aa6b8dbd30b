// Functions whose arguments are not all computed, or are not all values.
import { suggestion } from '../../core/nearest.js';
import { isArrayType, isBinary } from '../../core/types.js';
import { sameName } from '../schema.js';
import type * as syntax from '../syntax.js';
import type { Call } from '../syntax.js';
import type { Expression } from '../tree.js';
import { callBuiltIn, expectCount, type Form } from './call.js';
import { cast, commonType, comparable, unify } from './coercion.js';
import { DATE_FORMS } from './date-forms.js';
import { bindExpression, compare, sharing } from './expression.js';
import { bindNamedTable } from './from.js';
import { asArray, bindMember, bindSubscript } from './nested.js';
import { literal, reference } from './nodes.js';
import { failure, newField, type Scope } from './scope.js';
import { tryCast } from './try-cast.js';

function lookup(scope: Scope, call: Call): Expression {
  expectCount(scope, call, 4);
  const [table, returned, key] = call.args.slice(0, 3).map((arg) => {
    const name = bindExpression(scope, arg);
    if (name.kind === 'literal' && typeof name.value === 'string') return name.value;
    throw failure(scope, arg.at, 'invalid_query', 'LOOKUP takes its table and its two columns as text literals.');
  }) as [string, string, string];
  const { leaf: from } = bindNamedTable(scope, table.split('.'), call.at, true);
  const [value, keyColumn] = [returned, key].map((name) => {
    const field = from.fields.find((candidate) => sameName(candidate.name, name));
    if (field) return reference(field);
    throw failure(
      scope,
      call.at,
      'unknown_name',
      `${table} has no column ${name}.${suggestion(
        name,
        from.fields.map((each) => each.name),
      )}`,
    );
  }) as [Expression, Expression];
  const where = compare(scope, call.at, '=', keyColumn, bindExpression(scope, call.args[3]!));
  const fields = [newField(scope, returned, value.type)];
  return {
    kind: 'subquery',
    type: value.type,
    args: [],
    query: { kind: 'select', fields, values: [value], from, where },
  };
}

function coalesce(scope: Scope, call: Call, most: number): Expression {
  expectCount(scope, call, 2, most);
  const args = unify(
    scope,
    call.at,
    call.args.map((arg) => bindExpression(scope, arg)),
    `The arguments of ${call.name}`,
  );
  return { kind: 'coalesce', type: args[0]!.type, args };
}

function nullIf(scope: Scope, call: Call): Expression {
  expectCount(scope, call, 2);
  const [first, second] = call.args.map((arg) => bindExpression(scope, arg)) as [Expression, Expression];
  const common = commonType([first.type, second.type]);
  const type = !common || common === 'string' ? first.type : common;
  return sharing(scope, first, (value) => {
    const args = [compare(scope, call.at, '=', value, second), literal(type, null), cast(scope, call.at, value, type)];
    return { kind: 'case', type, args };
  });
}

function choice(scope: Scope, { args, at }: Call, test: (first: syntax.Expression) => syntax.Expression): Expression {
  const [first, value, otherwise] = args as [syntax.Expression, syntax.Expression, syntax.Expression?];
  return bindExpression(scope, { kind: 'case', branches: [[test(first), value]], otherwise, at });
}

/** A form that takes its arguments as values, of which there are `least` to `most`. */
const overValues =
  (
    least: number,
    most: number,
    bind: (scope: Scope, call: Call, first: Expression, ...rest: Expression[]) => Expression,
  ): Form =>
  (scope, call) => {
    expectCount(scope, call, least, most);
    return bind(scope, call, ...(call.args.map((arg) => bindExpression(scope, arg)) as [Expression]));
  };

/** A form around a CAST, which is its one argument. */
const overCast =
  (
    bind: (scope: Scope, at: number, value: Expression, node: syntax.Expression & { kind: 'cast' }) => Expression,
  ): Form =>
  (scope, { name, args: [node, another], at }) => {
    if (node?.kind === 'cast' && !another)
      return { ...bind(scope, at, bindExpression(scope, node.value), node), declared: node.declared };
    const message = `${name} takes only a CAST here, as TRY_CAST(x AS type) does. TRY_STRPTIME reads dates, and NULLIF(b, 0) guards a division.`;
    throw failure(scope, at, 'invalid_query', message);
  };

const xmlCast = overCast((scope, at, value, { type }) => {
  if ((value.type === 'xml') === (type === 'xml')) return cast(scope, at, value, type);
  if (type === 'xml') return callBuiltIn(scope, at, 'XMLCAST', value);
  const text = callBuiltIn(scope, at, 'XMLCAST', value, literal('string', type));
  if (!isBinary(type)) return cast(scope, at, text, type);
  return cast(
    scope,
    at,
    callBuiltIn(scope, at, 'TO_BYTES', text, literal('string', type === 'blob' ? 'BASE64' : 'HEX')),
    type,
  );
});

const lenientCast = overCast((scope, at, value, { type }) => tryCast(scope, at, value, type));

const extreme = overValues(1, Infinity, (scope, { name, at }, ...values) =>
  callBuiltIn(scope, at, name, ...comparable(scope, at, values)),
);

const subscript = overValues(2, 2, (scope, { name, at }, value, key) => bindSubscript(scope, at, value, key, name));

const ofArray = overValues(1, 2, (scope, { name, at }, value, ...rest) =>
  callBuiltIn(scope, at, name, asArray(scope, at, value), ...rest),
);

const FORMS: Readonly<Record<string, Form>> = {
  COALESCE: (scope, call) => coalesce(scope, call, Infinity),
  IFNULL: (scope, call) => coalesce(scope, call, 2),
  NULLIF: nullIf,
  LOOKUP: lookup,
  IF: (scope, call) => {
    expectCount(scope, call, 2, 3);
    return choice(scope, call, (test) => test);
  },
  NVL2: (scope, call) => {
    expectCount(scope, call, 3);
    return choice(scope, call, (value) => ({
      kind: 'not',
      value: { kind: 'isNull', value, at: value.at },
      at: value.at,
    }));
  },
  GREATEST: extreme,
  LEAST: extreme,
  TRY_CAST: lenientCast,
  TRY: lenientCast,
  XMLCAST: xmlCast,
  TYPEOF: overValues(1, 1, (_, __, { type }) => literal('string', type)),
  MEMBER: overValues(2, 2, (scope, { at }, value, name) =>
    bindMember(scope, at, value, String(name.kind === 'literal' && name.value)),
  ),
  ARRAY_GET: subscript,
  ELEMENT_AT: subscript,
  ARRAY_LENGTH: ofArray,
  ARRAY_CONTAINS: ofArray,
  ARRAY_SORT: overValues(1, 1, (scope, { name, at }, value) => {
    const array = asArray(scope, at, value);
    if (array.type !== 'object[]') return callBuiltIn(scope, at, name, array);
    throw failure(scope, at, 'type_mismatch', `${name} cannot compare items of several types. CAST the array to one.`);
  }),
  ARRAY_DISTINCT: ofArray,
  ARRAY_SLICE: overValues(3, 3, (scope, { name, at }, value, ...ends) => {
    const whole = value.type === 'string' ? value : asArray(scope, at, value);
    const positions = ends.map((end) => (end.type === 'long' ? cast(scope, at, end, 'integer') : end));
    return { ...callBuiltIn(scope, at, name, whole, ...positions), leaves: whole.leaves };
  }),
  ARRAY_CONCAT: overValues(2, 2, (scope, { name, at }, ...values) =>
    callBuiltIn(scope, at, name, ...values.map((value) => asArray(scope, at, value))),
  ),
  ARRAY_TO_STRING: overValues(2, 2, (scope, { name, at }, value, separator) =>
    callBuiltIn(scope, at, name, asArray(scope, at, { ...value, leaves: undefined }), separator),
  ),
  CONTAINS: overValues(2, 2, (scope, { name, at }, value, part) =>
    callBuiltIn(scope, at, isArrayType(value.type) ? 'ARRAY_CONTAINS' : name, value, part),
  ),
};

export const formOf = (name: string): Form | undefined => FORMS[name] ?? DATE_FORMS[name];
