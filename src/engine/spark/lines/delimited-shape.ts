// The plain lines of delimited text: their regular expression, and the SQL of their values.
import { regexFor, string } from '../../../dialects/spark/text.js';
import type { GridLayout } from '../../../tables/grid/layout.js';
import { TOTAL_WORDS } from '../../../tables/grid/totals.js';
import type { Dialect } from '../../../tables/text/dialect.js';
import { SPACES } from '../tables/text-fields.js';
import { CONTROLS, formOf, withoutNulls, type Form } from './forms.js';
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

/** Up to so many fields passed over in a line, finding each that follows a quote costs less than finding them all. */
const MOST_PASSED = 80;

const PRINTABLE = Array.from({ length: 95 }, (_, index) => String.fromCharCode(0x20 + index));

/** The decimal mark of a column's plain numbers. Beside a decimal comma, `1.234` may be a thousand. */
function markOf({ spec, guessed }: LineColumn, all: readonly LineColumn[]): string | undefined {
  if (spec.reading !== undefined) return spec.reading === 'decimal-comma' ? ',' : '.';
  return guessed || all.some((other) => other.spec.reading === 'decimal-comma') ? undefined : '.';
}

function textRegex({ delimiter, quote }: Dialect): string {
  const [gap, mark] = [delimiter, quote].map(regexFor);
  const bare = `[^${gap}${mark}${CONTROLS}]*`;
  // A spreadsheet's text formula, `="0012"`, is odd.
  if (quote === '') return `(?! *+=")${bare}`;
  const inside = `[^${mark}${CONTROLS}]*`;
  const quoted = `${mark}(?!=")${inside}(?:${mark}${mark}${inside})*+${mark}`;
  return `(?:${quoted}|${quote === '"' ? '' : '(?! *+=")'}${bare})`;
}

function cellRegex(dialect: Dialect, { spec, only }: LineColumn, form: Form | undefined): string {
  const { delimiter, quote } = dialect;
  const own = form ? form.regex : only;
  if (own === undefined) return textRegex(dialect);
  const isWritable = (text: string): boolean => ![...text].some((each) => each === delimiter || each === quote);
  const nulls = (spec.nulls ?? []).filter(isWritable);
  const value = [own, ...nulls.map(regexFor)].join('|');
  const mark = regexFor(quote);
  const cell = `(?:${value}|${quote && `${mark}(?:${value})?${mark}|`} ++(?:${value})? *+|)`;
  // A null may also match as a value, and an odd line would then be tried both ways in every cell.
  return nulls.length > 0 ? `(?>${cell}(?=${regexFor(delimiter)}|\\z))` : cell;
}

/** Those of `textRegex` that are printable ASCII, with no quote inside. */
function usualText({ delimiter, quote }: Dialect): string {
  const allBut = (...others: string[]): string => regexFor(PRINTABLE.filter((each) => !others.includes(each)).join(''));
  const mark = regexFor(quote);
  const bare = `[${allBut(delimiter, quote, '"')}]*+`;
  return quote === '' ? bare : `(?:${bare}|${mark}(?!=")[${allBut(quote, '"')}]*+${mark})`;
}

/** Those of `cellRegex` that are ASCII, with no quote or space around a value. */
function usualCell(dialect: Dialect, { only }: LineColumn, form: Form | undefined): string {
  if (form?.regex !== undefined) return `(?:${form.usual ?? form.regex}|)`;
  return form || only === undefined ? usualText(dialect) : '';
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
function exclusions({ dialect, hasTrailer, most }: TextTop): string {
  const [gap, mark] = [dialect.delimiter, dialect.quote].map(regexFor);
  const blank = `[${SPACES}${gap}${mark}]*+`;
  if (!hasTrailer) return `(?!\\ufeff|${blank}\\z)`;
  const total = `(?iu:${TOTAL_WORDS})(?:[ :${gap}${mark}]|\\z)`;
  const remark = `(?=[^${gap}]*?(?:[ :#*©]|[-=+]{3}))(?:(?<=["'])[^"']*+|[^${gap}]*+)${blank}\\z`;
  // A footnote is one cell among several.
  return `(?!\\ufeff|${blank}(?:\\z|${total}${most > 1 ? `|${remark}` : ''}))`;
}

/** The lookahead against the cell by which a line may be the header again. */
function notRepeated({ delimiter, quote }: Dialect, text: string): string {
  const [gap, mark] = [delimiter, quote].map(regexFor);
  const name = regexFor(text.replaceAll(quote || '\0', quote.repeat(2)));
  return `(?![ ${mark}]*+${name}[ ${mark}]*+(?:${gap}|\\z))`;
}

/** The fields of a line. `text` is for those that no column reads. */
function fieldsRegex(top: TextTop, byField: ReadonlyMap<number, string>, text: string): string {
  const { dialect, least, most, spareCells, repeat } = top;
  const gap = regexFor(dialect.delimiter);
  const cells = Array.from({ length: least }, (_, field) => byField.get(field) ?? text);
  if (repeat && repeat.field < least) cells[repeat.field] = notRepeated(dialect, repeat.text) + cells[repeat.field];
  const unnamed = most > least ? `(?:${gap}${text}){0,${most - least}}+` : '';
  const spare = spareCells > 0 ? `${gap}{0,${spareCells}}+` : '';
  return `${sequence(cells, gap)}${unnamed}${spare}\\z`;
}

/** A line that starts with a number or a date is not blank, a total or a footnote, which spares the exclusions. */
function usualRegex(top: TextTop, byField: ReadonlyMap<number, string>, first: Form | undefined): string {
  const text = usualText(top.dialect);
  const number = `(?=\\d++${regexFor(top.dialect.delimiter)})`;
  if (first?.usual === undefined) return `\\A(?>${number}|${exclusions(top)})${fieldsRegex(top, byField, text)}`;
  const cells = new Map([...byField, [0, `(?:${first.usual})`]]);
  const canRepeat = top.repeat !== undefined && (top.repeat.field > 0 || /^\W*\d/.test(top.repeat.text));
  return `\\A${fieldsRegex(canRepeat ? top : { ...top, repeat: undefined }, cells, text)}`;
}

/** SQL for the fields of a plain line, as they are written. */
function fieldReader({ dialect, indexes }: TextTop): Pick<LineShape, 'parsed'> & { fieldAt(index: number): string } {
  const { delimiter, quote } = dialect;
  const [gap, mark] = [string(delimiter), string(quote)];
  const [gapRegex, markRegex] = [regexFor(delimiter), regexFor(quote)];
  const field = `(?:(?:${markRegex}[^${markRegex}]*${markRegex})++|[^${gapRegex}]*)`;

  // Java splits at one plain character much faster than at a pattern. What follows the last field stays in one piece.
  const pieces = Math.max(0, ...indexes) + 2;
  const split = `split(text, ${string(/[!-~]/.test(delimiter) ? gapRegex : delimiter)}, ${pieces})`;
  const piece = (index: number): string => `get(parsed, ${index})`;
  if (!quote) return { parsed: split, fieldAt: piece };
  if (indexes.reduce((sum, index) => sum + index + 1, 0) > MOST_PASSED) {
    const fields = `regexp_extract_all(text || ${gap}, ${string(`(${field})${gapRegex}`)}, 1)`;
    return { parsed: `IF(contains(text, ${mark}), ${fields}, ${split})`, fieldAt: piece };
  }
  function fieldAt(index: number): string {
    const isShifted = Array.from({ length: index + 1 }, (_, at) => `startswith(${piece(at)}, ${mark})`).join(' OR ');
    const found = `regexp_extract(text, ${string(`\\A(?:${field}${gapRegex}){${index}}+(${field})`)}, 1)`;
    return `IF(${isShifted}, ${found}, ${piece(index)})`;
  }
  return { parsed: split, fieldAt };
}

/** A field's text without its quotes, or null for an empty one that has none. */
function cellOf({ quote, noTrim }: Dialect, field: string): string {
  const bare = noTrim ? field : `nullif(trim(${field}), '')`;
  const inside = `replace(substr(${field}, 2, length(${field}) - 2), ${string(quote + quote)}, ${string(quote)})`;
  return quote ? `IF(startswith(${field}, ${string(quote)}), ${inside}, ${bare})` : bare;
}

export function delimitedShape(
  top: TextTop,
  columns: readonly LineColumn[],
  checked: Sizes,
  written: Sizes,
): LineShape {
  const { parsed, fieldAt } = fieldReader(top);
  const fields: string[] = [];
  const plainCells = new Map<number, string>();
  const usualCells = new Map<number, string>();
  const tests: string[] = [];
  const forms = columns.map((column, index) =>
    (top.indexes[index] ?? -1) < 0 ? undefined : formOf(column, checked[index], markOf(column, columns)),
  );
  const values = columns.map((column, index) => {
    const field = top.indexes[index] ?? -1;
    if (field < 0) return 'NULL';
    const form = forms[index];
    plainCells.set(field, cellRegex(top.dialect, column, form));
    usualCells.set(field, usualCell(top.dialect, column, form));
    const cell = withoutNulls(column, cellOf(top.dialect, `f${fields.push(fieldAt(field)) - 1}`));
    if (!form) return cell;
    if (form.test) tests.push(`coalesce(${cell}, '') = '' OR ${form.test(cell)}`);
    return form.value(top.dialect.noTrim ? `nullif(trim(${cell}), '')` : cell, written[index]);
  });
  const regex = `\\A${exclusions(top)}${fieldsRegex(top, plainCells, textRegex(top.dialect))}`;
  const usual = usualRegex(top, usualCells, forms[top.indexes.indexOf(0)]);
  return { skipped: top.skipped, regex, usual, tests, parsed, fields, values };
}
