// Values in PostgreSQL's text format.
import { dateOf, epochMicros, timeOf, timestampAt, timestampOf } from '../../../core/calendar.js';
import type { ScalarType, Value } from '../../../core/types.js';
import { parseValue } from '../../../core/value-text.js';
import type { PgType } from '../types.js';

const MOMENT =
  /^(?:(\d{4})-(\d\d?)-(\d\d?))?[ T]?(?:(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?(?::(\d\d))?)?$/i;

const ARRAY_ITEM = /\s*(?:"([^"\\]*(?:\\[^][^"\\]*)*)"\s*|([^",{}\\]+))(,|\}$)/y;

/** The shortest digits, with an exponent from so many digits on. */
export function floatText(value: number, digits: number): string {
  if (Object.is(value, -0)) return '-0';
  const size = Math.abs(value);
  if (!Number.isFinite(value) || value === 0 || (size >= 1e-4 && size < 10 ** digits)) return String(value);
  return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
}

export const byteaText = (bytes: Uint8Array): string =>
  `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex')}`;

function itemText(value: Value, type: PgType): string {
  if (value === null) return 'NULL';
  const text = textOf(value, type);
  return /^$|^null$|[\s",{}\\]/i.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
}

export function textOf(value: Exclude<Value, null>, { name, item }: PgType): string {
  if (item) return `{${(value as readonly Value[]).map((each) => itemText(each, item)).join(',')}}`;
  switch (name) {
    case 'bool':
      return value ? 't' : 'f';
    case 'bytea':
      return byteaText(value as Uint8Array);
    case 'float4':
      return floatText(value as number, 6);
    case 'float8':
      return floatText(value as number, 15);
    case 'timestamp':
      return (value as string).replace('T', ' ');
    case 'timestamptz':
      return `${(value as string).replace('T', ' ')}+00`;
    default:
      return String(value);
  }
}

/** As in PostgreSQL, a type takes the parts that it has and passes over the others, the zone among them. */
function parseMoment(text: string, name: string): Value | undefined {
  const match = MOMENT.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute = 0, second = 0, fraction = '', sign, ...zone] = match;
  const date = dateOf(Number(year), Number(month), Number(day));
  const time = timeOf(Number(hour ?? 0), Number(minute), Number(second));
  if (name === 'date') return time && date;
  // Our times have whole seconds, and rounding one would change which rows match.
  if (name === 'time') return hour === undefined || Number(fraction) > 0 ? undefined : time;
  const local = date && time && timestampOf(date, time, fraction);
  if (!local || !sign || name === 'timestamp') return local;
  const ahead = zone.reduce((sum, part = '0') => sum * 60 + Number(part), 0) * (sign === '-' ? -1 : 1);
  return timestampAt(epochMicros(local) - BigInt(ahead) * 1_000_000n);
}

function parseBytea(text: string): Value | undefined {
  if (text.startsWith('\\x')) {
    const bytes = Buffer.from(text.slice(2), 'hex');
    return bytes.length * 2 + 2 === text.length ? bytes : undefined;
  }
  const unescape = (_: string, code: string): string => (code === '\\' ? code : String.fromCharCode(parseInt(code, 8)));
  return Buffer.from(
    Buffer.from(text)
      .toString('latin1')
      .replace(/\\(\\|[0-3][0-7]{2})/g, unescape),
    'latin1',
  );
}

function parseBoolean(text: string): boolean | undefined {
  if (/^(?:t|true|y|yes|on|1)$/i.test(text)) return true;
  return /^(?:f|false|n|no|off|0)$/i.test(text) ? false : undefined;
}

/** The items of an array of one dimension. */
export function parseArray(text: string): (string | null)[] | undefined {
  if (/^\{\s*\}$/.test(text)) return [];
  if (!text.startsWith('{')) return undefined;
  const items: (string | null)[] = [];
  ARRAY_ITEM.lastIndex = 1;
  for (let match; (match = ARRAY_ITEM.exec(text));) {
    const [, quoted, bare = '', after] = match;
    if (quoted !== undefined) items.push(quoted.replace(/\\([^])/g, '$1'));
    else items.push(/^null$/i.test(bare.trim()) ? null : bare.trim());
    if (after === '}') return items;
  }
  return undefined;
}

/** The value that a text spells, or undefined. */
export function parseText(text: string, { name, item, ours, category }: PgType): Value | undefined {
  if (item) {
    const items = parseArray(text.trim())?.map((each) => (each === null ? null : parseText(each, item)));
    return items?.includes(undefined) ? undefined : (items as Value[] | undefined);
  }
  if (name === 'bytea') return parseBytea(text);
  if (name === 'bool') return parseBoolean(text.trim());
  if (category === 'D') return parseMoment(text.trim(), name);
  if (category !== 'N') return text;
  const number = text
    .trim()
    .replace(/inf(?:inity)?$/i, 'Infinity')
    .replace(/^nan$/i, 'NaN');
  return parseValue(number, ours as ScalarType);
}
