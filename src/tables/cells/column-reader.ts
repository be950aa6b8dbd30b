import { S3RowsError, quoted, type ErrorCode } from '../../core/errors.js';
import { isArrayType, isFloating, isIntegral, isNumeric, isTemporal, isTextual, leafType } from '../../core/types.js';
import type { ScalarType, Value } from '../../core/types.js';
import { parseValue } from '../../core/value-text.js';
import { sentence } from '../input/file-name.js';
import type { ColumnSpec, ReadContext, Reading } from '../specs.js';
import { booleanValue } from './booleans.js';
import { cellText, isList, locate, type Cell, type RowOrigin, type TypedCell } from './cell.js';
import { FOR_ERRORS_ADVICE } from './faults.js';
import { compileFormat } from './format.js';
import { READING_WORDS, asciiForm, formatsFor, numberAssumption } from './meaning.js';
import type { Meaning, Surroundings } from './meaning.js';
import { ROUNDED_OFF, misfit } from './misfit.js';
import { losesFraction, momentMeanings, momentValue, type Moment } from './moments.js';
import { amountOf, isNullMarker, unwrapped } from './notation.js';
import { LONGEST_NUMBER, isRoundedOff, nonFinite, numberMeanings, numberValue } from './numbers.js';

/** A text of a column, and its line. */
interface Sighting {
  readonly text: string;
  readonly line: number;
}

/** A column's reading, and the text that proved it or made it needed. */
export interface Decision {
  readonly reading: Reading;
  readonly cause?: Sighting;
  /** Why it was taken, when nothing proved it. */
  readonly reason?: string;
}

/** Digits that are a `bigdecimal` value as they stand. */
const PLAIN_DECIMAL = /^(?:-?[1-9]\d*|0)(?:\.\d+)?$/;

/** Turns the cells of one column into values, and finds out on the way how the column writes numbers or dates. */
export class ColumnReader {
  #decision: Decision | undefined;
  #doubt: Sighting | undefined;
  readonly #warned = new Set<string>();
  readonly #type: ScalarType;
  readonly #keepsText: boolean;
  readonly #isNumber: boolean;
  readonly #byFormat: ((text: string) => Value | undefined) | undefined;

  constructor(
    private readonly column: ColumnSpec,
    private readonly index: number,
    private readonly origin: RowOrigin,
    private readonly context: ReadContext,
  ) {
    const { format, reading, type } = column;
    this.#type = leafType(type);
    this.#keepsText = this.#type === 'object' || (isTextual(this.#type) && this.#type !== 'char');
    this.#isNumber = isNumeric(this.#type);
    this.#byFormat = format === undefined ? undefined : compileFormat({ ...column, format });
    this.#decision = reading && { reading };
  }

  get decision(): Decision | undefined {
    return this.#decision;
  }

  /** The codes of the warnings that have been given. Each is given once. */
  get warned(): ReadonlySet<string> {
    return this.#warned;
  }

  /** The decision to fall back on while the column is in doubt, if there is a safe one. */
  assumption(surroundings: Surroundings): Decision | undefined {
    if (!this.#isNumber) return undefined;
    const assumed = numberAssumption(asciiForm(this.#doubt!.text), surroundings);
    return assumed && { ...assumed, cause: this.#doubt };
  }

  /** The cell's value, or undefined while it has two: read it again once there is a {@link decision}. */
  read(cell: Cell | undefined, line: number): Value | undefined {
    if (cell === null || cell === undefined) return null;
    if (this.column.nulls && this.#isNull(cell, this.column.nulls)) return null;
    if (this.column.markers && this.#isMarker(cell, line)) return null;
    if (typeof cell === 'string') {
      const text = this.column.unwrap ? (unwrapped(cell) ?? cell) : cell;
      return this.#keepsText ? text : this.#readText(text, line);
    }
    if (!isList(cell)) return this.#readTyped(cell, line);
    if (!isArrayType(this.column.type)) throw this.#misfit({ text: cellText(cell), line });
    const items = cell.map((item) => this.read(item, line));
    return items.includes(undefined) ? undefined : (items as Value[]);
  }

  decide(decision: Decision): void {
    this.#decision = decision;
    const { reading, cause, reason } = decision;
    if (reading === 'decimal-point' || !cause) return;
    const why = reason ? `${reason}. FORMAT says otherwise` : `as ${quoted(cause.text)} shows`;
    this.#warn(this.#isNumber ? 'decimal_comma' : 'date_order', cause, `is read ${READING_WORDS[reading]}, ${why}.`);
  }

  /** The error for a column that stays in doubt. */
  ambiguity(): S3RowsError {
    const doubt = this.#doubt!;
    const text = asciiForm(doubt.text);
    const [first, second] = this.#isNumber
      ? numberMeanings(text).map(({ value }) => value)
      : momentMeanings(text).map(({ value }) => value.date);
    const [one, other] = formatsFor(text, this.#isNumber ? 'number' : 'date');
    const choice = `Write FORMAT '${one}' after the column's type for the first, or FORMAT '${other}' for the second.`;
    return this.#error(
      'ambiguous_value',
      doubt,
      `may be ${first} or ${second}, and no other value tells which. ${choice}`,
    );
  }

  #isNull(cell: NonNullable<Cell>, nulls: readonly string[]): boolean {
    const text = cellText(cell);
    return nulls.includes(this.#keepsText ? text : text.trim()) || nulls.includes(text);
  }

  #isMarker(cell: NonNullable<Cell>, line: number): boolean {
    const text = cellText(cell).trim();
    if (this.#keepsText || !isNullMarker(text)) return false;
    this.#warn(
      'null_marker',
      { text, line },
      `has ${quoted(text)}, read as null. READ's option nulls names the only such texts.`,
    );
    return true;
  }

  #readText(text: string, line: number): Value | undefined {
    const type = this.#type;
    if (this.#isNumber && text.length > LONGEST_NUMBER && text.trim().length > LONGEST_NUMBER)
      throw this.#misfit({ text, line });
    const plain = this.#byFormat ? undefined : this.#readPlain(text);
    if (plain !== undefined) return plain;
    const sighting = { text, line };
    const ascii = asciiForm(text);
    if (ascii === '') return null;
    if (this.#byFormat) return this.#fitting(this.#byFormat(text.trim()) ?? this.#byFormat(ascii), sighting);
    if (this.#isNumber) return this.#readNumber(this.#withoutCurrency(ascii), sighting);
    if (!isTemporal(type))
      return this.#fitting(type === 'boolean' ? booleanValue(ascii) : parseValue(text.trim(), type), sighting);
    const moment = this.#choose(momentMeanings(ascii), sighting);
    return moment && this.#readMoment(moment, sighting);
  }

  /** The quick path, for a text in the type's own notation. */
  #readPlain(text: string): Value | undefined {
    const type = this.#type;
    if (this.#isNumber && this.#decision?.reading !== 'decimal-point' && text.includes('.')) return undefined;
    if (type === 'bigdecimal' && PLAIN_DECIMAL.test(text)) return text;
    return type === 'timestamp' && text.length > 26 ? undefined : parseValue(text, type);
  }

  #withoutCurrency(ascii: string): string {
    const amount = this.column.currency === undefined ? undefined : amountOf(ascii);
    return amount && amount.currency === this.column.currency ? amount.number : ascii;
  }

  #readNumber(ascii: string, sighting: Sighting): Value | undefined {
    const special = isFloating(this.#type) ? nonFinite(ascii) : undefined;
    if (special !== undefined) return special;
    let meanings = numberMeanings(ascii);
    // Among whole numbers 1,234 can only be grouped. The same is not said of 1.234, which is more likely a mistake.
    if (meanings.length === 2 && !this.#decision && isIntegral(this.#type) && /,(?!000)/.test(ascii))
      meanings = [meanings[0]!];
    const plain = this.#choose(meanings, sighting);
    if (plain === undefined) return undefined;
    if (isIntegral(this.#type) && isRoundedOff(plain)) throw this.#error('invalid_value', sighting, ROUNDED_OFF);
    if (plain !== ascii.replace(/^\+/, '').replace(',', '.')) {
      this.#warn('number_notation', sighting, `has numbers such as ${quoted(sighting.text)}, read as ${plain}.`);
    }
    return this.#fitting(numberValue(plain, this.#type), sighting);
  }

  #readMoment(moment: Moment, sighting: Sighting): Value {
    const value = this.#fitting(momentValue(moment, this.#type), sighting);
    if (losesFraction(moment, this.#type)) {
      const kept = this.#type === 'time' ? 'whole seconds' : 'six digits after the second';
      this.#warn('fraction_dropped', sighting, `keeps ${kept}, so ${quoted(sighting.text)} is cut short.`);
    }
    return value;
  }

  #readTyped({ kind, text, problem }: TypedCell, line: number): Value | undefined {
    const sighting = { text, line };
    if (kind === 'error')
      throw this.#error('invalid_value', sighting, problem ?? 'is an error value. Correct the cell.');
    if (this.#keepsText) return text;
    if (kind === 'number' && this.#isNumber) return this.#fitting(numberValue(text, this.#type), sighting);
    if (kind === 'number' || kind === 'boolean' || !isTemporal(this.#type)) return this.#readText(text, line);
    return this.#readMoment(momentMeanings(text)[0]?.value ?? {}, sighting);
  }

  /** The one meaning that the column's reading leaves, or undefined while there are two. */
  #choose<T>(meanings: readonly Meaning<T>[], sighting: Sighting): T | undefined {
    const [first] = meanings;
    if (!first) throw this.#misfit(sighting);
    if (!first.reading) return first.value;
    if (!this.#decision) {
      if (meanings.length > 1) return void (this.#doubt ??= sighting);
      this.decide({ reading: first.reading, cause: sighting });
    }
    const { reading, cause, reason } = this.#decision!;
    const meaning = meanings.find((candidate) => candidate.reading === reading);
    if (meaning) return meaning.value;
    const earlier = cause
      ? `${quoted(cause.text)} (${locate(this.origin, cause.line, this.index).where})`
      : 'the column';
    const clash = `is written ${READING_WORDS[first.reading]}, but ${earlier} ${reason ? 'was read' : 'is written'} ${READING_WORDS[reading]}.`;
    throw this.#error('invalid_value', sighting, `${clash} Give the column a FORMAT, or declare it as string.`);
  }

  #fitting(value: Value | undefined, sighting: Sighting): Value {
    if (value === undefined) throw this.#misfit(sighting);
    return value;
  }

  #misfit(sighting: Sighting): S3RowsError {
    return this.#error('invalid_value', sighting, misfit(sighting.text, this.column));
  }

  #error(code: ErrorCode, { text, line }: Sighting, problem: string): S3RowsError {
    const { where, place } = locate(this.origin, line, this.index);
    const column = this.column.name;
    const advice = code === 'invalid_value' ? FOR_ERRORS_ADVICE : '';
    const message = `${sentence(where)}: ${quoted(text)} in column ${column} ${problem}${advice}`;
    return new S3RowsError(code, message, { ...place, column, value: text.slice(0, 1000) });
  }

  #warn(code: string, { line }: Sighting, finding: string): void {
    if (this.#warned.has(code)) return;
    this.#warned.add(code);
    const { where } = locate(this.origin, line, this.index);
    const column = this.column.name;
    this.context.warn({ code, detail: `${sentence(where)}: column ${column} ${finding}`, column });
  }
}
