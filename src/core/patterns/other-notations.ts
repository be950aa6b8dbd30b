// The date patterns of C's strftime, of MySQL and Athena, and of PostgreSQL, read into the fields of Java's.
import { dateAt, epochDay } from '../calendar.js';
import { S3RowsError, quoted } from '../errors.js';
import { daysSinceSunday, fieldNumber, splitDatePattern, type DatePart } from './date-fields.js';
import { fieldText } from './date-pattern.js';

/** A field that Java lacks. It can be read only if `readAs` gives Java's fields for that. */
export interface OtherField {
  readonly code: string;
  readonly readAs?: readonly DatePart[];
  write(timestamp: string): string;
}

export type Part = DatePart | OtherField;
export type Notation = 'strftime' | 'mysql' | 'postgres';

export const isOther = (part: Part): part is OtherField => typeof part !== 'string' && 'write' in part;

/** Java's pattern for the same, or a function that writes it. */
type Meaning = string | ((timestamp: string) => string | number);

const two = (value: number): string => String(value).padStart(2, '0');
const weekday = (timestamp: string): number => daysSinceSunday(epochDay(timestamp));

/** The Thursday of an ISO 8601 week decides its year. */
const thursday = (timestamp: string): string =>
  dateAt(epochDay(timestamp) + 4 - (weekday(timestamp) || 7)) ?? timestamp;
const isoWeek = (timestamp: string): string => two(Math.ceil(fieldNumber('D', thursday(timestamp)) / 7));
const isoYear = (timestamp: string): string => thursday(timestamp).slice(0, 4);

/** Weeks that start on the day `first`; the days before the year's first such day are week 0. */
const weekFrom = (first: number) => (timestamp: string) =>
  two(Math.floor((fieldNumber('D', timestamp) + 6 - ((weekday(timestamp) + 7 - first) % 7)) / 7));

const PERCENT_CODES: Readonly<Record<string, Meaning>> = {
  ...{ Y: 'yyyy', y: 'yy', m: 'MM', b: 'MMM', d: 'dd', j: 'DDD', a: 'EEE', H: 'HH', I: 'hh', S: 'ss', f: 'SSSSSS' },
  ...{ p: 'a', T: 'HH:mm:ss', r: 'hh:mm:ss a', w: weekday, U: weekFrom(0), '%': "'%'" },
};

const STRFTIME: Readonly<Record<string, Meaning>> = {
  ...PERCENT_CODES,
  ...{
    B: 'MMMM',
    h: 'MMM',
    A: 'EEEE',
    M: 'mm',
    g: 'SSS',
    u: 'u',
    z: 'Z',
    Z: 'z',
    V: isoWeek,
    G: isoYear,
    W: weekFrom(1),
  },
  ...{ F: 'yyyy-MM-dd', x: 'yyyy-MM-dd', X: 'HH:mm:ss', R: 'HH:mm', D: 'MM/dd/yy', c: 'yyyy-MM-dd HH:mm:ss' },
  ...{ '-m': 'M', '-d': 'd', e: 'd', '-j': 'D', '-H': 'H', '-I': 'h', '-M': 'm', '-S': 's' },
};

const MYSQL: Readonly<Record<string, Meaning>> = {
  ...PERCENT_CODES,
  ...{ c: 'M', M: 'MMMM', e: 'd', W: 'EEEE', k: 'H', h: 'hh', l: 'h', i: 'mm', s: 'ss', v: isoWeek, x: isoYear },
};

const POSTGRES: Readonly<Record<string, Meaning>> = {
  ...{ YYYY: 'yyyy', YY: 'yy', MONTH: 'MMMM', MON: 'MMM', MM: 'MM', DDD: 'DDD', DD: 'dd', DAY: 'EEEE', DY: 'EEE' },
  ...{ HH24: 'HH', HH12: 'hh', HH: 'hh', MI: 'mm', SS: 'ss', MS: 'SSS', US: 'SSSSSS', FF3: 'SSS', FF6: 'SSSSSS' },
  ...{ AM: 'a', PM: 'a', TZ: 'z', IYYY: isoYear, IW: isoWeek, ID: 'u' },
  D: (timestamp) => weekday(timestamp) + 1,
  Q: (timestamp) => Math.ceil(fieldNumber('M', timestamp) / 3),
  WW: (timestamp) => two(Math.ceil(fieldNumber('D', timestamp) / 7)),
  W: 'F',
};

const POSTGRES_TOKEN = new RegExp(
  `"([^"]*)"|(FM)?(${Object.keys(POSTGRES)
    .sort((a, b) => b.length - a.length)
    .join('|')})(TH)?|([^])`,
  'gi',
);

const partsFor = (code: string, meaning: Meaning): Part[] =>
  typeof meaning === 'string' ? splitDatePattern(meaning) : [{ code, write: (timestamp) => `${meaning(timestamp)}` }];

export const writeParts = (parts: readonly Part[], timestamp: string): string =>
  parts
    .map((part) => {
      if (typeof part === 'string') return part;
      return isOther(part) ? part.write(timestamp) : fieldText(part, timestamp);
    })
    .join('');

function refuse(pattern: string, code: string): never {
  const message = `The date pattern ${quoted(pattern)} has the unknown code ${code}.`;
  throw new S3RowsError('invalid_argument', message, { value: pattern });
}

function percentParts(pattern: string, codes: Readonly<Record<string, Meaning>>): Part[] {
  return [...pattern.matchAll(/%(-?[^]?)|[^%]+/g)].flatMap(([text, code]) =>
    code === undefined ? [text] : partsFor(text, codes[code] ?? refuse(pattern, text)),
  );
}

const ordinalSuffix = (digits: string): string =>
  /1\d$/.test(digits) ? 'th' : (['th', 'st', 'nd', 'rd'][Number(digits.at(-1))] ?? 'th');

/** What PostgreSQL does to a field's text, by the case of its code, by FM and by TH; undefined for nothing. */
function postgresFinish(code: string, isBare: boolean, suffix?: string): ((text: string) => string) | undefined {
  const isName = /^(?:MON|DAY|DY|[AP]M)/i.test(code);
  const width = /^(?:MONTH|DAY)$/i.test(code) && !isBare ? 9 : 0;
  if (isName && code === code.toLowerCase()) return (text) => text.toLowerCase().padEnd(width);
  if (isName && code === code.toUpperCase() && !code.endsWith('M')) return (text) => text.toUpperCase().padEnd(width);
  if (isName) return width > 0 ? (text) => text.padEnd(width) : undefined;
  if (!isBare && !suffix) return undefined;
  return (text) => {
    const ending = suffix ? ordinalSuffix(text) : '';
    return (isBare ? text.replace(/^0+(?=\d)/, '') : text) + (suffix === 'TH' ? ending.toUpperCase() : ending);
  };
}

function postgresParts(pattern: string): Part[] {
  return [...pattern.matchAll(POSTGRES_TOKEN)].flatMap(([token, inQuotes, bare, code, suffix, other]): Part[] => {
    if (code === undefined) return [inQuotes ?? (/[a-su-y]/i.test(other ?? '') ? refuse(pattern, token) : token)];
    const parts = partsFor(token, POSTGRES[code.toUpperCase()] ?? refuse(pattern, code));
    const finish = postgresFinish(code, bare !== undefined, suffix);
    if (!finish) return parts;
    const readAs = suffix || parts.some(isOther) ? undefined : (parts as DatePart[]);
    return [{ code: token, readAs, write: (timestamp) => finish(writeParts(parts, timestamp)) }];
  });
}

export function splitPattern(notation: Notation, pattern: string): Part[] {
  if (notation === 'postgres') return postgresParts(pattern);
  return percentParts(pattern, notation === 'mysql' ? MYSQL : STRFTIME);
}
