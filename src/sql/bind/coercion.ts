// Teiid's implicit conversions, and the choices that rest on them.
import { canCast, castValue } from '../../core/cast.js';
import { MAX_DIGITS, widerSize, type DecimalSize } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import { arrayOf, isArrayType, isFloating, isNumeric, isTemporal, itemType, leafType } from '../../core/types.js';
import type { DataType } from '../../core/types.js';
import type { WrittenType } from '../syntax.js';
import type { Expression } from '../tree.js';
import { twinAdvice } from './bucket.js';
import { literal } from './nodes.js';
import { failure, type Scope } from './scope.js';

/** The types that each type becomes without a CAST, nearest first. */
const WIDER: Readonly<Record<string, readonly DataType[]>> = {
  boolean: ['byte', 'short', 'integer', 'long', 'biginteger', 'float', 'double', 'bigdecimal', 'string'],
  byte: ['short', 'integer', 'long', 'biginteger', 'float', 'double', 'bigdecimal', 'string'],
  short: ['integer', 'long', 'biginteger', 'float', 'double', 'bigdecimal', 'string'],
  integer: ['long', 'biginteger', 'double', 'bigdecimal', 'string'],
  long: ['biginteger', 'bigdecimal', 'string'],
  biginteger: ['bigdecimal', 'string'],
  bigdecimal: ['string'],
  float: ['double', 'bigdecimal', 'string'],
  double: ['bigdecimal', 'string'],
  date: ['timestamp', 'string'],
  time: ['timestamp', 'string'],
  timestamp: ['string'],
  char: ['string'],
  string: ['clob'],
  json: ['clob'],
  varbinary: ['blob'],
};

/** What a function's argument may also become when nothing else fits. */
const LAST_RESORT: Readonly<Record<string, readonly DataType[]>> = {
  long: ['double'],
  biginteger: ['double'],
  bigdecimal: ['double'],
  clob: ['string'],
  json: ['string'],
  blob: ['varbinary'],
};

const COST = { widening: 1, toText: 3, fromText: 4, fromShortText: 4.5, lastResort: 10 };

const DATE_LENGTH = 'yyyy-MM-dd'.length;

function widens(from: DataType, to: DataType): boolean {
  if (from === to || from === 'null') return true;
  if (isArrayType(from)) return isArrayType(to) && widens(itemType(from), itemType(to));
  return to === 'object' ? canCast(from, to) : (WIDER[from]?.includes(to) ?? false);
}

/** A literal as another type, if it is one of that type's values. */
function literalAs(value: Expression, to: DataType): Expression | undefined {
  if (value.kind !== 'literal' || !canCast(value.type, to) || value.value instanceof Lob) return undefined;
  // Only a CAST may drop the time of day.
  if (value.type === 'string' && to === 'date' && String(value.value).trim().length > DATE_LENGTH) return undefined;
  try {
    const converted = castValue(value.value, value.type, to);
    const fromText = value.type === 'string' && to !== 'char';
    return fromText || castValue(converted, to, value.type) === value.value ? literal(to, converted) : undefined;
  } catch (error) {
    if (error instanceof S3RowsError) return undefined;
    throw error;
  }
}

/** How far a value is from a parameter's type; Infinity when it does not fit without a CAST. */
export function conversionCost(value: Expression, to: DataType): number {
  const from = value.type;
  if (from === to || from === 'null') return 0;
  if (widens(from, to)) {
    const base = to === 'object' || (to === 'string' && from !== 'char') ? COST.toText : COST.widening;
    return base + (WIDER[from]?.indexOf(to) ?? 0) / 100;
  }
  if (value.kind === 'literal' && from === 'string' && literalAs(value, to)) {
    if (to === 'char') return COST.widening;
    return to === 'timestamp' && String(value.value).trim().length === DATE_LENGTH ? COST.fromShortText : COST.fromText;
  }
  if (value.digits && (to === 'integer' || to === 'long')) return COST.fromText;
  const adapts = value.kind === 'literal' && !value.cast && (from === 'integer' || from === 'long');
  if (adapts && isFloating(to) && literalAs(value, to)) return COST.widening + 0.1;
  return LAST_RESORT[from]?.includes(to) ? COST.lastResort : Infinity;
}

/** An explicit CAST. That of a literal is done at once. */
export function cast(scope: Scope, at: number, value: Expression, to: DataType): Expression {
  if (value.type === to) return value;
  if (!canCast(value.type, to))
    throw failure(scope, at, 'type_mismatch', `${value.type} cannot be converted to ${to}.`);
  if (value.kind !== 'literal' || value.value instanceof Lob) return { kind: 'cast', type: to, args: [value] };
  try {
    return literal(to, castValue(value.value, value.type, to));
  } catch (error) {
    if (!(error instanceof S3RowsError)) throw error;
    throw failure(
      scope,
      at,
      error.code,
      scope.text.isSecret(at) ? `Cannot convert this value to ${to}.` : error.message,
    );
  }
}

/** A conversion that the query does not spell out. `subject` says what needs the type. */
export function coerce(scope: Scope, at: number, value: Expression, to: DataType, subject: string): Expression {
  if (conversionCost(value, to) === Infinity) {
    const hint = canCast(value.type, to) ? ' Use CAST.' : '';
    throw failure(scope, at, 'type_mismatch', `${subject} must be ${to}, but is ${value.type}.${hint}`);
  }
  return cast(scope, at, value, to);
}

/** The nearest type that all the types widen to. */
export function commonType(types: readonly DataType[]): DataType | undefined {
  const known = [...new Set(types)].filter((type) => type !== 'null');
  const first = known[0];
  if (known.length <= 1 || !first) return first ?? 'null';
  if (known.every(isArrayType)) {
    const item = commonType(known.map(itemType));
    return item && arrayOf(item);
  }
  const candidates: DataType[] = [first, ...(WIDER[first] ?? []), ...known.filter((type) => type === 'object')];
  return candidates.find((candidate) => known.every((type) => widens(type, candidate)));
}

/** The `decimal(p, s)` that holds all the values, if each declares one. */
export function commonDeclared(values: readonly WrittenType[]): DecimalSize | undefined {
  const typed = values.filter(({ type }) => type !== 'null');
  const sizes = typed.flatMap(({ declared }) => declared ?? []);
  if (sizes.length === 0 || sizes.length < typed.length) return undefined;
  const size = sizes.reduce(widerSize);
  return size.precision <= MAX_DIGITS ? size : undefined;
}

/** The values as one type, as the branches of a CASE are. */
export function unify(scope: Scope, at: number, values: readonly Expression[], subject: string): Expression[] {
  const type = commonType(values.map((value) => value.type));
  if (!type) {
    const types = [...new Set(values.map((value) => value.type))].join(' and ');
    throw failure(scope, at, 'type_mismatch', `${subject} have no common type: ${types}. Use CAST.`);
  }
  return values.map((value) => cast(scope, at, value, type));
}

/** The type in which values are compared. Text never meets a number or a date by widening: `'10' < '9'` would hold. */
function comparisonType(scope: Scope, at: number, values: readonly Expression[]): DataType {
  const known = [...new Set(values.map((value) => value.type))].filter((type) => type !== 'null');
  // As doubles: a double has no exact decimal of 38 digits, and NaN has none at all.
  const common = known.every(isNumeric) && known.some(isFloating) && known.length > 1 ? 'double' : commonType(known);
  const mixed =
    common &&
    leafType(common) === 'string' &&
    known.some((type) => !['string', 'char', 'null'].includes(leafType(type)));
  if (!common || mixed || leafType(common) === 'object') {
    throw failure(
      scope,
      at,
      'type_mismatch',
      `Cannot compare ${known.join(' with ')}.${twinAdvice(values) || ' Use CAST.'}`,
    );
  }
  return common;
}

/** The values in the type in which they are compared. A text literal takes the type of what it is compared with. */
export function comparable(scope: Scope, at: number, given: readonly Expression[]): Expression[] {
  const hasNumber = given.some(({ type }) => isNumeric(type));
  const values = given.map((value) => (value.digits && hasNumber ? cast(scope, at, value, 'long') : value));
  const isText = (value: Expression): boolean => value.kind === 'literal' && value.type === 'string';
  const other = values.find((value) => !isText(value) && value.type !== 'null')?.type;
  const readable = other && (isNumeric(other) || isTemporal(other) || other === 'boolean');
  const typed = values.map((value) => {
    if (!readable || !isText(value)) return value;
    const wider = other === 'date' ? 'timestamp' : other;
    const neighbour = isNumeric(other) ? 'bigdecimal' : wider;
    return literalAs(value, other) ?? literalAs(value, neighbour) ?? cast(scope, at, value, other);
  });
  // Beside a float, 0.1 means the float that is written so.
  const isNumber = (value: Expression): boolean => value.kind === 'literal' && value.type === 'bigdecimal';
  const narrowed = typed.map((value) =>
    other === 'float' && isNumber(value) ? cast(scope, at, value, 'float') : value,
  );
  const type = comparisonType(scope, at, narrowed);
  return narrowed.map((value) => cast(scope, at, value, type));
}
