// CAST in Spark's SQL. Its own casts take more than ours, and so see only text of the right form.
import type { DecimalSize } from '../../core/decimal.js';
import { isBinary, isFloating, isIntegral, isTemporal, isTextual, type DataType } from '../../core/types.js';
import type { Dialect, Shortcut } from '../dialect.js';
import { isDecimal } from '../sizes.js';
import { floatingText, INFINITY, NUMBER, scaleOf } from './numbers.js';
import { finds, jsonString, matches, share, typeName } from './text.js';

const DATE = '(?!0000)\\d{4}-\\d\\d-\\d\\d';
export const CLOCK = '(?:[01]\\d|2[0-3]):[0-5]\\d';
export const ZONE = '(?:Z|[+-](?:0\\d|1[0-7]):[0-5]\\d)';
const MOMENT = `${DATE}(?:[ T]${CLOCK}(?::[0-5]\\d(?:\\.\\d{1,9})?${ZONE}?)?)?`;

const NOTATIONS: Readonly<Record<string, string>> = {
  boolean: '(?i)true|false|0|1',
  float: `${NUMBER}|NaN|[+-]?Infinity`,
  double: `${NUMBER}|NaN|[+-]?Infinity`,
  bigdecimal: NUMBER,
  date: MOMENT,
  time: `${CLOCK}(?::[0-5]\\d)?`,
  timestamp: MOMENT,
};

/** The float or double that a number's text spells; null when it is too great for the type. */
export function floatingOf(text: string, type: DataType): string {
  const value = `CAST(TRY_CAST(${text} AS DOUBLE) AS ${typeName(type)})`;
  return `CASE WHEN abs(${value}) < ${INFINITY} OR ${finds(text, '[nN]')} THEN ${value} END`;
}

function valueOf(text: string, to: DataType, size: DecimalSize | undefined): string {
  if (isFloating(to)) return floatingOf(text, to);
  if (to === 'time') return `rpad(${text}, 8, ':00')`;
  return to === 'date' ? `CAST(TRY_CAST(${text} AS TIMESTAMP) AS DATE)` : `TRY_CAST(${text} AS ${typeName(to, size)})`;
}

/** Whether CAST may have a value for `{0}` though its shortcut has none. If not, TRY_CAST gives null. */
export function mayStillCast(from: DataType, to: DataType): string {
  if (!isTextual(from)) return String(from === 'object' || isDecimal(to) || to === 'string');
  const bare = 'trim({0})';
  const tests = [finds('{0}', '\\A *[\\x00-\\x1f]|[\\x00-\\x1f] *\\z')];
  if (isDecimal(to)) tests.push(matches(bare, isIntegral(to) ? '[+-]?\\d+' : `${NUMBER}\\d*`));
  if (isFloating(to)) tests.push(finds(bare, '[eE][+-]?\\d{4}'));
  if (to === 'date' || to === 'timestamp')
    tests.push(`${finds(bare, `\\A${DATE}[ T]${CLOCK}`)} AND NOT ${matches(bare, MOMENT)}`);
  return `(${tests.join(' OR ')})`;
}

/** Null for text that is not of the type's own notation. */
function parsed(text: string, to: DataType, size: DecimalSize | undefined): string {
  if (to === 'char') return `CASE WHEN ${text} = '' THEN ' ' ELSE left(${text}, 1) END`;
  if (isTextual(to)) return text;
  const notation = isIntegral(to) ? '[+-]?\\d+' : NOTATIONS[to]!;
  const bare = `trim(${text})`;
  const value = valueOf(bare, to, size);
  const fits = to === 'bigdecimal' ? ` AND ${scaleOf(bare)} <= ${size!.scale}` : '';
  return `CASE WHEN ${matches(bare, notation)}${fits} THEN ${value} END`;
}

const viaText = (text: string, to: DataType, size: DecimalSize | undefined): Shortcut => ({
  shortcut: share('s', [text], ([shared]) => parsed(shared!, to, size)),
});

function toText(from: DataType): string | Shortcut {
  if (from === 'float' || from === 'double') return { shortcut: floatingText(from) };
  const text = 'CAST({0} AS STRING)';
  return from === 'timestamp' ? `${text} || IF(unix_micros({0}) % 1000000 = 0, '.0', '')` : text;
}

function betweenMoments(from: DataType, to: DataType): string {
  if (from === 'time') return "CAST('1970-01-01 ' || {0} AS TIMESTAMP)";
  return to === 'time' ? "date_format({0}, 'HH:mm:ss')" : `CAST({0} AS ${typeName(to)})`;
}

const betweenNumbers: Dialect['cast'] = (from, to, operand, size) => {
  const type = typeName(to, size);
  if (to === 'boolean') return '{0} <> 0';
  if (from === 'boolean') return `CAST(CAST({0} AS INT) AS ${type})`;
  const double = operand && operand.precision > 15 ? 'CAST(CAST({0} AS STRING) AS DOUBLE)' : 'CAST({0} AS DOUBLE)';
  if (to === 'double') return double;
  if (to === 'float') {
    const value = `CAST(${double} AS FLOAT)`;
    return { shortcut: `CASE WHEN abs(${value}) < ${INFINITY} OR NOT abs(${double}) < ${INFINITY} THEN ${value} END` };
  }
  if (isFloating(from) && to === 'bigdecimal') return viaText(floatingText('double', double), to, size);
  if (isFloating(from)) {
    const whole = `CASE WHEN abs(${double}) < ${size ? '9e15' : '9223372036854775808e0'} THEN CAST({0} AS BIGINT) END`;
    return { shortcut: `TRY_CAST(${whole} AS ${type})` };
  }
  const value = operand && to !== 'bigdecimal' ? '{0} - {0} % 1' : '{0}';
  return size ? `CAST(${value} AS ${type})` : { shortcut: `TRY_CAST(${value} AS ${type})` };
};

export const cast: Dialect['cast'] = (from, to, operand, size) => {
  if (isBinary(to)) return '{0}';
  if (to === 'object') return isIntegral(from) || from === 'boolean' ? 'CAST({0} AS STRING)' : undefined;
  if (from === 'object') return viaText(`IF(startswith({0}, '"'), ${jsonString('{0}')}, {0})`, to, size);
  if (isTextual(from)) return to === 'char' ? parsed('{0}', to, size) : { shortcut: parsed('{0}', to, size) };
  if (to === 'string') return toText(from);
  return isTemporal(from) ? betweenMoments(from, to) : betweenNumbers(from, to, operand, size);
};
