// Dates and times as people write them.
import { dateOf, epochMicros, timeOf, timestampAt, timestampOf } from '../../core/calendar.js';
import type { ScalarType } from '../../core/types.js';
import type { Meaning } from './meaning.js';

/** A date, a time of day or both, as written. */
export interface Moment {
  readonly date?: string;
  readonly time?: string;
  /** The digits after the second. */
  readonly fraction?: string;
  /** Minutes ahead of UTC. */
  readonly offset?: number;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const ZONE = '(?: ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d)?))?';
const CLOCK = new RegExp(`^(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d+))?)?(?: ?([AP])\\.?M\\.?)?${ZONE}$`, 'i');
const CLOCK_START = /(?:(?<=\d)T|,? (?:at )?)(?=\d\d?:\d\d)/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:Z|[+-]\d\d:\d\d)?$|^(\d{4})(\d\d)(\d\d)$/;
const EAST_ASIAN = /^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]$/;
const YEAR_LAST = /^(\d\d?)([-/.]|\. )(\d\d?)\2(\d{4})$/;
const NAMED_MONTH = [
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4})$/i,
  /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4})$/i,
  /^(?<year>\d{4})[-/ ](?<month>[a-z]{3,9})[-/ ](?<day>\d\d?)$/i,
];
/** As web servers and S3 log it: `06/Feb/2019:00:00:38 +0000`. */
const LOGGED_DAY = /^(\d\d\/[a-z]{3}\/\d{4}):(?=\d\d:\d\d:)/i;
const LONGEST = 80;
/** A day that starts with a word starts with its weekday or its month. */
const OTHER_WORD = /^(?!mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]/i;

function offsetOf(zone: string): number | undefined {
  const [, sign, hours = '0', minutes = '0'] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  const size = Number(hours) * 60 + Number(minutes);
  return Number(minutes) > 59 || size > 18 * 60 ? undefined : sign === '-' ? -size : size;
}

function clockOf(text: string): Moment | undefined {
  const [, hours, minutes, seconds = '0', fraction, half, zone = ''] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (half && (Number(hours) < 1 || Number(hours) > 12))) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hours);
  const time = timeOf(hour, Number(minutes), Number(seconds));
  const offset = offsetOf(zone);
  return time === undefined || offset === undefined ? undefined : { time, fraction, offset };
}

function unmistakableDay(text: string): string | undefined {
  const parts = (YEAR_FIRST.exec(text) ?? EAST_ASIAN.exec(text))?.slice(1).filter((part) => /\d/.test(part ?? ''));
  if (parts) return dateOf(Number(parts[0]), Number(parts[1]), Number(parts[2]));
  const named = NAMED_MONTH.map((pattern) => pattern.exec(text)?.groups).find(Boolean);
  if (!named) return undefined;
  const month = MONTHS.findIndex((name) => name.startsWith(named.month!.toLowerCase()));
  return dateOf(Number(named.year), month + 1, Number(named.day));
}

function dayMeanings(text: string): Meaning<string>[] {
  const [, first, , second, year] = YEAR_LAST.exec(text) ?? [];
  const dayFirst = year ? dateOf(Number(year), Number(second), Number(first)) : unmistakableDay(text);
  const monthFirst = year ? dateOf(Number(year), Number(first), Number(second)) : dayFirst;
  if (dayFirst === monthFirst) return dayFirst ? [{ value: dayFirst }] : [];
  const meanings: Meaning<string>[] = [];
  if (dayFirst) meanings.push({ value: dayFirst, reading: 'day-first' });
  if (monthFirst) meanings.push({ value: monthFirst, reading: 'month-first' });
  return meanings;
}

/** The moments that a text in ASCII form can mean. A year of two digits has too many meanings, and so gets none. */
export function momentMeanings(text: string): Meaning<Moment>[] {
  if (text.length > LONGEST || OTHER_WORD.test(text)) return [];
  const alone = clockOf(text);
  if (alone) return [{ value: alone }];
  const dated = text.replace(/ {2,}/g, ' ').replace(WEEKDAY, '').replace(LOGGED_DAY, '$1 ');
  const split = CLOCK_START.exec(dated);
  const clock = split ? clockOf(dated.slice(split.index + split[0].length)) : {};
  if (!clock) return [];
  const days = dayMeanings(dated.slice(0, split?.index));
  return days.map(({ value, reading }) => ({ value: { ...clock, date: value }, reading }));
}

const hasDigits = (fraction: string | undefined, from: number): boolean => /[1-9]/.test(fraction?.slice(from) ?? '');

/** Whether a type drops some of a moment's fraction of a second. */
export const losesFraction = ({ fraction }: Moment, type: ScalarType): boolean =>
  hasDigits(fraction, type === 'timestamp' ? 6 : 0);

/** A moment as a date, time or timestamp, or undefined when it is not one. A time with a zone becomes UTC. */
export function momentValue(
  { date, time = '00:00:00', fraction, offset }: Moment,
  type: ScalarType,
): string | undefined {
  if ((date === undefined) !== (type === 'time')) return undefined;
  if (type === 'date') return time === '00:00:00' && !hasDigits(fraction, 0) ? date : undefined;
  const local = timestampOf(date ?? '2000-01-01', time, fraction);
  const utc = offset ? timestampAt(epochMicros(local) - BigInt(offset * 60e6)) : local;
  return type === 'time' ? utc?.slice(11, 19) : utc;
}
