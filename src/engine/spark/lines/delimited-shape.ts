// The plain lines of delimited text: their regular expression, and the SQL of their values.
import { regexFor, string } from '../../../dialects/spark/text.js';
import type { GridLayout } from '../../../tables/grid/layout.js';
import { TOTAL_WORDS } from '../../../tables/grid/totals.js';
import type { Dialect } from '../../../tables/text/dialect.js';
import { SPACES } from '../tables/text-fields.js';
import { formOf, withoutNulls, type Form } from './forms.js';
import type { LineColumn, LineShape, Sizes } from './object.js';

/** What the top of a text has shown. */
export interface TextTop extends Pick<GridLayout, 'indexes' | 'spareCells'> {
  readonly dialect: Dialect;
  readonly skipped: number;
  /** The fields that a row has at least, and at most. */
  readonly least: number;
  readonly most: number;
  /** A row with this text in this field may be the header again. */
  readonly repeat?: { readonly field: number; readonly text: string };
  /** Its last rows may be footnotes or a total. */
  readonly hasTrailer: boolean;
}

/** Control characters, bytes that are not UTF-8, and byte-order marks. */
const UNREAD = '\\x00-\\x1f\\ufffd\\ufeff';

/** Up to so many fields passed over in a line, finding each by itself costs less than splitting the line. */
const MOST_PASSED = 80;

/** The decimal mark of a column's plain numbers. Beside a decimal comma, `1.234` may be a thousand. */
function markOf({ spec, guessed }: LineColumn, all: readonly LineColumn[]): string | undefined {
  if (spec.reading !== undefined) return spec.reading === 'decimal-comma' ? ',' : '.';
  return guessed || all.some((other) => other.spec.reading === 'decimal-comma') ? undefined : '.';
}

function textRegex({ delimiter, quote }: Dialect): string {
  const [gap, mark] = [delimiter, quote].map(regexFor);
  const bare = `[^${gap}${mark}${UNREAD}]*+`;
  // A spreadsheet's text formula, `="0012"`, is odd.
  if (quote === '') return `(?! *+=")${bare}`;
  return `(?:${mark}(?!=")(?:[^${mark}${UNREAD}]++|${mark}${mark})*+${mark}|${quote === '"' ? '' : '(?! *+=")'}${bare})`;
}

function cellRegex(dialect: Dialect, { spec, only }: LineColumn, form: Form | undefined): string {
  const { delimiter, quote } = dialect;
  const own = form ? form.regex : only;
  if (own === undefined) return textRegex(dialect);
  const isWritable = (text: string): boolean => ![...text].some((each) => each === delimiter || each === quote);
  const value = [own, ...(spec.nulls ?? []).filter(isWritable).map(regexFor)].join('|');
  const mark = regexFor(quote);
  return `(?:${value}|${quote && `${mark}(?:${value})?${mark}|`} ++(?:${value})? *+|)`;
}

/** The cells in a row. Java would recurse once for each, so a stretch of equal ones is counted. */
function sequence(cells: readonly string[], gap: string): string {
  const parts: string[] = [];
  for (let start = 0, end = 0; start < cells.length; start = end) {
    while (cells[end] === cells[start]) end++;
    parts.push(
      end - start > 2
        ? `(?:${cells[start]}${gap}){${end - start - 1}}+${cells[start]}`
        : cells.slice(start, end).join(gap),
    );
  }
  return parts.join(gap);
}

/** Lookaheads against the lines that fit the columns, and yet may be no rows. */
function exclusions({ dialect, hasTrailer }: TextTop): string {
  const [gap, mark] = [dialect.delimiter, dialect.quote].map(regexFor);
  const blank = `[${SPACES}${gap}${mark}]*+`;
  if (!hasTrailer) return `(?!${blank}\\z)`;
  const total = `(?iu:${TOTAL_WORDS})(?:[ :${gap}${mark}]|\\z)`;
  const remark = `(?=[^${gap}]*?(?:[ :#*©]|[-=+]{3}))(?:(?<=["'])[^"']*+|[^${gap}]*+)${blank}\\z`;
  return `(?!${blank}(?:\\z|${total}|${remark}))`;
}

function lineRegex(top: TextTop, byField: ReadonlyMap<number, string>): string {
  const { dialect, least, most, spareCells, repeat } = top;
  const [gap, mark] = [regexFor(dialect.delimiter), regexFor(dialect.quote)];
  const cells = Array.from({ length: least }, (_, field) => byField.get(field) ?? textRegex(dialect));
  if (repeat && repeat.field < least) {
    const name = regexFor(repeat.text.replaceAll(dialect.quote || '\0', dialect.quote.repeat(2)));
    cells[repeat.field] = `(?![ ${mark}]*+${name}[ ${mark}]*+(?:${gap}|\\z))${cells[repeat.field]}`;
  }
  const unnamed = most > least ? `(?:${gap}${textRegex(dialect)}){0,${most - least}}+` : '';
  const spare = spareCells > 0 ? `${gap}{0,${spareCells}}+` : '';
  return `\\A${exclusions(top)}${sequence(cells, gap)}${unnamed}${spare}\\z`;
}

/** SQL for the cells of a plain line: a field's text without its quotes, or null for an empty one that has none. */
function cellReader({ dialect, indexes }: TextTop): Pick<LineShape, 'parsed'> & { cellAt(field: number): string } {
  const { delimiter, quote, noTrim } = dialect;
  const [gap, mark] = [string(delimiter), string(quote)];
  const bare = (text: string): string => (noTrim ? text : `nullif(trim(${text}), '')`);
  const inside = (text: string): string =>
    `replace(substr(${text}, 2, length(${text}) - 2), ${string(quote + quote)}, ${mark})`;
  const either = (text: string): string => `IF(startswith(${text}, ${mark}), ${inside(text)}, ${bare(text)})`;
  const [gapRegex, markRegex] = [regexFor(delimiter), regexFor(quote)];
  const field = `(?:(?:${markRegex}[^${markRegex}]*+${markRegex})++|[^${gapRegex}]*+)`;

  if (indexes.reduce((sum, index) => sum + index + 1, 0) > MOST_PASSED) {
    const split = `split(text, ${string(/[!-~]/.test(delimiter) ? gapRegex : delimiter)})`;
    const fields = `regexp_extract_all(text || ${gap}, ${string(`(${field})${gapRegex}`)}, 1)`;
    const parsed = quote ? `IF(contains(text, ${mark}), ${fields}, ${split})` : split;
    return { parsed, cellAt: (index) => (quote ? either : bare)(`get(parsed, ${index})`) };
  }
  function cellAt(index: number): string {
    const upTo = `substring_index(text, ${gap}, ${index + 1})`;
    const unquoted = bare(`substring_index(${upTo}, ${gap}, -1)`);
    if (!quote) return unquoted;
    const found = `regexp_extract(text, ${string(`\\A(?:${field}${gapRegex}){${index}}+(${field})`)}, 1)`;
    return `IF(contains(${upTo}, ${mark}), transform(array(${found}), f -> ${either('f')})[0], ${unquoted})`;
  }
  return { cellAt };
}

export function delimitedShape(
  top: TextTop,
  columns: readonly LineColumn[],
  checked: Sizes,
  written: Sizes,
): LineShape {
  const { parsed, cellAt } = cellReader(top);
  const byField = new Map<number, string>();
  const tests: string[] = [];
  const values = columns.map((column, index) => {
    const field = top.indexes[index] ?? -1;
    if (field < 0) return 'NULL';
    const form = formOf(column, checked[index], markOf(column, columns));
    byField.set(field, cellRegex(top.dialect, column, form));
    if (!form) return withoutNulls(column, cellAt(field));
    const cell = withoutNulls(column, cellAt(field));
    if (form.test) tests.push(`coalesce(${cell}, '') = '' OR ${form.test(cell)}`);
    return form.value(top.dialect.noTrim ? `nullif(trim(${cell}), '')` : cell, written[index]);
  });
  return { skipped: top.skipped, regex: lineRegex(top, byField), tests, parsed, values };
}
