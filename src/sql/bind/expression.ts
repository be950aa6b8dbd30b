import { arrayOf, isArrayType, isBinary, isNumeric, isTextual, type DataType } from '../../core/types.js';
import { ROUNDED_CAST } from '../../functions/rounded-cast.js';
import type * as syntax from '../syntax.js';
import type { Expression } from '../tree.js';
import { twinAdvice, warnOfTextOrder } from './bucket.js';
import { applyFunction, bindCall, callBuiltIn } from './call.js';
import { cast, coerce, commonType, comparable, conversionCost, unify } from './coercion.js';
import { bindIntervalSum, momentArithmetic } from './moments.js';
import { bindFlatMember, bindName } from './names.js';
import { isHandle, literal, logical, operation, reference } from './nodes.js';
import { readHandle } from './relations.js';
import { failure, newField, type Scope } from './scope.js';
import { bindSubquery } from './subquery.js';

type Syntax<Kind extends syntax.Expression['kind']> = syntax.Expression & { readonly kind: Kind };

const ARITHMETIC_TYPES: readonly DataType[] = ['integer', 'long', 'float', 'double', 'biginteger', 'bigdecimal'];

/** Longer text is left to the engine, which holds it to the limit. */
const LONGEST_FOLDED = 65_536;

/** Builds on a value that is needed more than once, so that it is still computed once. */
export function sharing(scope: Scope, value: Expression, build: (shared: Expression) => Expression): Expression {
  if (value.kind === 'literal' || value.kind === 'field') return build(value);
  const field = newField(scope, 'shared', value.type);
  const body = build(reference(field));
  return { kind: 'let', type: body.type, field, args: [value, body] };
}

export function arithmetic(
  scope: Scope,
  at: number,
  operator: syntax.Arithmetic,
  left: Expression,
  right: Expression,
): Expression {
  const costs = ARITHMETIC_TYPES.map((type) => conversionCost(left, type) + conversionCost(right, type));
  const least = Math.min(...costs);
  if (least === Infinity) {
    const hint = operator === '+' && left.type === 'string' ? ' Text is joined with ||.' : '';
    throw failure(
      scope,
      at,
      'type_mismatch',
      `${operator} takes numbers, but has ${left.type} and ${right.type}.${twinAdvice([left, right]) || hint}`,
    );
  }
  const type = ARITHMETIC_TYPES[costs.indexOf(least)]!;
  return operation(operator, type, cast(scope, at, left, type), cast(scope, at, right, type));
}

function negate(scope: Scope, at: number, value: Expression): Expression {
  if (!isNumeric(value.type) && value.type !== 'null')
    throw failure(scope, at, 'type_mismatch', `- takes a number, but has ${value.type}.`);
  return arithmetic(scope, at, '*', literal('integer', -1), value);
}

function asText(scope: Scope, at: number, value: Expression, subject: string): Expression {
  return ['clob', 'json', 'object'].includes(value.type)
    ? cast(scope, at, value, 'string')
    : coerce(scope, at, value, 'string', subject);
}

export function concatenation(scope: Scope, at: number, left: Expression, right: Expression): Expression {
  const [first, second] = [left, right].map((value) => asText(scope, at, value, 'An operand of ||')) as [
    Expression,
    Expression,
  ];
  const type = left.type === 'clob' || right.type === 'clob' ? 'clob' : 'string';
  if (first.kind !== 'literal' || second.kind !== 'literal') return operation('||', type, first, second);
  if (first.value === null || second.value === null) return literal(type, null);
  const text = String(first.value) + String(second.value);
  return text.length > LONGEST_FOLDED ? operation('||', type, first, second) : literal(type, text);
}

export function compare(
  scope: Scope,
  at: number,
  operator: syntax.Comparison | 'IS DISTINCT FROM',
  left: Expression,
  right: Expression,
): Expression {
  const operands = comparable(scope, at, [left, right]);
  const isTime = operands.some(({ twin }) => twin === '_modified') && operands.some(({ kind }) => kind === 'literal');
  if (isTime || !['=', '<>', 'IS DISTINCT FROM'].includes(operator)) warnOfTextOrder(scope, operands);
  return operation(operator, 'boolean', ...operands);
}

/** `(a, b) = (1, 'x')` compares item with item, each pair in its own type. */
function equality(scope: Scope, at: number, left: syntax.Expression, right: syntax.Expression): Expression {
  if (
    left.kind === 'array' &&
    right.kind === 'array' &&
    left.args.length === right.args.length &&
    left.args.length > 0
  ) {
    return logical(
      'AND',
      left.args.map((item, index) => equality(scope, at, item, right.args[index]!)),
    );
  }
  return compare(scope, at, '=', bindExpression(scope, left), bindExpression(scope, right));
}

function binary(scope: Scope, node: Syntax<'binary'>): Expression {
  const { operator, left, right, at } = node;
  const withInterval = bindIntervalSum(scope, node);
  if (withInterval) return withInterval;
  if (operator === '=') return equality(scope, at, left, right);
  if (operator === '<>' && left.kind === 'array') return operation('NOT', 'boolean', equality(scope, at, left, right));
  const operands = [bindExpression(scope, left), bindExpression(scope, right)] as const;
  if (operator === '||') return concatenation(scope, at, ...operands);
  const computes = operator === '+' || operator === '-' || operator === '*' || operator === '/';
  if (!computes) return compare(scope, at, operator, ...operands);
  return momentArithmetic(scope, at, operator, ...operands) ?? arithmetic(scope, at, operator, ...operands);
}

function membership(scope: Scope, { value, list, at }: Syntax<'in'>): Expression {
  if (value.kind === 'array')
    return logical(
      'OR',
      list.map((item) => equality(scope, at, value, item)),
    );
  const args = comparable(
    scope,
    at,
    [value, ...list].map((item) => bindExpression(scope, item)),
  );
  return { kind: 'operator', operator: 'IN', type: 'boolean', args };
}

function caseExpression(scope: Scope, { subject, branches, otherwise, at }: Syntax<'case'>): Expression {
  const build = (test: (when: syntax.Expression) => Expression): Expression => {
    const tests = branches.map(([when]) => test(when));
    const last = otherwise ? bindExpression(scope, otherwise) : literal('null', null);
    const results = unify(
      scope,
      at,
      [...branches.map(([, then]) => bindExpression(scope, then)), last],
      'The results of CASE',
    );
    return {
      kind: 'case',
      type: results[0]!.type,
      args: [...tests.flatMap((when, index) => [when, results[index]!]), results.at(-1)!],
    };
  };
  if (!subject) return build((when) => bindCondition(scope, when));
  return sharing(scope, bindExpression(scope, subject), (shared) =>
    build((when) => compare(scope, when.at, '=', shared, bindExpression(scope, when))),
  );
}

/** Text becomes XML or JSON only when it is well formed. */
function explicitCast(scope: Scope, at: number, value: Expression, to: DataType): Expression {
  if ((to !== 'xml' && to !== 'json') || (value.type !== 'string' && value.type !== 'clob')) {
    const converted = cast(scope, at, value, to);
    return converted.kind === 'literal' ? { ...converted, cast: true } : converted;
  }
  const trusted = literal('boolean', false);
  return to === 'xml'
    ? callBuiltIn(scope, at, 'XMLPARSE', literal('string', 'CONTENT'), value, trusted)
    : callBuiltIn(scope, at, 'JSONPARSE', value, trusted);
}

function writtenCast(scope: Scope, { value, type, declared, rounds, at }: Syntax<'cast'>): Expression {
  const converted = explicitCast(scope, at, bindExpression(scope, value), type);
  const places = rounds && type === 'bigdecimal' && declared && literal('integer', declared.scale);
  const result = places ? applyFunction(scope, at, ROUNDED_CAST, [converted, places]) : converted;
  return { ...result, declared, twin: undefined, digits: undefined };
}

/** Items of different types make an `object[]`, as in Teiid. */
export function arrayExpression(scope: Scope, at: number, items: readonly Expression[]): Expression {
  const types = [...new Set(items.map((item) => item.type))].filter((type) => type !== 'null');
  const nested = types.length > 1 && types.every(isArrayType);
  const mixed = nested ? (commonType([...types, 'object[]']) ?? commonType(types) ?? 'object') : 'object';
  const type = types.length === 1 ? types[0]! : mixed;
  return { kind: 'array', type: arrayOf(type), args: items.map((item) => cast(scope, at, item, type)) };
}

/** Like {@link bindExpression}, but a procedure's LOB stays a handle. */
export function bindLazily(scope: Scope, node: syntax.Expression): Expression {
  const bind = (child: syntax.Expression): Expression => bindExpression(scope, child);
  const { at } = node;
  switch (node.kind) {
    case 'literal':
      return literal(node.type, node.value);
    case 'parameter': {
      const value = scope.binding.parameters[node.index];
      if (!value || scope.expanding.length > 0)
        throw failure(scope, at, 'invalid_query', 'A definition cannot hold a ? parameter.');
      return value;
    }
    case 'name':
      return bindName(scope, node);
    case 'and':
    case 'or':
      return logical(
        node.kind === 'and' ? 'AND' : 'OR',
        node.args.map((arg) => bindCondition(scope, arg)),
      );
    case 'not':
      return operation('NOT', 'boolean', bindCondition(scope, node.value));
    case 'isNull':
      return operation('IS NULL', 'boolean', bindLazily(scope, node.value));
    case 'negate':
      return negate(scope, at, bind(node.value));
    case 'binary':
      return binary(scope, node);
    case 'between':
      return sharing(scope, bind(node.value), (value) =>
        logical('AND', [
          compare(scope, at, '>=', value, bind(node.low)),
          compare(scope, at, '<=', value, bind(node.high)),
        ]),
      );
    case 'in':
      return membership(scope, node);
    case 'match': {
      const args = [node.value, node.pattern].map((arg) => asText(scope, at, bind(arg), `An operand of ${node.style}`));
      return { kind: 'match', type: 'boolean', style: node.style, escape: node.escape, args };
    }
    case 'cast':
      return writtenCast(scope, node);
    case 'case':
      return caseExpression(scope, node);
    case 'array':
      return arrayExpression(scope, at, node.args.map(bind));
    case 'call':
      return bindFlatMember(scope, node) ?? bindCall(scope, node);
    case 'subquery':
    case 'arrayOf':
    case 'exists':
    case 'quantified':
      return bindSubquery(scope, node);
  }
}

export function bindExpression(scope: Scope, node: syntax.Expression): Expression {
  const value = bindLazily(scope, node);
  return isHandle(value) ? readHandle(scope, value) : value;
}

export const bindCondition = (scope: Scope, node: syntax.Expression): Expression =>
  coerce(scope, node.at, bindExpression(scope, node), 'boolean', 'A condition');

/** A value as text or bytes, for a reader or for saveFile. A LOB stays a handle, so that it can be streamed. */
export function bindContents(scope: Scope, node: syntax.Expression): Expression {
  const value = bindLazily(scope, node);
  return isTextual(value.type) || isBinary(value.type) ? value : cast(scope, node.at, value, 'string');
}
