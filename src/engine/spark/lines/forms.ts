// The plain ways of writing a value: our readers take them with no warning and no decision, and so does Spark's CAST.
import { MAX_DIGITS, type DecimalSize } from '../../../core/decimal.js';
import { isFloating, isIntegral, isTemporal, type DataType } from '../../../core/types.js';
import { CLOCK, ZONE } from '../../../dialects/spark/cast.js';
import { scaleOf, wholeDigitsOf } from '../../../dialects/spark/numbers.js';
import { matches, regexFor, string, typeName } from '../../../dialects/spark/text.js';
import { notationOf, type Notation } from '../tables/notations.js';
import type { LineColumn } from './object.js';

/** How the cells of a column that is not text are proved and read. */
export interface Form {
  /** For the plain cells, if that alone proves them. It takes only letters, digits, spaces and `+-.:`. */
  readonly regex?: string;
  /** For the commonest of those, with fewer branches: each costs Java about as much as ten characters. */
  readonly usual?: string;
  /** Otherwise, the condition on a cell that is not null. */
  test?(cell: string): string;
  value(cell: string, size: DecimalSize | undefined): string;
}

/** For a class of characters. Java tests a list of them much faster than a range. */
export const CONTROLS = Array.from({ length: 32 }, (_, code) => `\\x${code.toString(16).padStart(2, '0')}`).join('');

/** A later number may be so many digits longer than those that were seen, and still be plain. */
const SPARE_DIGITS = 6;

const LEAP_YEAR = '(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)';
const LATE_DAY = '(?:(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)';
const DAY = `(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|${LATE_DAY})`;
const DATE = `(?!0000)(?:\\d{4}-${DAY}|${LEAP_YEAR}-02-29)`;
const USUAL_DATE = '[12]\\d\\d\\d-(?:0[1-9]|1[0-2])-(?:[01][1-9]|2[0-8]|10)';
const TIME = `${CLOCK}:[0-5]\\d`;

/** A zone could move a moment of the first or the last year out of range. */
const TIMESTAMP = `${DATE}(?:[ T]${TIME}(?:\\.\\d{1,6}0{0,3})?)?|(?!0001|9999)${DATE}[ T]${TIME}(?:\\.\\d{1,6}0{0,3})?${ZONE}`;

/** The whole numbers that surely fit, with no zero before them. */
const WHOLES: Readonly<Partial<Record<DataType, string>>> = {
  byte: '[1-9]\\d?|1[01]\\d',
  short: '[1-9]\\d{0,3}|[12]\\d{4}',
  integer: '[1-9]\\d{0,8}|1\\d{9}|20\\d{8}',
  long: '[1-9]\\d{0,17}|[1-8]\\d{18}',
};

/** Any number of so many digits fits. */
const SURE_DIGITS: Readonly<Partial<Record<DataType, number>>> = { byte: 2, short: 4, integer: 9, long: 18 };

/** A number with more digits than a double has makes an inferred column text. */
const FLOATING = '-?(?!0?\\.?0*+(?:\\.?\\d){18})(?:0|[1-9]\\d{0,16})';
const EXPONENT = '(?:[eE](?:-\\d\\d?|\\+?1?\\d))?';

/** The room that every plain decimal fits, when those that were seen fit `seen`. */
export function plainRoom({ precision, scale }: DecimalSize = { precision: 1, scale: 0 }): DecimalSize {
  return { precision: Math.min(MAX_DIGITS, precision + SPARE_DIGITS), scale };
}

function numberRegex(type: DataType, size: DecimalSize, mark: string | undefined): string {
  const whole = WHOLES[type];
  if (whole) return `-?(?:${whole})|0`;
  if (isFloating(type)) return mark ? `${FLOATING}(?:${regexFor(mark)}\\d++${EXPONENT})?` : FLOATING;
  const digits = size.precision - size.scale;
  const before = digits > 0 ? `-?(?:[1-9]\\d{0,${digits - 1}}|0)` : '0';
  const hasFraction = mark !== undefined && size.scale > 0 && !isIntegral(type);
  return hasFraction ? `${before}(?:${regexFor(mark)}\\d{1,${size.scale}})?` : before;
}

function usualNumber(type: DataType, { precision, scale }: DecimalSize, mark: string | undefined): string | undefined {
  const digits = SURE_DIGITS[type] ?? precision - scale;
  if (isFloating(type) || digits < 1) return undefined;
  const positive = `[1-9]\\d{0,${digits - 1}}+`;
  const whole = `${positive}|0|-${positive}`;
  const hasFraction = mark !== undefined && scale > 0 && !isIntegral(type);
  return hasFraction ? `(?:${whole})(?:${regexFor(mark)}\\d{1,${scale}}+|)` : whole;
}

function castForm(regex: string, type: DataType): Form {
  // A float is rounded twice, as our readers round it.
  const source = (cell: string): string => (type === 'float' ? `TRY_CAST(${cell} AS DOUBLE)` : cell);
  return { regex, value: (cell, size) => `TRY_CAST(${source(cell)} AS ${typeName(type, size)})` };
}

function testedForm(notation: Notation, type: DataType, size: DecimalSize): Form {
  const value: Form['value'] = (cell, written) => notation.value(notation.plain(cell), written);
  function test(cell: string): string {
    const plain = notation.plain(cell);
    const fits =
      type === 'bigdecimal'
        ? `${scaleOf(plain)} <= ${size.scale} AND ${wholeDigitsOf(plain)} <= ${size.precision - size.scale}`
        : `(${value(cell, size)}) IS NOT NULL`;
    return `${matches(cell, notation.regex)} AND ${fits}`;
  }
  return { test, value };
}

/**
 * Undefined for a column of text. `mark` is the decimal mark that the column is known to have, if any.
 * It throws for a type or a FORMAT that Spark does not read.
 */
export function formOf({ spec, guessed }: LineColumn, seen: DecimalSize | undefined, mark?: string): Form | undefined {
  const { type, format, reading } = spec;
  const notation = notationOf({ ...spec, reading: isTemporal(type) ? reading : undefined });
  if (!notation) return undefined;
  const size = plainRoom(seen);
  if (format !== undefined || type === 'char' || (isTemporal(type) && reading)) return testedForm(notation, type, size);
  if (type === 'date') return { ...castForm(DATE, type), usual: `${USUAL_DATE}|[12]\\d\\d\\d-${LATE_DAY}` };
  if (type === 'timestamp') return castForm(TIMESTAMP, type);
  if (type === 'time') return { regex: '(?:[01]?\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d)?', value: notation.value };
  if (type === 'boolean') {
    const regex = guessed ? '(?i:true|false|yes|no|y|n)' : '(?i:true|false|yes|no|[yntf01])';
    return { regex, value: notation.value };
  }
  const regex = numberRegex(type, size, mark);
  if (mark !== ',' || isIntegral(type)) return { ...castForm(regex, type), usual: usualNumber(type, size, mark) };
  return {
    test: (cell) => matches(cell, regex),
    value: (cell, written) => castForm(regex, type).value(`replace(${cell}, ',', '.')`, written),
  };
}

/** The cell, or null where it is one of the texts that mean null. */
export function withoutNulls({ spec: { nulls = [] } }: LineColumn, cell: string): string {
  return nulls.length === 0 ? cell : `IF(${cell} IN (${nulls.map(string).join(', ')}), NULL, ${cell})`;
}
