import { S3RowsError } from '../../core/errors.js';
import { isTextual } from '../../core/types.js';
import type { Cell } from '../cells/cell.js';
import { ColumnReader } from '../cells/column-reader.js';
import type { ColumnSpec, ReadContext } from '../specs.js';

/** Tries a column's cells against the type that was guessed for it, on their way to the row converter. */
export class Guess {
  /** A value did not fit, so the column will be read again. Until then it is null. */
  hasFailed = false;
  readonly #reader: ColumnReader | undefined;

  constructor(column: ColumnSpec, context: ReadContext) {
    this.#reader = isTextual(column.type) ? undefined : new ColumnReader(column, 0, {}, { ...context, warn() {} });
  }

  /** The cell, or null once one has not fitted. A text with two meanings does not fit. */
  pass(cell: Cell | undefined, line: number): Cell | undefined {
    try {
      this.hasFailed ||= this.#reader !== undefined && this.#reader.read(cell, line) === undefined;
    } catch (error) {
      if (!(error instanceof S3RowsError)) throw error;
      this.hasFailed = true;
    }
    return this.hasFailed ? null : cell;
  }
}

/** The indexes of the guesses that have failed. */
export const misfitsOf = (guesses: readonly (Guess | undefined)[]): number[] =>
  guesses.flatMap((guess, index) => (guess?.hasFailed ? [index] : []));
