import { MAX_DIGITS, decimalText, divideRounded, parseDecimal, powerOfTen } from '../../core/decimal.js';
import type { Decimal, DecimalSize, Rounding } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { toFloat } from '../../core/value-text.js';
import type { FunctionDefinition, Operand, Signature } from '../definition.js';
import { signature } from '../signature.js';

/** The SQL for an operand and a literal number of places. */
type PlacesSql = (places: number, operand: Operand) => string | undefined;

interface Rounder<T> {
  readonly evaluate: (value: T, places: number) => T;
  readonly duckdb?: PlacesSql;
  readonly spark?: PlacesSql;
  readonly size?: Signature['size'];
}

/** No number has a digit further left than this, so a greater power of ten need never be computed. */
const MOST_WHOLE_DIGITS = 400;

/** Keeps the scale, as Teiid does: 1.005 to two places is 1.010. */
function roundDecimal(value: Decimal, places: number, rounding: Rounding): Decimal {
  if (places >= value.scale) return value;
  const unit = powerOfTen(value.scale - Math.max(places, -MOST_WHOLE_DIGITS));
  return { unscaled: divideRounded(value.unscaled, unit, rounding) * unit, scale: value.scale };
}

/** The number that a double's bits stand for: 2.675 is 2.67499999999999982... */
function exactDecimal(value: number): Decimal {
  let scale = 0;
  for (; !Number.isInteger(value); scale++) value *= 2;
  return { unscaled: BigInt(value) * 5n ** BigInt(scale), scale };
}

const roundDouble = (value: number, places: number): number =>
  Number.isFinite(value) ? Number(decimalText(roundDecimal(exactDecimal(value), places, 'half-up'))) : value;

/** Cuts the shortest digits, not the bits: 0.29 is a little less in binary, but must not become 0.28. */
const truncateDouble = (value: number, places: number): number =>
  Number.isFinite(value) ? Number(decimalText(roundDecimal(parseDecimal(String(value))!, places, 'down'))) : value;

/**
 * Scaling by a power of ten can round onto a tie that the number is not on, so the error of that product is added back.
 * Dekker's split of the number into two halves gives the error exactly while the power fits in 26 bits.
 */
function roundDoubleSql(places: number): string | undefined {
  if (places < 0 || places > 11) return undefined;
  const scaled = `abs({0}) * 1e${places}`;
  const high = '(abs({0}) * 134217729e0 - (abs({0}) * 134217729e0 - abs({0})))';
  const lost = `(${high} * 1e${places} - ${scaled} + (abs({0}) - ${high}) * 1e${places})`;
  const rounded = `floor(${scaled}) + CASE WHEN ${scaled} - floor(${scaled}) - 5e-1 + ${lost} >= 0 THEN 1 ELSE 0 END`;
  return `CASE WHEN ${scaled} >= 9007199254740992e0 THEN {0} ELSE sign({0}) * (${rounded}) / 1e${places} + 0e0 END`;
}

function roundInteger(value: number, places: number, rounding: Rounding): number {
  const rounded = Number(roundDecimal({ unscaled: BigInt(value), scale: 0 }, places, rounding).unscaled);
  if (rounded === (rounded | 0)) return rounded;
  throw new S3RowsError('numeric_overflow', `ROUND(${value}, ${places}) does not fit an integer. CAST it to long.`);
}

function sizeWithCarry([operand]: readonly Operand[]): DecimalSize {
  const { precision, scale } = operand!.size!;
  return { precision: Math.min(MAX_DIGITS, precision + 1), scale };
}

function decimalRounder(
  rounding: Rounding,
  sql: (places: number, operand: Operand) => string | undefined,
): Rounder<string> {
  const exactSql: PlacesSql = (places, operand) => {
    if (places >= operand.size!.scale) return '{0}';
    return places >= 0 ? sql(places, operand) : undefined;
  };
  return {
    evaluate: (value, places) => decimalText(roundDecimal(parseDecimal(value)!, places, rounding)),
    duckdb: exactSql,
    spark: exactSql,
    size: sizeWithCarry,
  };
}

function integerRounder(rounding: Rounding): Rounder<number> {
  const unchanged: PlacesSql = (places) => (places >= 0 ? '{0}' : undefined);
  return { evaluate: (value, places) => roundInteger(value, places, rounding), duckdb: unchanged, spark: unchanged };
}

/** The signatures of one type, with and without the places. */
function signaturesOf<T extends string | number>(
  type: 'integer' | 'float' | 'double' | 'bigdecimal',
  rounder: Rounder<T>,
): Signature[] {
  const template =
    (sql?: PlacesSql) =>
    ([operand, places]: readonly Operand[]): string | undefined => {
      const count = places ? places.constant : 0;
      return typeof count === 'number' ? sql?.(count, operand!) : undefined;
    };
  const body = { duckdb: template(rounder.duckdb), spark: template(rounder.spark), size: rounder.size };
  return [
    signature([type, 'integer'], type, { ...body, evaluate: ([x, places]) => rounder.evaluate(x as T, places) }),
    signature([type], type, { ...body, evaluate: ([x]) => rounder.evaluate(x as T, 0) }),
  ];
}

export const ROUNDING: readonly FunctionDefinition[] = [
  {
    name: 'ROUND',
    syntax: 'ROUND(x [, places])',
    doc: 'x rounded to so many places, halves away from zero. Negative places round to tens, hundreds and so on.',
    example: { sql: 'ROUND(1250, -2)', result: '1300' },
    signatures: [
      ...signaturesOf('integer', integerRounder('half-up')),
      ...signaturesOf<number>('float', { evaluate: (x, places) => toFloat(roundDouble(Math.fround(x), places)) }),
      ...signaturesOf('double', { evaluate: roundDouble, duckdb: roundDoubleSql, spark: roundDoubleSql }),
      ...signaturesOf(
        'bigdecimal',
        decimalRounder('half-up', (places) => `round({0}, ${places})`),
      ),
    ],
    translations: [{ count: 2, texts: { POSTGRES: 'ROUND(CAST(?1 AS NUMERIC),?2)' } }],
  },
  {
    name: 'TRUNC',
    aliases: ['TRUNCATE'],
    syntax: 'TRUNC(x [, places])',
    doc: 'x with the digits past so many places dropped.',
    example: { sql: 'TRUNC(-2.789, 2)', result: '-2.780' },
    signatures: [
      ...signaturesOf('integer', integerRounder('down')),
      ...signaturesOf('float', { evaluate: truncateDouble }),
      ...signaturesOf('double', { evaluate: truncateDouble }),
      ...signaturesOf(
        'bigdecimal',
        decimalRounder('down', (places, { size }) =>
          size!.precision < MAX_DIGITS - 1 ? `{0} - {0} % ${decimalText({ unscaled: 1n, scale: places })}` : undefined,
        ),
      ),
    ],
    translations: [
      {
        count: 2,
        texts: {
          SQLSVR: 'ROUND(?1,?2,1)',
          MYSQL: 'TRUNCATE(?1,?2)',
          POSTGRES: 'TRUNC(CAST(?1 AS NUMERIC),?2)',
          SPARK: 'CASE WHEN ?1 < 0 THEN CEIL(?1,?2) ELSE FLOOR(?1,?2) END',
        },
      },
    ],
  },
];
