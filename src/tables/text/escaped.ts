// Delimited text with ESCAPE, which csv-parse knows only inside quotes.
import { quoted } from '../../core/errors.js';
import type { CellRow } from '../cells/cell.js';
import { isEmptyLine, type Dialect } from './delimited.js';
import { trimmed, type Splitter } from './records.js';

/** Splits text in which the escape character comes before a delimiter, a line end or itself. Quotes are just text. */
export function escapedSplitter({ delimiter, lineEnd, quote: escape, noTrim }: Dialect): Splitter {
  return (text, firstLine, isLast) => {
    const rows: CellRow[] = [];
    let [line, nextLine, field, start] = [firstLine, firstLine, '', 0];
    let cells: (string | null)[] = [];
    for (let at = 0; at <= text.length; at++) {
      const character = text[at];
      if (character === escape) {
        const next = text[at + 1];
        if (next !== delimiter && next !== lineEnd && next !== escape) {
          const fault = `has ${quoted(escape + (next ?? ''))}, but ESCAPE goes only before the delimiter, a line end or itself.`;
          return { rows, nextLine: line, rest: { fault: `${fault} Double it in the file, or leave ESCAPE out.` } };
        }
        field += text.slice(start, at);
        start = ++at;
        if (next === lineEnd) nextLine++;
      } else if (character === delimiter || character === lineEnd || character === undefined) {
        if (character === undefined && nextLine > line && !isLast) return { rows, nextLine: line, rest: 'open' };
        field += text.slice(start, at);
        cells.push(noTrim ? field : trimmed(field));
        if (character !== delimiter) {
          if (!isEmptyLine(cells) && (cells.length > 1 || field !== '')) rows.push({ line, cells });
          if (character === lineEnd) line = ++nextLine;
          cells = [];
        }
        [field, start] = ['', at + 1];
      }
    }
    return { rows, nextLine };
  };
}
