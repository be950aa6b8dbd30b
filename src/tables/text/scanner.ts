// The dialects that csv-parse does not have: escapes outside quotes, runs of blanks, comments beside unquoted fields.
import { quoted } from '../../core/errors.js';
import type { CellRow } from '../cells/cell.js';
import type { Dialect } from './dialect.js';
import { MISPLACED, UNCLOSED, isEmptyLine, trimmed, type QuoteListener, type Split, type Splitter } from './records.js';

/** Why a record cannot be given. */
type Stop = NonNullable<Split['rest']>;
type Field = { readonly value: string | null } | { readonly stop: Stop };

const isBlank = (character: string | undefined): boolean => character === ' ' || character === '\t';

class Scanner {
  #at = 0;
  #line: number;

  constructor(
    private readonly text: string,
    firstLine: number,
    private readonly isLast: boolean,
    private readonly dialect: Dialect,
    private readonly listener: QuoteListener,
  ) {
    this.#line = firstLine;
  }

  split(): Split {
    const { text } = this;
    const { comment, lineEnd } = this.dialect;
    const rows: CellRow[] = [];
    while (this.#at < text.length) {
      const line = this.#line;
      if (comment && text.startsWith(comment, this.#at)) {
        const end = text.indexOf(lineEnd, this.#at);
        this.#at = end < 0 ? text.length : end;
      } else if (text[this.#at] !== lineEnd) {
        const cells = this.#record();
        if (!Array.isArray(cells)) return { rows, nextLine: line, rest: cells };
        if (!isEmptyLine(cells)) rows.push({ line, cells });
      }
      if (this.#at++ < text.length) this.#line++;
    }
    return { rows, nextLine: this.#line };
  }

  #record(): (string | null)[] | Stop {
    const { aligned, delimiter, quote } = this.dialect;
    const cells: (string | null)[] = [];
    for (;;) {
      const first = this.#pastBlanks(this.#at);
      if (aligned) this.#at = first;
      if (aligned && cells.length > 0 && this.#endsLine(first)) return cells;
      const field = (quote !== '' && this.text[first] === quote && this.#quoted(first)) || this.#bare();
      if ('stop' in field) return field.stop;
      cells.push(field.value);
      if (this.#endsLine(this.#at)) return cells;
      this.#at += aligned ? 1 : delimiter.length;
    }
  }

  #bare(): Field {
    const { text } = this;
    const { escape, lineEnd, noTrim, strictEscape } = this.dialect;
    let value = '';
    let start = this.#at;
    let at = start;
    for (; !this.#endsField(at); at++) {
      if (text[at] !== escape) continue;
      if (this.#isEscapable(at + 1)) {
        value += text.slice(start, at);
        start = ++at;
        if (text[at] !== lineEnd) continue;
        this.#line++;
        if (at + 1 === text.length && !this.isLast) return { stop: 'open' };
      } else if (strictEscape) {
        const fault = `has ${quoted(text.slice(at, at + 2))}, but ESCAPE goes only before the delimiter, a line end or itself.`;
        return { stop: { fault: `${fault} Double it in the file, or leave ESCAPE out.` } };
      }
    }
    this.#at = at;
    value += text.slice(start, at);
    return { value: noTrim ? value : trimmed(value) };
  }

  /** The field that opens with a quote, or undefined when that quote is only text, as in `"Big" Jim`. */
  #quoted(opening: number): Field | undefined {
    const { text } = this;
    const { aligned, escape, lineEnd, quote } = this.dialect;
    let value = '';
    let start = opening + 1;
    let lines = 0;
    let hasStray = false;
    for (let at = start; at < text.length; at++) {
      if (hasStray && this.#endsField(at)) return undefined;
      const isDoubled = text[at] === quote && text[at + 1] === quote;
      if (isDoubled || (text[at] === escape && this.#isEscapable(at + 1))) {
        value += text.slice(start, at);
        start = ++at;
      } else if (text[at] === quote) {
        const end = aligned ? at + 1 : this.#pastBlanks(at + 1);
        if (this.#endsField(end)) {
          this.#at = end;
          this.#line += lines;
          return { value: value + text.slice(start, at) };
        }
        if (lines > 0) return { stop: MISPLACED };
        hasStray = true;
        this.listener('stray_quote', this.#line);
      }
      if (text[at] === lineEnd) lines++;
    }
    if (hasStray) return undefined;
    return { stop: this.isLast ? UNCLOSED : 'open' };
  }

  #endsLine(at: number): boolean {
    return at >= this.text.length || this.text[at] === this.dialect.lineEnd;
  }

  #endsField(at: number): boolean {
    const { aligned, delimiter } = this.dialect;
    return (
      this.#endsLine(at) ||
      (aligned && delimiter === ' ' ? isBlank(this.text[at]) : this.text.startsWith(delimiter, at))
    );
  }

  #isEscapable(at: number): boolean {
    const { delimiter, escape, lineEnd, quote } = this.dialect;
    const character = this.text[at];
    return character !== undefined && [delimiter[0], escape, lineEnd, quote].includes(character);
  }

  #pastBlanks(at: number): number {
    while (isBlank(this.text[at]) && (this.dialect.aligned || !this.#endsField(at))) at++;
    return at;
  }
}

export const scanningSplitter =
  (dialect: Dialect, listener: QuoteListener): Splitter =>
  (text, line, isLast) =>
    new Scanner(text, line, isLast, dialect, listener).split();
