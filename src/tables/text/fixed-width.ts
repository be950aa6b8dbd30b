import type { CellRow } from '../cells/cell.js';
import { fileName } from '../input/file-name.js';
import { isComputed, type ReadContext, type TextSpec } from '../specs.js';
import { splitLines, trimmed, type Splitter } from './records.js';

/** Where a column's field lies in a line, in characters. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly noTrim: boolean;
}

/** The spans of the columns that read a field. */
export function spansOf(spec: TextSpec): Span[] {
  let end = 0;
  return spec.columns
    .filter((column) => !isComputed(column))
    .map(({ width = 0, noTrim }) => ({ start: end, end: (end += width), noTrim: Boolean(noTrim || spec.noTrim) }));
}

/** Text that can be cut by character. A character outside the basic plane takes two places in a string. */
const charactersOf = (text: string): string | string[] => (/[\ud800-\udbff]/.test(text) ? [...text] : text);

function cut(characters: string | string[], start: number, end?: number): string {
  return typeof characters === 'string' ? characters.slice(start, end) : characters.slice(start, end).join('');
}

/** Splits fixed-width text, and leaves out the lines that the table's SELECTOR does not start. */
export function fixedWidthSplitter(
  spec: TextSpec,
  lineEnd: string,
  key: string | undefined,
  context: ReadContext,
): Splitter {
  const spans = spansOf(spec);
  const keepsBlanks = spans.some((span) => span.noTrim);

  function cellsOf(record: string): CellRow['cells'] | undefined {
    if (!record.startsWith(spec.selector ?? '') || (!keepsBlanks && trimmed(record) === null)) return undefined;
    const characters = charactersOf(record);
    return spans.map(({ start, end, noTrim }) => {
      const field = cut(characters, start, end);
      return noTrim ? field || null : trimmed(field);
    });
  }

  if (spec.rowDelimiter !== false) return (text, line) => splitLines(text, line, lineEnd, cellsOf);

  // With NO ROW DELIMITER each record counts as a line.
  const width = spans.at(-1)!.end;
  let rest = '';
  return (text, line, isLast) => {
    const characters = charactersOf(rest + text);
    const rows: CellRow[] = [];
    let start = 0;
    for (; start + (isLast ? 1 : width) <= characters.length; start += width, line++) {
      const record = cut(characters, start, start + width);
      const isShort = start + width > characters.length;
      const cells = isShort && trimmed(record) === null ? undefined : cellsOf(record);
      if (cells) rows.push({ line, cells });
      if (!cells || !isShort) continue;
      const detail = `The last record of ${fileName(key)} has ${characters.length - start} of ${width} characters. Check the widths; the file may be cut short.`;
      context.warn({ code: 'short_row', detail });
    }
    rest = cut(characters, start);
    return { rows, nextLine: line };
  };
}
