import { inspect } from 'node:util';
import { S3RowsError } from '../core/errors.js';
import { asOurError } from '../engine/failure.js';

/** A shorter secret, such as LocalStack's `test`, would be found inside ordinary words and keys. */
const SHORTEST = 8;

/** A chain of causes is cut after so many, since it may be a circle. */
const MOST_CAUSES = 8;

const EVERYTHING = { showHidden: true, depth: 6, maxStringLength: null, breakLength: Infinity };

/** What a program tells failures apart by. `$metadata` has the HTTP status and the request's id. */
const TELLING_FIELDS = ['name', 'code', 'errno', 'syscall', '$fault', '$metadata'] as const;

/** The last guard: whatever a message quotes, a known secret is taken out of it. */
export class Secrets {
  readonly #values = new Set<string>();

  add(value: unknown): void {
    if (typeof value === 'string' && value.length >= SHORTEST) this.#values.add(value).add(value.replaceAll("'", "''"));
  }

  hide(text: string): string {
    return [...this.#values].reduce((shown, secret) => shown.replaceAll(secret, '***'), text);
  }

  /** Any failure as one of ours, with no secret in it. */
  clean(failure: unknown): S3RowsError {
    const error = asOurError(failure);
    const place = Object.entries(error.place).map(([name, value]) => [
      name,
      typeof value === 'string' ? this.hide(value) : value,
    ]);
    const cause = this.#safeCause(error === failure ? error.cause : failure, MOST_CAUSES);
    const options = cause === undefined ? undefined : { cause };
    const cleaned = new S3RowsError(error.code, this.hide(error.message), Object.fromEntries(place), options);
    const frames = failure instanceof Error ? failure.stack?.match(/^ {4}at .*/gm) : undefined;
    if (frames) cleaned.stack = this.hide([`${cleaned.name}: ${cleaned.message}`, ...frames].join('\n'));
    return cleaned;
  }

  /** The cause itself where it may be logged, else a copy that may. */
  #safeCause(cause: unknown, room: number): unknown {
    if (cause === undefined || room === 0) return undefined;
    if (typeof cause === 'string') return this.hide(cause);
    if (!(cause instanceof Error)) return this.#isIn(cause) ? undefined : cause;

    const inner = this.#safeCause(cause.cause, room - 1);
    // An error of the AWS SDK leads to its signed request, whose credentials we may never have seen.
    const holdsRequest = '$metadata' in cause || '$response' in cause;
    if (inner === cause.cause && !holdsRequest && !this.#isIn(cause)) return cause;
    return this.#copy(cause, inner);
  }

  #copy(error: Error, cause: unknown): Error {
    const copy = new Error(this.hide(error.message), cause === undefined ? undefined : { cause });
    copy.stack = this.hide(error.stack ?? '');
    for (const field of TELLING_FIELDS) {
      const value: unknown = Reflect.get(error, field);
      if (value !== undefined && !this.#isIn(value)) Reflect.set(copy, field, value);
    }
    return copy;
  }

  #isIn(value: unknown): boolean {
    if (this.#values.size === 0) return false;
    const shown = inspect(value, EVERYTHING);
    // `inspect` escapes quotes and backslashes, so a secret may be there in that form.
    return [...this.#values].some((secret) => shown.includes(secret) || shown.includes(inspect(secret).slice(1, -1)));
  }
}
