import { S3RowsError } from '../core/errors.js';
import { asOurError } from '../engine/failure.js';

/** A shorter secret, such as LocalStack's `test`, would be found inside ordinary words and keys. */
const SHORTEST = 8;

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
    const cleaned = new S3RowsError(error.code, this.hide(error.message), Object.fromEntries(place));
    const frames = failure instanceof Error ? failure.stack?.match(/^ {4}at .*/gm) : undefined;
    if (frames) cleaned.stack = this.hide([`${cleaned.name}: ${cleaned.message}`, ...frames].join('\n'));
    return cleaned;
  }
}
