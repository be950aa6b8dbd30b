// What is amiss in a VDB file. Loading goes on past a fault, so that all of them can be listed at once.
import { S3RowsError, type ErrorCode, type Warning } from '../core/errors.js';
import type { SqlText } from '../sql/text.js';

/** Makes the error for a fault at one place in a file. */
export type Fault = (message: string, code?: ErrorCode) => S3RowsError;

export const faultAt =
  (file: string, line: number): Fault =>
  (message, code = 'invalid_configuration') =>
    new S3RowsError(code, `${file}, line ${line}: ${message}`, { line });

export const faultIn =
  (text: SqlText, at: number): Fault =>
  (message, code = 'invalid_configuration') =>
    text.error(code, message, at);

/** Gives the failure of a check that knows no file the place of what it checked. */
export function placing<Result>(fault: Fault, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof S3RowsError ? fault(error.message, error.code) : error;
  }
}

export class Findings {
  /** Each keeps the file from loading. */
  readonly faults: S3RowsError[] = [];
  readonly warnings: Warning[] = [];

  /** Starts with what an earlier stage has found. */
  constructor(earlier?: Findings) {
    this.faults.push(...(earlier?.faults ?? []));
    this.warnings.push(...(earlier?.warnings ?? []));
  }

  /** A definition that is used by several others is found faulty with each of them, and is listed once. */
  fail(error: S3RowsError): void {
    if (!this.faults.some(({ message }) => message === error.message)) this.faults.push(error);
  }

  /** Takes the error's place and message, without the excerpt of the file below them. */
  warn(code: string, { message }: S3RowsError): void {
    const [detail = ''] = message.split('\n');
    if (!this.warnings.some((warning) => warning.detail === detail)) this.warnings.push({ code, detail });
  }

  /** Runs one step of loading. If it finds a fault, that is noted and there is no result. */
  attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof S3RowsError)) throw error;
      this.fail(error);
      return undefined;
    }
  }
}

/** The refusal of a VDB file, by its first fault. */
export class VdbError extends S3RowsError {
  readonly #finish: () => Promise<Findings>;

  constructor([first, ...others]: readonly [S3RowsError, ...S3RowsError[]], finish: () => Promise<Findings>) {
    const more = others.length > 0 ? `\nThe file has ${others.length + 1} faults. s3rows check lists them all.` : '';
    super(first.code, first.message + more, first.place);
    this.#finish = finish;
  }

  /** Everything that is amiss, after the checks that the refusal did not wait for. */
  findings(): Promise<Findings> {
    return this.#finish();
  }
}

export function refuseFaults({ faults: [first, ...others] }: Findings, finish: () => Promise<Findings>): void {
  if (first) throw new VdbError([first, ...others], finish);
}
