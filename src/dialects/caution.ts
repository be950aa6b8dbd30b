import type { ErrorCode, S3RowsError } from '../core/errors.js';

const OF_VALUES: readonly ErrorCode[] = ['evaluation_failed', 'invalid_value', 'numeric_overflow', 'malformed_file'];

/**
 * Some SQL has a fast form that can fail where the right answer is rows, and a slow form that cannot: see guards.ts and
 * `lean` in arithmetic.ts. The fast one runs first, and the slow one only when that has failed on a value.
 */
export class Caution {
  #offered = false;
  #firstFailure: S3RowsError | undefined;

  /** Asked where there are two forms. */
  isNeeded(): boolean {
    this.#offered = true;
    return this.#firstFailure !== undefined;
  }

  /** To be called before new SQL is written. */
  reset(): void {
    this.#offered = false;
    this.#firstFailure = undefined;
  }

  /** Whether the SQL is to be written and run again. */
  retries(failure: S3RowsError): boolean {
    if (!this.#offered || this.#firstFailure || !OF_VALUES.includes(failure.code)) return false;
    this.#firstFailure = failure;
    return true;
  }

  /** The failure to report: the first one, if the engine does not take the slow form. */
  blamed(failure: S3RowsError): S3RowsError {
    const isOfForm = failure.code === 'unsupported' || failure.code === 'internal';
    return (isOfForm && this.#firstFailure) || failure;
  }
}
