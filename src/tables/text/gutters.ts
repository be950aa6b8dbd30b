// Text in columns of fixed places, with blanks between them.
import type { CellRow } from '../cells/cell.js';
import type { Gutter } from '../specs.js';
import type { Dialect } from './dialect.js';
import { splitLines, trimmed, type Splitter } from './records.js';

/** Where a line is cut at a gutter, or undefined when a word runs across it. */
function cutAt(characters: readonly string[], [start, end]: Gutter): number | undefined {
  const isBlank = (at: number): boolean => (characters[at] ?? ' ') === ' ';
  if (isBlank(end - 1)) return end;
  // A number that is set to the right grows into the gutter on its left.
  let at = end - 1;
  while (at > start && !isBlank(at - 1)) at--;
  if (isBlank(end)) return end;
  return at > start && /[-+.\d]/.test(characters[at] ?? '') ? at : undefined;
}

/** A line that keeps to no columns is one field, and so a short row, unless its own gaps give the right number. */
function cutAtGaps(line: string, count: number): string[] {
  const text = line.trim();
  return [text.split(/ {2,}/), text.split(/ +/)].find((fields) => fields.length === count) ?? [text];
}

export function cutAtGutters(line: string, gutters: readonly Gutter[]): CellRow['cells'] {
  const characters = [...line];
  const cuts = gutters.map((gutter) => cutAt(characters, gutter));
  if (cuts.includes(undefined)) return cutAtGaps(line, gutters.length + 1);
  return [0, ...cuts].map((start, index) => trimmed(characters.slice(start, cuts[index]).join('')));
}

/** For columns that have one word each. A row may be too wide for them, so the gutters only tell which word is missing. */
function cutAtBlanks(line: string, gutters: readonly Gutter[]): CellRow['cells'] {
  const words = (trimmed(line) ?? '').split(/[ \t]+/);
  if (words.length > gutters.length) return words;
  const cells = cutAtGutters(line, gutters);
  return cells.filter(Boolean).length === words.length ? cells : words;
}

export function gutterSplitter(gutters: readonly Gutter[], { aligned, comment, lineEnd }: Dialect): Splitter {
  const cut = aligned ? cutAtBlanks : cutAtGutters;
  const isSkipped = (record: string): boolean =>
    trimmed(record) === null || Boolean(comment && record.startsWith(comment));
  return (text, line) =>
    splitLines(text, line, lineEnd, (record) => (isSkipped(record) ? undefined : cut(record, gutters)));
}
