// A workbook holds dates and times as numbers, and only a cell's number format says which they are.
import { dateAt, MILLIS_A_DAY, timeOf, timestampOf } from '../../core/calendar.js';
import type { Cell } from '../cells/index.js';

/** What a format shows. A number stands for so many digits with leading zeros, as in a postal code. */
export type Display = 'number' | 'date' | 'time' | 'timestamp' | 'duration' | number;

/** The serial numbers of 1970-01-01. */
export const EPOCH_IN_1900 = 25_569;
export const EPOCH_IN_1904 = 24_107;
/** Excel's calendar has a February 29 in 1900. */
const FALSE_LEAP_DAY = 60;

const pad = (number: number, width = 2): string => String(number).padStart(width, '0');

export function displayOf(format: string): Display {
  if (/^0{2,20}$/.test(format)) return format.length;
  const plain = format.replace(/"[^"]*"|[\\_*].|General|Standard|E[+-]/gi, '').split(';')[0]!;
  if (/\[(?:h+|m+|s+)\]/i.test(plain)) return 'duration';
  const letters = plain.replace(/\[[^\]]*\]/g, '');
  const hasTime = /[hs]|AM\/PM/i.test(letters);
  const hasDate = /[dy]|mmm/i.test(letters) || (!hasTime && /m/i.test(letters));
  if (/[#?]|(?<![s0]\.?0*)0/i.test(letters)) return 'number';
  return hasDate ? (hasTime ? 'timestamp' : 'date') : hasTime ? 'time' : 'number';
}

/** What a format that a file gives only by its number shows. Those from 27 on are East Asian and Thai. */
export function builtInDisplay(id: number): Display {
  const within = (first: number, last = first): boolean => id >= first && id <= last;
  if (within(46) || within(79)) return 'duration';
  if (within(22) || within(77)) return 'timestamp';
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 80)) return 'time';
  return within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81) ? 'date' : 'number';
}

/** The shortest digits of a number, but 0.3 for 0.30000000000000004, as a spreadsheet shows the sum of 0.1 and 0.2. */
function numberText(value: number): string {
  const exact = String(value);
  if (exact.length < 17 || Number.isInteger(value)) return exact;
  const shown = Number(value.toPrecision(15));
  return shown === Number(value.toPrecision(12)) ? String(shown) : exact;
}

function momentCell(serial: number, display: Display, from1904: boolean): Cell {
  const millis = Math.round(serial * MILLIS_A_DAY);
  const day = Math.floor(millis / MILLIS_A_DAY);
  const rest = millis - day * MILLIS_A_DAY;
  const second = Math.floor(rest / 1000);
  const time = timeOf(Math.floor(second / 3600), Math.floor(second / 60) % 60, second % 60)!;
  const fraction = rest % 1000 === 0 ? '' : pad(rest % 1000, 3).replace(/0+$/, '');
  const clock = fraction ? `${time}.${fraction}` : time;
  const isClock = display === 'time' || display === 'duration';
  if (day === 0 && (isClock || (!from1904 && rest > 0))) return { kind: 'time', text: clock };
  if (display === 'duration') return `${day * 24 + Number(time.slice(0, 2))}${clock.slice(2)}`;
  const early = day > 0 && day < FALSE_LEAP_DAY ? 1 : 0;
  const date = from1904
    ? dateAt(day - EPOCH_IN_1904)
    : day === FALSE_LEAP_DAY
      ? undefined
      : dateAt(day + early - EPOCH_IN_1900);
  if (!date)
    return {
      kind: 'error',
      text: String(serial),
      problem: 'is shown as a date, but there is no such day. Correct the cell.',
    };
  return rest === 0 && display === 'date'
    ? { kind: 'date', text: date }
    : { kind: 'timestamp', text: timestampOf(date, time, fraction) };
}

export function numberCell(value: number, display: Display, from1904: boolean): Cell {
  if (typeof display === 'number') {
    if (Number.isInteger(value) && value >= 0 && String(value).length < display) return pad(value, display);
  } else if (display !== 'number' && Number.isFinite(value) && !(display === 'duration' && value < 0)) {
    return momentCell(value, display, from1904);
  }
  return { kind: 'number', text: numberText(value) };
}

/** A date, a time or both, that a file writes as ISO 8601 text. */
export function isoCell(text: string, display: Display | undefined): Cell {
  const whole = text.replace(/^T|(?:\.0+)?Z?$/g, '');
  const plain = display === 'date' ? whole.replace(/T00:00:00$/, '') : whole;
  return { kind: plain.includes('T') ? 'timestamp' : plain.includes(':') ? 'time' : 'date', text: plain };
}

export const booleanCell = (value: boolean): Cell => ({ kind: 'boolean', text: String(value) });

export const unsavedFormula = (formula: string): Cell => ({
  kind: 'error',
  text: `=${formula}`,
  problem: 'is a formula with no saved value. Open the workbook in a spreadsheet program and save it.',
});
