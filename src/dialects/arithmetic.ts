import {
  decimalText,
  divideRounded,
  MAX_DIGITS,
  parseDecimal,
  powerOfTen,
  rescale,
  stripZeros,
} from '../core/decimal.js';
import type { DecimalSize } from '../core/decimal.js';
import { S3RowsError } from '../core/errors.js';
import { isFloating, type Value } from '../core/types.js';
import type { Expression, ExpressionOf } from '../sql/tree.js';
import type { Emission, Sql } from './dialect.js';
import { emitExpression } from './expression.js';
import { capped, widest } from './sizes.js';
import { applyTemplate, callbackTemplate, fill } from './template.js';

const QUOTIENT_SCALE = 16;
const BY_ZERO = 'Division by zero. NULLIF(divisor, 0) makes it null.';

/** A quotient of ordinary size stops here, to leave room for 12 whole digits in its column. */
const LONGEST_QUOTIENT = 26;

const digitsOf = (value: bigint): number => String(value < 0n ? -value : value).length;

/** Teiid's quotient: at least 16 places, more for long operands, rounded half up. */
function divide([left, right]: readonly Value[]): string {
  const dividend = parseDecimal(String(left))!;
  const divisor = parseDecimal(String(right))!;
  if (divisor.unscaled === 0n) throw new S3RowsError('evaluation_failed', BY_ZERO);
  const zeros = digitsOf(divisor.unscaled) - divisor.scale - (digitsOf(dividend.unscaled) - dividend.scale);
  const wanted = Math.max(QUOTIENT_SCALE, dividend.scale + digitsOf(divisor.unscaled) + 1);
  const scale = Math.max(dividend.scale, Math.min(wanted, Math.max(LONGEST_QUOTIENT, zeros + QUOTIENT_SCALE)));
  const scaled = rescale(dividend, scale, 'down').unscaled * powerOfTen(divisor.scale);
  return decimalText(
    stripZeros({ unscaled: divideRounded(scaled, divisor.unscaled, 'half-up'), scale }, dividend.scale),
  );
}

function decimalQuotient(emission: Emission, node: Expression, left: Sql, right: Sql): Sql {
  const size = emission.sizeOf(node);
  const callback = {
    site: node,
    name: 'Decimal division',
    types: [node.type, node.type],
    returns: node.type,
    evaluate: divide,
  };
  const template = callbackTemplate(emission, callback, emission.dialect.divide(left.size!, right.size!, size));
  return { text: applyTemplate(emission, template, node.args, [left.text, right.text]), size };
}

function decimalOperation(
  emission: Emission,
  { operator, type }: ExpressionOf<'operator'>,
  left: Sql,
  right: Sql,
): Sql {
  const [a, b] = [left.size!, right.size!];
  const common = widest([a, b]);
  const size: DecimalSize = capped(
    operator === '*'
      ? { precision: a.precision + b.precision, scale: a.scale + b.scale }
      : { ...common, precision: common.precision + 1 },
  );
  // The first operand brings the result's precision: DuckDB keeps 18 digits for operands that fit in 18.
  const operand = (value: Sql, precision: number): string =>
    `CAST(${value.text} AS ${emission.dialect.typeName(type, { precision, scale: operator === '*' ? value.size!.scale : size.scale })})`;
  const first = operand(
    left,
    size.precision > 18 ? Math.max(19, operator === '*' ? a.precision : size.precision) : common.precision,
  );
  const second = operand(right, operator === '*' ? b.precision : Math.min(MAX_DIGITS, common.precision));
  return { text: `(${first} ${operator} ${second})`, size };
}

/** With more places than this, a decimal may have taken them from a declared type or a quotient, and not need them. */
const MOST_PLAIN_PLACES = 6;

/** A callback is known by its site, and the operand may be the site of another. */
const leanSites = new WeakMap<Expression, Expression>();

/** A decimal with only the places that its values need, to leave room for a product or a sum. */
export function lean(emission: Emission, node: Expression, value: Sql, needed = false): Sql {
  const { size: wide } = value;
  if (!wide || wide.scale <= MOST_PLAIN_PLACES || !(needed || emission.caution?.isNeeded())) return value;
  const site = leanSites.get(node) ?? { ...node };
  leanSites.set(node, site);
  const size = emission.sizeOf(site);
  const { typeName } = emission.dialect;
  const narrow = `TRY_CAST({0} AS ${typeName(node.type, size)})`;
  const shortcut = `CASE WHEN TRY_CAST(${narrow} AS ${typeName(node.type, { ...wide, precision: MAX_DIGITS })}) = {0} THEN ${narrow} END`;
  const evaluate = ([text]: readonly Value[]): string => decimalText(stripZeros(parseDecimal(String(text))!));
  const callback = {
    site,
    name: 'A product of decimals with many places',
    types: [node.type],
    returns: node.type,
    evaluate,
  };
  const template = callbackTemplate(emission, callback, { shortcut });
  return { text: applyTemplate(emission, template, [node], [value.text]), size };
}

/** Infinity and NaN carry through + - and *, so a chain of them is checked once, at its top. */
function floatingChain(emission: Emission, node: Expression): string {
  if (node.kind !== 'operator' || !isFloating(node.type)) return emitExpression(emission, node).text;
  const [left, right] = node.args as [Expression, Expression];
  const second = node.operator === '/' ? emitExpression(emission, right).text : floatingChain(emission, right);
  const text = `(${floatingChain(emission, left)} ${node.operator} ${second})`;
  return node.type === 'float' ? `CAST(${text} AS ${emission.dialect.typeName('float')})` : text;
}

/** + - * and / on operands of the node's own type. Overflow and division by zero are errors. */
export function emitArithmetic(emission: Emission, node: ExpressionOf<'operator'>): Sql {
  const { dialect } = emission;
  const { templates } = dialect;
  const fail = (message: string): string => fill(templates.fail, dialect.string(message));
  if (isFloating(node.type)) {
    const message =
      node.operator === '/'
        ? `${BY_ZERO} Or the quotient is not a finite ${node.type}.`
        : `The result of ${node.operator} is not a finite ${node.type}.`;
    const template = `CASE WHEN {0} IS NOT NULL AND NOT ${templates.isFinite} THEN ${fail(message)} ELSE {0} END`;
    return { text: applyTemplate(emission, template, [node], [floatingChain(emission, node)]) };
  }
  const [left, right] = node.args.map((arg) => emitExpression(emission, arg)) as [Sql, Sql];
  if (node.operator !== '/') {
    if (!left.size || !right.size) return { text: `(${left.text} ${node.operator} ${right.text})` };
    const isTooFine = node.operator === '*' && left.size.scale + right.size.scale >= MAX_DIGITS;
    const operands = [left, right].map((value, index) => lean(emission, node.args[index]!, value, isTooFine));
    return decimalOperation(emission, node, operands[0]!, operands[1]!);
  }
  if (node.type === 'bigdecimal') return decimalQuotient(emission, node, left, right);
  if (node.type === 'biginteger') {
    const evaluate = ([a, b]: readonly Value[]): bigint => {
      if (b === 0n) throw new S3RowsError('evaluation_failed', BY_ZERO);
      return (a as bigint) / (b as bigint);
    };
    const template = callbackTemplate(emission, {
      site: node,
      name: 'Division of bigintegers',
      types: [node.type, node.type],
      returns: node.type,
      evaluate,
    });
    return { text: applyTemplate(emission, template, node.args, [left.text, right.text]), size: emission.sizeOf(node) };
  }
  const template = `CASE WHEN {1} = 0 AND {0} IS NOT NULL THEN ${fail(BY_ZERO)} ELSE CAST(${templates.quotient} AS ${dialect.typeName(node.type)}) END`;
  return { text: applyTemplate(emission, template, node.args, [left.text, right.text]) };
}
