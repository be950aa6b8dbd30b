// Finds the columns of text that is laid out with spaces.
import type { Gutter } from '../specs.js';
import { familyOf, isTyped, shareOf } from './families.js';
import { isPadded, isSentenceLine } from './prose.js';

type Line = readonly string[];

/** The longest run of lines, without the titles and notes at its ends, which have no padding. */
function tableLines(lines: readonly string[]): string[] {
  const blocks = lines
    .filter((line) => !line.startsWith('#'))
    .join('\n')
    .split(/\n(?: *\n)+/)
    .map((block) => block.split('\n').filter((line) => line.trim() !== ''));
  const longest = blocks.reduce((best, block) => (block.length > best.length ? block : best));
  const table = longest.length > 1 ? longest : blocks.flat();
  const [first, last] = [table.findIndex(isPadded), table.findLastIndex(isPadded)];
  if (first < 0) return table;
  const padded = table.slice(first, last + 1);
  // A header or a row that fills its columns has no padding either, but it has their gutters.
  const gutters = blankRuns(padded.map((line) => [...line]));
  const keepsTo = (line: string): boolean =>
    !isSentenceLine(line) &&
    shareOf(gutters, ([start, end]) => line.length > end && line.slice(start, end).includes(' ')) > 0.7;
  const isUnderHeader = first > 0 && !/\d/.test(padded[0] ?? '') && /\d/.test(padded[1] ?? '');
  const above = isUnderHeader ? [] : table.slice(0, first);
  return [...above.filter(keepsTo), ...padded, ...table.slice(last + 1).filter(keepsTo)];
}

/** The runs of places that are blank in every line, between places that are not. */
function blankRuns(lines: readonly Line[]): Gutter[] {
  const isUsed: boolean[] = [];
  for (const line of lines) line.forEach((character, at) => (isUsed[at] ||= character !== ' '));
  const runs: Gutter[] = [];
  for (let start = isUsed.indexOf(false, isUsed.indexOf(true)); start > 0;) {
    const end = isUsed.indexOf(true, start);
    if (end < 0) break;
    runs.push([start, end]);
    start = isUsed.indexOf(false, end);
  }
  return runs;
}

/** Whether a run of blanks parts two columns. A narrow one may be the space in every `Ann Lee`. */
function isGutter(lines: readonly Line[], [start, end]: Gutter, from: number, to: number | undefined): boolean {
  const sides = lines.map((line) => ({ left: line.slice(from, start).join(''), right: line.slice(end, to).join('') }));
  const both = sides.filter(({ left, right }) => left.trim() !== '' && right.trim() !== '');
  if (end - start > 1) return true;
  // Words that only the header has on both sides are one name, as `Unit price` is.
  if (both[0] !== sides[0] || both.length === 1) return false;
  if (both.some(({ left, right }) => left.endsWith(' ') || right.startsWith(' '))) return true;
  const body = sides.slice(1);
  const isValue = (text: string): boolean => isTyped(familyOf(text.trim()));
  if (body.every(({ left, right }) => isValue(`${left} ${right}`) && familyOf(`${left} ${right}`.trim()) === 'day'))
    return false;
  return body.every(({ left }) => isValue(left)) || body.every(({ right }) => isValue(right));
}

/** The gutters of some lines; none unless there are two lines to compare. */
export function findGutters(sampleLines: readonly string[]): Gutter[] {
  const lines = tableLines(sampleLines).map((line) => [...line]);
  if (lines.length < 2) return [];
  const runs = blankRuns(lines);
  return runs.filter((run, at) => isGutter(lines, run, runs[at - 1]?.[1] ?? 0, runs[at + 1]?.[0]));
}

/** Whether most lines have runs of spaces between their words. */
export function looksAligned(lines: readonly string[]): boolean {
  const filled = lines.filter((line) => line.trim() !== '' && !line.startsWith('#') && !isSentenceLine(line));
  return filled.filter(isPadded).length * 3 >= Math.max(filled.length, 2);
}
