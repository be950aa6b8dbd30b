import { quoted, S3RowsError } from '../../core/errors.js';

/** Rows from 1 and columns from 0, with both ends included. */
export interface Range {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

export const WHOLE_SHEET: Range = { top: 1, bottom: Infinity, left: 0, right: Infinity };
export const MOST_COLUMNS = 16_384;

const CORNER = '\\$?([A-Z]{1,3})?\\$?([1-9]\\d{0,8})?';
const RANGE = new RegExp(`^(?=[^:])${CORNER}(?::(?=.)${CORNER})?$`);

/** The column, from 0, of an address such as `B6`; -1 when it starts with no capital letter. */
export function columnIndex(address: string): number {
  let number = 0;
  for (let at = 0, code; (code = address.charCodeAt(at)) >= 65 && code <= 90; at++) number = number * 26 + code - 64;
  return number - 1;
}

export const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

/** Reads `B3:E99`. What is left out is open, as in `B3:E`, `B:E`, `3:99` and `B3`. */
export function parseRange(text: string): Range {
  const [match, left, top, right, bottom] = RANGE.exec(text.replaceAll(' ', '').toUpperCase()) ?? [];
  const range = {
    top: Number(top ?? 1),
    bottom: Number(bottom ?? Infinity),
    left: left ? columnIndex(left) : 0,
    right: right ? columnIndex(right) : Infinity,
  };
  const isComplete = match?.includes(':') ? (left ?? top) && (right ?? bottom) : left && top;
  if (isComplete && range.top <= range.bottom && range.left <= Math.min(range.right, MOST_COLUMNS - 1)) return range;
  const sheet = text.includes('!') ? ' Name the sheet with SHEET.' : '';
  const message = `RANGE ${quoted(text)} is not a range. Write it from top left to bottom right, as 'B3:E99', 'B3:E' or 'B:E'.${sheet}`;
  throw new S3RowsError('invalid_query', message, { value: text });
}
