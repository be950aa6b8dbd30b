import { cellText } from './json.js';
import { isNumeric, type Column, type Value } from './types.js';

const SHOWN: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/gu;

/** Control characters are spelled out, so that a cell cannot move the cursor or colour a terminal. */
const visible = (text: string): string =>
  text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (mark) => SHOWN[mark] ?? `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const widthOf = (text: string): number =>
  /^[ -~]*$/.test(text) ? text.length : [...text.replace(/\p{M}/gu, '').replace(WIDE, '..')].length;

/** One long cell does not widen every row of its column past this. */
const WIDEST_PADDING = 120;

const printedCells = (columns: readonly Column[], row: readonly Value[]): string[] =>
  row.map((value, index) => (value === null ? 'NULL' : visible(cellText(value, columns[index]!.type))));

/** One row under its number, a field to a line. */
export function printedRecord(columns: readonly Column[], row: readonly Value[], number: number): string {
  const names = columns.map(({ name }) => visible(name));
  const width = Math.min(
    WIDEST_PADDING,
    names.reduce((most, name) => Math.max(most, widthOf(name)), 0),
  );
  const padded = names.map((name) => name + ' '.repeat(Math.max(0, width - widthOf(name))));
  return [`-[ ${number} ]-`, ...printedCells(columns, row).map((text, index) => `${padded[index]} | ${text}`)].join(
    '\n',
  );
}

/** Rows under their column names, aligned for a terminal. */
export function printedTable(columns: readonly Column[], rows: readonly (readonly Value[])[]): string {
  const cells = rows.map((row) => printedCells(columns, row));
  const names = columns.map(({ name }) => visible(name));
  const widths = names.map((name, index) =>
    Math.min(
      WIDEST_PADDING,
      cells.reduce((most, row) => Math.max(most, widthOf(row[index]!)), widthOf(name)),
    ),
  );
  const line = (texts: readonly string[]): string => {
    const padded = texts.map((text, index) => {
      const padding = ' '.repeat(Math.max(0, widths[index]! - widthOf(text)));
      return isNumeric(columns[index]!.type) ? padding + text : text + padding;
    });
    return ` ${padded.join(' | ')}`.trimEnd();
  };
  return [line(names), widths.map((width) => '-'.repeat(width + 2)).join('+'), ...cells.map(line)].join('\n');
}

export const rowCountText = (count: number): string => `(${count} ${count === 1 ? 'row' : 'rows'})`;
