import { dateAt, dateOf, epochDay, epochMicros, timeOf, timestampAt, timestampOf } from '../calendar.js';
import { DAY_NAMES, MONTH_NAMES, daysSinceSunday, fieldNumber, isNumberField } from './date-fields.js';
import type { DateField, DatePart } from './date-fields.js';
import { readZone } from './zone-offsets.js';

/** What has been read of a text. */
interface Reading {
  readonly text: string;
  at: number;
  /** The number for each letter. */
  readonly fields: Record<string, number | undefined>;
  fraction: string;
  zoneMinutes: number;
  twoDigitYear: boolean;
}

type Step = (reading: Reading) => boolean;

const NAMES: Readonly<Record<string, readonly string[]>> = {
  M: MONTH_NAMES,
  E: DAY_NAMES,
  a: ['AM', 'PM'],
  G: ['AD'],
};

/** A letter that is given twice must say the same both times. */
function record({ fields }: Reading, letter: string, value: number): boolean {
  return (fields[letter] ??= value) === value;
}

function literalStep(literal: string): Step {
  return (reading) => {
    const found = reading.text.startsWith(literal, reading.at);
    reading.at += literal.length;
    return found;
  };
}

function nameStep(letter: string, names: readonly string[]): Step {
  const spellings = [...names, ...names.map((name) => name.slice(0, 3))].map((name) => name.toLowerCase());
  return (reading) => {
    const rest = reading.text.slice(reading.at, reading.at + 9).toLowerCase();
    const index = spellings.findIndex((name) => rest.startsWith(name));
    if (index < 0) return false;
    reading.at += spellings[index]!.length;
    return record(reading, letter, (index % names.length) + 1);
  };
}

function zoneStep(reading: Reading): boolean {
  const zone = readZone(reading.text, reading.at);
  if (!zone) return false;
  reading.at = zone.end;
  reading.zoneMinutes = zone.minutes;
  return true;
}

/** A number takes every digit, unless another follows with nothing between: then it takes one for each letter. */
function numberStep({ letter, count }: DateField, abuts: boolean): Step {
  return (reading) => {
    const { text, at: start } = reading;
    const end = abuts ? start + count : text.length;
    let value = 0;
    for (let digit; reading.at < end && (digit = text.charCodeAt(reading.at) - 48) >= 0 && digit <= 9; reading.at++) {
      value = value * 10 + digit;
    }
    if (reading.at === start) return false;
    if (letter === 'S') {
      reading.fraction = count > 3 ? text.slice(start, reading.at) : String(value).padStart(3, '0');
      return count > 3 || value < 1000;
    }
    if (letter === 'y' || letter === 'Y') reading.twoDigitYear = count <= 2 && reading.at - start === 2;
    return record(reading, letter, value);
  };
}

function stepOf(part: DatePart, next: DatePart | undefined): Step {
  if (typeof part === 'string') return literalStep(part);
  const letter = part.letter === 'L' ? 'M' : part.letter;
  const names = NAMES[letter];
  const abuts = typeof next === 'object' && isNumberField(next);
  const nonNumberStep = names ? nameStep(letter, names) : zoneStep;
  const step = isNumberField(part) ? numberStep({ letter, count: part.count }, abuts) : nonNumberStep;
  return (reading) => {
    while (reading.text[reading.at] === ' ' || reading.text[reading.at] === '\t') reading.at++;
    return step(reading);
  };
}

/** Two digits stand for the year within 80 years before today and 20 after. */
function fullYear(twoDigits: number, month: number, day: number): number {
  const today = new Date();
  const first = today.getUTCFullYear() - 80;
  const year = first + ((twoDigits - (first % 100) + 100) % 100);
  const early = year === first && month * 32 + day <= (today.getUTCMonth() + 1) * 32 + today.getUTCDate();
  return early ? year + 100 : year;
}

function dateFrom({ fields, twoDigitYear }: Reading, yearOf: typeof fullYear): string | undefined {
  const { M = 1, d, D, w, W, F } = fields;
  const written = fields.y ?? fields.Y ?? 1970;
  const year = twoDigitYear ? yearOf(written, M, d ?? 1) : written;
  const week = w ?? W;
  if (d !== undefined || (D ?? week ?? F) === undefined) return dateOf(year, M, d ?? 1);
  const start = dateOf(year, (D ?? w) === undefined ? M : 1, 1);
  if (!start) return undefined;
  const first = epochDay(start);
  if (D !== undefined) return D <= 366 ? dateAt(first + D - 1) : undefined;
  const daysToWeekday = ((fields.E ?? fields.u ?? 7) % 7) - daysSinceSunday(first);
  return dateAt(
    first + (week === undefined ? ((daysToWeekday + 7) % 7) + (F! - 1) * 7 : daysToWeekday + (week - 1) * 7),
  );
}

function timeFrom({ fields: { H, k, K, h = 0, a, m = 0, s = 0 } }: Reading): string | undefined {
  return timeOf(H ?? (k === undefined ? ((K ?? h) % 12) + (a === 2 ? 12 : 0) : k % 24), m, s);
}

/** The letters whose numbers may be out of range or contradict others, and so are checked against the result. */
function lettersToCheck(parts: readonly DatePart[]): string[] {
  const letters = parts.flatMap((part) => (typeof part === 'string' ? [] : [part.letter]));
  const hasDay = letters.some((letter) => 'dDwWF'.includes(letter));
  const hasYear = letters.includes('y') || letters.includes('Y');
  return letters.filter((letter) => 'DwWFakKh'.includes(letter) || ('Eu'.includes(letter) && hasDay && hasYear));
}

/** Reads a whole text as a `timestamp` value in UTC. What the pattern leaves out comes from 1970-01-01T00:00:00. */
export function dateParser(parts: readonly DatePart[], yearOf = fullYear): (text: string) => string | undefined {
  const steps = parts.map((part, index) => stepOf(part, parts[index + 1]));
  const checked = lettersToCheck(parts);
  return (text) => {
    const reading: Reading = { text, at: 0, fields: {}, fraction: '', zoneMinutes: 0, twoDigitYear: false };
    for (const step of steps) if (!step(reading)) return undefined;
    if (reading.at === 0 || text.slice(reading.at).trim() !== '') return undefined;
    const date = dateFrom(reading, yearOf);
    const time = timeFrom(reading);
    if (!date || !time) return undefined;
    const local = timestampOf(date, time, reading.fraction);
    if (checked.some((letter) => fieldNumber(letter, local) !== reading.fields[letter])) return undefined;
    return reading.zoneMinutes ? timestampAt(epochMicros(local) - BigInt(reading.zoneMinutes * 60e6)) : local;
  };
}
