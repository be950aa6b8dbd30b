// The service's side of a COPY that runs in a statement process.
import { messageOf, S3RowsError } from '../../core/errors.js';
import type { JournalEntry } from '../../engine/copy/journal.js';

export interface CopyTidying {
  /** Undoes or finishes the COPY of a process that has ended. Gives sentences on what remains. */
  recover(journal: readonly JournalEntry[]): Promise<readonly string[]>;
  /** Told what a stopped COPY has left in the store, since its caller may be gone. */
  report(detail: string): void;
}

const COMMITTED = 'The new objects of the COPY are whole, and stay.';
const UNFINISHED = 'The COPY is still tidying up. The log names anything that it leaves behind.';

function withRemarks(error: Error, remarks: readonly string[]): Error {
  if (remarks.length === 0 || !(error instanceof S3RowsError)) return error;
  return new S3RowsError(error.code, [error.message, ...remarks].join(' '), error.place);
}

/** Keeps a COPY's journal, and says in its failure what has become of its objects. */
export class CopyWatch {
  readonly #journal: JournalEntry[] = [];
  /** Why the COPY was told to stop. */
  reason: Error | undefined;
  isCommitted = false;

  constructor(private readonly tidying: CopyTidying) {}

  note(entry: JournalEntry): void {
    this.#journal.push(entry);
    this.isCommitted ||= entry.kind === 'commit';
  }

  /** The failure for a caller who cannot wait for the end. */
  unfinished(reason: Error): Error {
    return withRemarks(reason, [...this.#outcome, UNFINISHED]);
  }

  /** The failure of a COPY that has tidied up by itself. */
  failed(failure: Error): Error {
    if (!this.reason) return failure;
    if (failure.message !== this.reason.message) this.tidying.report(failure.message);
    return withRemarks(failure, this.#outcome);
  }

  /** Tidies up after the end of the COPY's process, and gives the failure. */
  async lost(how: string): Promise<Error> {
    const left = await this.tidying.recover(this.#journal).catch((error: unknown) => [messageOf(error)]);
    if (left.length > 0) this.tidying.report(left.join(' '));
    const ended = new S3RowsError('engine_failed', `The process that ran the COPY ended with ${how}.`);
    return withRemarks(this.reason ?? ended, [...this.#outcome, ...left]);
  }

  get #outcome(): string[] {
    return this.isCommitted ? [COMMITTED] : [];
  }
}
