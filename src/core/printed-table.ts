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

/** Rows under their column names, aligned for a terminal. */
export function printedTable(columns: readonly Column[], rows: readonly (readonly Value[])[]): string {
  const cells = rows.map((row) =>
    row.map((value, index) => (value === null ? 'NULL' : visible(cellText(value, columns[index]!.type)))),
  );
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
