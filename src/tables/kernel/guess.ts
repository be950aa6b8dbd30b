import { MAX_DIGITS } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { isTextual } from '../../core/types.js';
import type { Cell } from '../cells/cell.js';
import { ColumnReader } from '../cells/column-reader.js';
import type { ColumnSurvey } from '../infer/evidence.js';
import type { ColumnSpec, ReadContext } from '../specs.js';

/** The places of a number such as `1.234`, which evidence leaves out while they are in doubt. */
const DOUBTFUL_PLACES = 3;

/** Tries a column's cells against the type that was guessed for it, on their way to the row converter. */
export class Guess {
  #hasMisfit = false;
  readonly #reader: ColumnReader | undefined;

  /** The survey gets each cell first. */
  constructor(
    private readonly column: ColumnSpec,
    private readonly survey: ColumnSurvey,
    context: ReadContext,
  ) {
    this.#reader = isTextual(column.type) ? undefined : new ColumnReader(column, 0, {}, { ...context, warn() {} });
  }

  /** A value did not fit, so the column will be read again. Until then it is null. */
  get hasFailed(): boolean {
    return this.#hasMisfit || this.#lacksRoom;
  }

  /** Each decimal may fit, and all of them together still need more digits than there are. */
  get #lacksRoom(): boolean {
    if (this.column.type !== 'bigdecimal' && this.column.type !== 'biginteger') return false;
    const { wholeDigits, scale } = this.survey.evidence;
    return Math.max(wholeDigits, 1) + Math.max(scale, DOUBTFUL_PLACES) > MAX_DIGITS;
  }

  /** The cell, or null once one has not fitted. A text with two meanings does not fit. */
  pass(cell: Cell | undefined, line: number): Cell | undefined {
    try {
      this.#hasMisfit ||= this.#reader !== undefined && this.#reader.read(cell, line) === undefined;
    } catch (error) {
      if (!(error instanceof S3RowsError)) throw error;
      this.#hasMisfit = true;
    }
    return this.hasFailed ? null : cell;
  }
}

/** The indexes of the guesses that have failed. */
export const misfitsOf = (guesses: readonly (Guess | undefined)[]): number[] =>
  guesses.flatMap((guess, index) => (guess?.hasFailed ? [index] : []));
