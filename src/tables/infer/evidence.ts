// What the values of a column show about its type.
import { dateOf } from '../../core/calendar.js';
import { parseDecimal, decimalText, sizeOf } from '../../core/decimal.js';
import type { DataType } from '../../core/types.js';
import { parseValue } from '../../core/value-text.js';
import { cellText, isErrorValue, isList, type Cell } from '../cells/cell.js';
import { asciiForm, type Meaning } from '../cells/meaning.js';
import { losesFraction, momentMeanings, momentValue } from '../cells/moments.js';
import { amountOf, isNullMarker, unwrapped } from '../cells/notation.js';
import { nonFinite, numberMeanings } from '../cells/numbers.js';
import type { Reading } from '../specs.js';

/**
 * What one value looks like. A `code` is digits that a number would spoil, such as `007`. A `numberOrCode`, such as
 * `555 123 456` or `12E3`, and a `booleanOrCode`, such as `NO`, count as the first only beside a value that surely is.
 * A `marker`, such as `NA`, is null among typed values and text among others.
 */
export type Kind =
  | 'whole'
  | 'decimal'
  | 'nonFinite'
  | 'numberOrCode'
  | 'boolean'
  | 'booleanOrCode'
  | 'date'
  | 'timestamp'
  | 'time'
  | 'json'
  | 'code'
  | 'marker'
  | 'text';

type Look = 'percentage' | 'version' | 'other';

/** Plain JSON. */
export interface Evidence {
  /** How many values there are of each kind. Counting stops once the column is plainly text. */
  readonly kinds: Partial<Record<Kind, number>>;
  /** The most digits before the decimal mark, after it, and from the first to the last that is not 0. */
  wholeDigits: number;
  scale: number;
  significantDigits: number;
  /** The narrowest of 32, 64 and 128 bits for the whole numbers. */
  bits: number;
  /** The readings that some value proves. */
  readonly readings: Reading[];
  /** The first value with two meanings, for each mark that such values have. */
  readonly doubts: Partial<Record<string, string>>;
  firstText?: { readonly text: string; readonly line: number };
  /** What all the texts look like. */
  look?: Look;
  /** The type that the file's format gives the column, whatever its values. */
  readonly type?: DataType;
  /** The texts that the query says are null. */
  readonly nulls?: readonly string[];
  /** The markers, the workbook's error cells and the currencies that were seen, each once. */
  markers?: readonly string[];
  errorCells?: readonly string[];
  currencies?: readonly string[];
  /** A value is written `="0012"`. */
  unwrap?: boolean;
}

/** The texts after which a column is plainly text, and nothing more is to be learned of it. */
export const PLAINLY_TEXT = 100;

const SMALL_WHOLE = /^(?:-?[1-9]\d{0,8}|0)$/;
/** With three places, the point could also part thousands. */
const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d{0,8})\.(?:\d\d?|\d{4,9})$/;
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const CODE = /^[+-]?0\d+(?:[.,]\d+)?$|^\+\d[\d ]{6,}$|^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)(?:\.(?!$)|$)){4}$/;
const NUMBER_OR_CODE = /^\d+e\d+$|^\(\d+\)$|^\d+[-.]$|^\d+(?: \d+)+$/i;

function lookOf(text: string): Look {
  if (/^[-+]?[\d.,]*\d ?%$/.test(text)) return 'percentage';
  // Dates with dots, addresses and telephone numbers have parts that a version seldom has.
  const isVersion = /^(?:v\d+(?:\.\d+){1,3}|\d\d?(?:\.(?:0|[1-9]\d?)){2})(?:-[a-z][\w.]*)?$/i.test(text);
  return isVersion ? 'version' : 'other';
}

const including = (list: readonly string[] = [], text: string): readonly string[] =>
  list.includes(text) ? list : [...list, text];

/** Gathers the evidence of one column, a value at a time. */
export class ColumnSurvey {
  readonly evidence: Evidence;
  #texts = 0;

  /** `nulls` are READ's. With a `type`, which the format gives, there is nothing to learn. */
  constructor(nulls?: readonly string[], type?: DataType) {
    const sizes = { wholeDigits: 0, scale: 0, significantDigits: 0, bits: 32 };
    this.evidence = { kinds: {}, ...sizes, readings: [], doubts: {}, ...(nulls && { nulls }), ...(type && { type }) };
    if (type) this.#texts = PLAINLY_TEXT;
  }

  /** Whether no further text can tell anything. */
  get isPlainlyText(): boolean {
    return this.#texts >= PLAINLY_TEXT;
  }

  /** `line` is what {@link CellRow} calls so. Gives the kind that the cell was counted as, if any. */
  add(cell: Cell | undefined, line: number): Kind | undefined {
    if (cell === null || cell === undefined) return undefined;
    const { evidence } = this;
    if (evidence.nulls?.includes(cellText(cell))) return undefined;
    if (isErrorValue(cell)) evidence.errorCells = including(evidence.errorCells, cell.text);
    if (this.#texts >= PLAINLY_TEXT) return undefined;
    const kind = this.kindOf(cell);
    if (kind === 'text') this.#noteText(cellText(cell).slice(0, 100), line);
    if (kind) this.count(kind);
    return kind;
  }

  /** Counts values whose kind the file's format gives, such as `json` for a nested object. */
  count(kind: Kind, values = 1): void {
    this.evidence.kinds[kind] = (this.evidence.kinds[kind] ?? 0) + values;
    if (kind === 'text' || kind === 'code') this.#texts += values;
  }

  /** A cell's kind, or undefined for a blank one. Notes its size and its reading, but does not count it. */
  kindOf(cell: NonNullable<Cell>): Kind | undefined {
    if (typeof cell === 'string') return this.#kindOfText(cell);
    if (isList(cell)) return 'text';
    if (cell.kind !== 'number') return cell.kind === 'error' ? undefined : cell.kind;
    return nonFinite(cell.text) === undefined ? this.#measure(cell.text) : 'nonFinite';
  }

  #noteText(text: string, line: number): void {
    const { evidence } = this;
    evidence.firstText ??= { text, line };
    const look = lookOf(text);
    evidence.look = (evidence.look ?? look) === look ? look : 'other';
  }

  /** The commonest values, which need none of the other patterns. */
  #kindOfPlain(text: string): Kind | undefined {
    if (SMALL_WHOLE.test(text)) return this.#measure(text);
    if (PLAIN_DECIMAL.test(text)) {
      this.#note([{ value: text, reading: 'decimal-point' }], text);
      return this.#measure(text);
    }
    const date = ISO_DATE.exec(text);
    return date && dateOf(Number(date[1]), Number(date[2]), Number(date[3])) ? 'date' : undefined;
  }

  #kindOfText(written: string): Kind | undefined {
    const plain = this.#kindOfPlain(written);
    if (plain) return plain;
    const text = asciiForm(written);
    if (text === '') return undefined;
    if (unwrapped(written) !== undefined) {
      this.evidence.unwrap = true;
      return 'code';
    }
    if (text.length > 80) return 'text';
    if (isNullMarker(written.trim())) {
      this.evidence.markers = including(this.evidence.markers, written.trim());
      return 'marker';
    }
    if (/^(?:true|false|yes)$/i.test(text)) return 'boolean';
    if (/^(?:no|y|n)$/i.test(text)) return 'booleanOrCode';
    if (nonFinite(text) !== undefined) return 'nonFinite';
    if (!/\d/.test(text)) return 'text';
    if (CODE.test(text)) return 'code';
    const kind = this.#kindOfNumber(text);
    if (!kind) return this.#kindOfAmount(text) ?? this.#kindOfMoment(text);
    if (!NUMBER_OR_CODE.test(written.trim())) return kind;
    return kind === 'text' ? 'code' : 'numberOrCode';
  }

  #kindOfNumber(text: string): Kind | undefined {
    const numbers = numberMeanings(text);
    if (numbers.length === 0) return undefined;
    this.#note(numbers, text);
    // Which of its two meanings a value such as 1,234 has is known only at the end; the digits allow for both.
    return numbers.map(({ value }) => this.#measure(value, numbers.length > 1))[0];
  }

  #kindOfAmount(text: string): Kind | undefined {
    const amount = amountOf(text);
    if (!amount || CODE.test(amount.number)) return undefined;
    const kind = this.#kindOfNumber(amount.number);
    const { currencies = [] } = this.evidence;
    if (kind && currencies.length < 2) this.evidence.currencies = including(currencies, amount.currency);
    return kind;
  }

  #kindOfMoment(text: string): Kind {
    const meanings = momentMeanings(text);
    const moment = meanings[0]?.value;
    if (!moment) return 'text';
    const dated = moment.time === undefined ? 'date' : 'timestamp';
    const kind = moment.date === undefined ? 'time' : dated;
    if ((kind === 'time' && losesFraction(moment, kind)) || momentValue(moment, kind) === undefined) return 'text';
    this.#note(meanings, text);
    return kind;
  }

  #note(meanings: readonly Meaning<unknown>[], text: string): void {
    const { readings, doubts } = this.evidence;
    const { reading } = meanings[0]!;
    if (meanings.length > 1) doubts[/\d([-/.,])/.exec(text)![1]!] ??= text;
    else if (reading && !readings.includes(reading)) readings.push(reading);
  }

  /** Notes the size of a number in plain notation. */
  #measure(plain: string, inDoubt = false): Kind {
    const { evidence } = this;
    const decimal = /e/i.test(plain) || !/^-?[1-9]/.test(plain) ? parseDecimal(plain) : undefined;
    if (/e/i.test(plain) && !(decimal && Number.isFinite(Number(plain)))) return 'text';
    const digits = decimal ? decimalText(decimal) : plain;
    const { precision, scale } = sizeOf(digits);
    evidence.wholeDigits = Math.max(evidence.wholeDigits, precision - scale);
    if (inDoubt) return 'whole';
    evidence.scale = Math.max(evidence.scale, scale);
    if (precision > 15) {
      const significant = digits.replace(/[-.]/g, '').replace(/^0+|0+$/g, '').length;
      evidence.significantDigits = Math.max(evidence.significantDigits, significant);
    }
    if (scale > 0) return 'decimal';
    if (precision > 9 && parseValue(digits, 'integer') === undefined) {
      evidence.bits = Math.max(evidence.bits, parseValue(digits, 'long') === undefined ? 128 : 64);
    }
    return /e/i.test(plain) ? 'decimal' : 'whole';
  }
}
