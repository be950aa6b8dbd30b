// The ways of writing a value that Spark reads exactly as our readers do, with no warning and no decision.
import type { DecimalSize } from '../../../core/decimal.js';
import { numberLayout } from '../../../core/patterns/number-layout.js';
import {
  isFloating,
  isNumeric,
  isTemporal,
  isTextual,
  leafType,
  type DataType,
  type ScalarType,
} from '../../../core/types.js';
import { floatingOf } from '../../../dialects/spark/cast.js';
import { NUMBER } from '../../../dialects/spark/numbers.js';
import { regexFor, string, typeName } from '../../../dialects/spark/text.js';
import { BOOLEAN_WORDS } from '../../../tables/cells/booleans.js';
import { decimalMarkOf } from '../../../tables/cells/format.js';
import type { ColumnSpec, Reading } from '../../../tables/specs.js';
import { refusal } from '../errors.js';

export interface Notation {
  /** A Java regular expression for the texts that are taken. */
  readonly regex: string;
  /** Such a text in the type's own notation. */
  plain(text: string): string;
  /** The value of a plain text; null when the type has no such value. */
  value(plain: string, size?: DecimalSize): string;
}

const DATE = '(?!0000)\\d{4}-\\d\\d?-\\d\\d?';
const CLOCK = '(?:[01]?\\d|2[0-3]):[0-5]\\d';
const ZONE = '(?:Z|[+-](?:0\\d|1[0-7]):[0-5]\\d)';

const wordsFor = (value: boolean): string[] =>
  [...BOOLEAN_WORDS.keys()].filter((word) => BOOLEAN_WORDS.get(word) === value);

const REGEXES: Readonly<Record<string, string>> = {
  char: '(?s).',
  boolean: `(?i)${[...wordsFor(true), ...wordsFor(false)].map(regexFor).join('|')}`,
  float: `${NUMBER}|(?i:nan|[+-]?inf(?:inity)?)`,
  double: `${NUMBER}|(?i:nan|[+-]?inf(?:inity)?)`,
  bigdecimal: NUMBER,
  date: `${DATE}(?:[ T]00:00:00)?`,
  time: `${CLOCK}(?::[0-5]\\d)?`,
  timestamp: `${DATE}(?:[ T]${CLOCK}(?::[0-5]\\d(?:\\.\\d{1,6}0{0,3})?${ZONE}?)?)?`,
};

/** Three zeros after a point may be thousands. */
const WHOLE = '[+-]?\\d+(?:\\.00?)?';

function valueOf(type: ScalarType, plain: string, size: DecimalSize | undefined): string {
  if (type === 'boolean') return `lower(${plain}) IN (${wordsFor(true).map(string).join(', ')})`;
  if (type === 'time') return `rpad(IF(substr(${plain}, 2, 1) = ':', '0', '') || ${plain}, 8, ':00')`;
  if (isFloating(type)) return floatingOf(plain, type);
  const isWhole = isNumeric(type) && type !== 'bigdecimal';
  return `TRY_CAST(${isWhole ? `substring_index(${plain}, '.', 1)` : plain} AS ${typeName(type, size)})`;
}

function numberFormat(format: string, type: ScalarType): Omit<Notation, 'value'> | undefined {
  if (!/^[#0,.]+$/.test(format)) return undefined;
  const { decimalMark, groupMark, groupSize } = numberLayout(format, decimalMarkOf(format));
  const groups = groupSize ? `(?:${regexFor(groupMark)}\\d{${groupSize}})*` : '';
  const fraction = type === 'bigdecimal' || isFloating(type) ? '\\d+' : '0+';
  return {
    regex: `-?\\d+${groups}(?:${regexFor(decimalMark)}${fraction})?`,
    plain: (text) => `translate(${text}, ${string(decimalMark + groupMark)}, '.')`,
  };
}

const DATE_FIELDS: Readonly<Record<string, string>> = {
  ...{ yyyy: '(?!0000)\\d{4}', MM: '\\d\\d', M: '\\d\\d?', dd: '\\d\\d', d: '\\d\\d?' },
  ...{ HH: '[01]\\d|2[0-3]', H: '[01]?\\d|2[0-3]', mm: '[0-5]\\d', ss: '[0-5]\\d', SSS: '\\d{3}' },
};

/** A pattern of digits and separators, in which no field of varying width touches another. */
function dateFormat(format: string, type: ScalarType): Omit<Notation, 'value'> | undefined {
  const tokens: string[] = format.match(/([a-zA-Z])\1*|'T'|./gs) ?? [];
  const isField = (token = ''): boolean => Object.hasOwn(DATE_FIELDS, token);
  const letters = tokens.filter((token) => isField(token)).map((field) => field[0]!);
  const isSimple = tokens.every((token, at) =>
    isField(token)
      ? token.length > 1 || !(isField(tokens[at - 1]) || isField(tokens[at + 1]))
      : /^(?:[-/.: ]|'T')$/.test(token),
  );
  const needed = type === 'time' ? ['H', 'm'] : ['y', 'M', 'd'];
  const isComplete = needed.every((letter) => letters.includes(letter));
  if (!isSimple || !isComplete || new Set(letters).size < letters.length) return undefined;
  if (type === 'time' && letters.some((letter) => !'Hms'.includes(letter))) return undefined;
  const regex = tokens
    .map((token) => (isField(token) ? `(${DATE_FIELDS[token]})` : regexFor(token.replaceAll("'", ''))))
    .join('');
  const shape = { date: 'y-M-d', time: 'H:m:s' }[type as string] ?? 'y-M-d H:m:s.S';
  const replacement = shape.replace(/\w/g, (letter) =>
    letters.includes(letter) ? `$${letters.indexOf(letter) + 1}` : '00',
  );
  return { regex, plain: (text) => `regexp_replace(${text}, ${string(`\\A${regex}\\z`)}, '${replacement}')` };
}

function readingForm(reading: Reading, type: ScalarType): Omit<Notation, 'value'> {
  if (!isTemporal(type)) return { regex: '[+-]?\\d+(?:,\\d+)?', plain: (text) => `replace(${text}, ',', '.')` };
  const regex = `(\\d\\d?)([-/.])(\\d\\d?)\\2((?!0000)\\d{4})(${type === 'timestamp' ? ` ${CLOCK}(?::[0-5]\\d)?|` : ''})`;
  const replacement = reading === 'day-first' ? '$4-$3-$1$5' : '$4-$1-$3$5';
  return { regex, plain: (text) => `regexp_replace(${text}, ${string(`\\A${regex}\\z`)}, '${replacement}')` };
}

/** The notation of a date or number pattern, if it has only digits and separators. */
export function formatNotation(format: string, declared: DataType): Notation | undefined {
  const type = leafType(declared);
  const found = isTemporal(type) ? dateFormat(format, type) : numberFormat(format, type);
  return found && { ...found, value: (plain, size) => valueOf(type, plain, size) };
}

/** How a column's cells become values; undefined when they are text as they stand. */
export function notationOf({ name, type: declared, format, reading, ordinality }: ColumnSpec): Notation | undefined {
  const type = leafType(declared);
  if (ordinality || (isTextual(type) && type !== 'char')) return undefined;
  const regex = REGEXES[type] ?? (isNumeric(type) ? WHOLE : undefined);
  if (regex === undefined)
    throw refusal(`column ${name} of a table function, which is of type ${declared}`, { column: name });
  if (format === undefined) {
    const written = reading ? readingForm(reading, type) : { regex, plain: (text: string) => text };
    return { ...written, value: (plain, size) => valueOf(type, plain, size) };
  }
  const formatted = formatNotation(format, type);
  if (formatted) return formatted;
  throw refusal(`the FORMAT '${format}' of column ${name}, which has more than digits and separators`, {
    column: name,
  });
}
