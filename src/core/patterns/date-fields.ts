// The letters of Java's SimpleDateFormat, in the US locale: weeks start on Sunday, and week 1 holds January 1.
import { dateAt, epochDay } from '../calendar.js';
import { S3RowsError, quoted } from '../errors.js';

/** A run of one letter, such as `yyyy`. */
export interface DateField {
  readonly letter: string;
  readonly count: number;
}

/** A field, or text that stands for itself. */
export type DatePart = DateField | string;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

const LETTERS = 'GyYMLwWDdFEuaHkKhmsSzZX';
const PART = /''|'((?:[^']|'')*)('?)|([a-zA-Z])\3*|[^a-zA-Z']+/g;

export function splitDatePattern(pattern: string): DatePart[] {
  const refuse = (reason: string): never => {
    throw new S3RowsError('invalid_argument', `The date pattern ${quoted(pattern)} ${reason}.`, { value: pattern });
  };
  return [...pattern.matchAll(PART)].map(([text, inQuotes, closingQuote, letter]) => {
    if (text === "''") return "'";
    if (inQuotes !== undefined) return closingQuote ? inQuotes.replaceAll("''", "'") : refuse('has an open quote');
    if (letter === undefined) return text;
    if (!LETTERS.includes(letter)) refuse(`has the unknown letter ${letter}. Put plain text in single quotes`);
    if (letter === 'X' && text.length > 3) refuse('has more than three X');
    return { letter, count: text.length };
  });
}

/** Whether a field is written in digits. */
export const isNumberField = ({ letter, count }: DateField): boolean =>
  letter === 'M' || letter === 'L' ? count < 3 : !'GEazZX'.includes(letter);

/** The days from the last Sunday to a day counted from 1970-01-01. */
export const daysSinceSunday = (day: number): number => (((day + 4) % 7) + 7) % 7;

const dayOfYear = (date: string): number => epochDay(date) - epochDay(`${date.slice(0, 4)}-01-01`) + 1;

/** The Saturday that ends a date's week, which decides the year that the week belongs to. */
function weekEnd(date: string): string {
  const day = epochDay(date);
  return dateAt(day + 6 - daysSinceSunday(day)) ?? date;
}

/** The number that a letter stands for in a `timestamp` value. */
export function fieldNumber(letter: string, timestamp: string): number {
  const digits = (start: number, end: number): number => Number(timestamp.slice(start, end));
  switch (letter) {
    case 'y':
      return digits(0, 4);
    case 'Y':
      return Number(weekEnd(timestamp).slice(0, 4));
    case 'M':
    case 'L':
      return digits(5, 7);
    case 'w':
      return Math.ceil(dayOfYear(weekEnd(timestamp)) / 7);
    case 'W':
      return Math.ceil((digits(8, 10) + 6 - daysSinceSunday(epochDay(timestamp))) / 7);
    case 'D':
      return dayOfYear(timestamp);
    case 'd':
      return digits(8, 10);
    case 'F':
      return Math.ceil(digits(8, 10) / 7);
    case 'E':
    case 'u':
      return daysSinceSunday(epochDay(timestamp)) || 7;
    case 'a':
      return digits(11, 13) < 12 ? 1 : 2;
    case 'H':
      return digits(11, 13);
    case 'k':
      return digits(11, 13) || 24;
    case 'K':
      return digits(11, 13) % 12;
    case 'h':
      return digits(11, 13) % 12 || 12;
    case 'm':
      return digits(14, 16);
    case 's':
      return digits(17, 19);
    default:
      return Number(timestamp.slice(20, 23).padEnd(3, '0'));
  }
}
