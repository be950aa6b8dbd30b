import { MAX_DIGITS, decimalText, parseDecimal, rescale, tooManyDigits, widerSize } from '../../core/decimal.js';
import type { Decimal, DecimalSize } from '../../core/decimal.js';
import type { FunctionDefinition, Operand, Signature, Template } from '../definition.js';
import { bothEngines, fail, failSql, sameEverywhere, signature, unlessNull } from '../signature.js';
import { finite } from './real.js';

const NUMBER_TYPES = ['integer', 'long', 'float', 'double', 'biginteger', 'bigdecimal'] as const;
const ZERO_DIVISOR = 'MOD cannot divide by zero';

const decimalOf = (value: string | bigint): Decimal => parseDecimal(String(value))!;

const typedAs = (type: 'biginteger' | 'bigdecimal', value: Decimal): string | bigint =>
  type === 'biginteger' ? value.unscaled : decimalText(value);

function modSignature(type: (typeof NUMBER_TYPES)[number]): Signature {
  // The least integer divided by -1 overflows in the engines, though its remainder is 0.
  const byMinusOne = type === 'integer' || type === 'long' ? 'WHEN {1} = -1 THEN 0 ' : '';
  const sql = bothEngines(unlessNull(2, `WHEN {1} = 0 THEN ${failSql(ZERO_DIVISOR)} ${byMinusOne}ELSE {0} % {1}`));
  if (type !== 'biginteger' && type !== 'bigdecimal') return signature([type, type], type, sql);
  const size = ([x, y]: readonly Operand[]): DecimalSize => widerSize(x!.size!, y!.size!);
  const ifFits =
    (text: string): Template =>
    (operands) =>
      size(operands).precision <= MAX_DIGITS ? text : undefined;
  return signature([type, type], type, {
    duckdb: ifFits(sql.duckdb),
    spark: ifFits(sql.spark),
    size,
    evaluate: ([x, y]) => {
      const scale = Math.max(decimalOf(x).scale, decimalOf(y).scale);
      const [dividend, divisor] = [x, y].map((value) => rescale(decimalOf(value), scale, 'down').unscaled);
      return divisor ? typedAs(type, { unscaled: dividend! % divisor, scale }) : fail(`${ZERO_DIVISOR}.`);
    },
  });
}

function exactPower(base: Decimal, exponent: number): Decimal {
  if (exponent < 0)
    fail(`POWER of an exact number takes an exponent of 0 or more, not ${exponent}. CAST the base to double.`);
  const digits = Math.max(Math.log10(Math.abs(Number(base.unscaled))), base.scale) * exponent;
  if (digits > MAX_DIGITS) throw tooManyDigits(`POWER(${decimalText(base)}, ${exponent})`);
  return { unscaled: base.unscaled ** BigInt(exponent), scale: base.scale * exponent };
}

function exactPowerSignature(type: 'biginteger' | 'bigdecimal'): Signature {
  const size = ([base, exponent]: readonly Operand[]): DecimalSize => {
    const times = Number(exponent!.constant);
    return { precision: base!.size!.precision * times, scale: base!.size!.scale * times };
  };
  const product =
    (first: (scale: number) => string) =>
    (operands: readonly Operand[]): string | undefined => {
      const times = Number(operands[1]!.constant);
      if (!(times >= 1 && size(operands).precision <= MAX_DIGITS)) return undefined;
      return first(operands[0]!.size!.scale) + ' * {0}'.repeat(times - 1);
    };
  return signature([type, 'integer'], type, {
    // DuckDB keeps a product of narrow decimals in 18 digits.
    duckdb: product((scale) => `CAST({0} AS DECIMAL(${MAX_DIGITS}, ${scale}))`),
    spark: (operands) =>
      size(operands).precision + Number(operands[1]!.constant) <= MAX_DIGITS
        ? product(() => '{0}')(operands)
        : undefined,
    size,
    evaluate: ([base, exponent]) => typedAs(type, exactPower(decimalOf(base), exponent)),
  });
}

function bitwise(name: string, word: string, result: string, duckdb: string, spark = duckdb): FunctionDefinition {
  return {
    name,
    syntax: `${name}(x, y)`,
    doc: `The bitwise ${word} of x and y.`,
    example: { sql: `${name}(12, 10)`, result },
    signatures: [signature(['integer', 'integer'], 'integer', { duckdb, spark })],
  };
}

export const ARITHMETIC: readonly FunctionDefinition[] = [
  {
    name: 'ABS',
    syntax: 'ABS(x)',
    doc: 'x without its sign.',
    example: { sql: 'ABS(-1.50)', result: '1.50' },
    signatures: NUMBER_TYPES.map((type) => signature([type], type, bothEngines('abs({0})'))),
    translations: sameEverywhere(1),
  },
  {
    name: 'SIGN',
    syntax: 'SIGN(x)',
    doc: '-1, 0 or 1, as x is below, at or above zero.',
    example: { sql: 'SIGN(-3)', result: '-1' },
    signatures: NUMBER_TYPES.map((type) => signature([type], 'integer', bothEngines('sign({0})'))),
    translations: sameEverywhere(1),
  },
  {
    name: 'MOD',
    syntax: 'MOD(x, y)',
    doc: 'The remainder of x / y, with the sign of x. Also written `x % y`.',
    example: { sql: 'MOD(7.5, 2)', result: '1.5' },
    signatures: NUMBER_TYPES.map(modSignature),
    // HSQLDB's own MOD drops the fractions of its arguments.
    translations: [{ count: 2, texts: { SQLSVR: '?1 % ?2', TERADATA: '?1 MOD ?2', HSQL: '?1-TRUNC(?1/?2,0)*?2' } }],
  },
  {
    name: 'POWER',
    syntax: 'POWER(x, y)',
    doc: 'x to the power y. It is exact when x is exact and y is an integer, which must then not be negative.',
    example: { sql: 'POWER(1.5, 2)', result: '2.25' },
    signatures: [
      signature(['double', 'double'], 'double', finite('POWER', 'power({0}, {1})', "{0} || ' and ' || {1}")),
      exactPowerSignature('biginteger'),
      exactPowerSignature('bigdecimal'),
    ],
    translations: [{ count: 2, texts: { SQLSVR: 'POWER(CAST(?1 AS FLOAT),?2)', DB2: 'POWER(DOUBLE(?1),?2)' } }],
  },
  bitwise('BITAND', 'AND', '8', '{0} & {1}'),
  bitwise('BITOR', 'OR', '14', '{0} | {1}'),
  bitwise('BITXOR', 'exclusive OR', '6', 'xor({0}, {1})', '{0} ^ {1}'),
  {
    name: 'BITNOT',
    syntax: 'BITNOT(x)',
    doc: 'x with every bit flipped.',
    example: { sql: 'BITNOT(12)', result: '-13' },
    signatures: [signature(['integer'], 'integer', bothEngines('~ {0}'))],
  },
];
