import { MAX_DIGITS, tooManyDigits, type DecimalSize } from '../core/decimal.js';
import type { Value } from '../core/types.js';
import type { Callback } from '../dialects/dialect.js';
import { sizeOfValue } from '../dialects/sizes.js';

/** The scales that the decimals of one statement's JavaScript functions have been found to need. */
export class Scales {
  readonly #scales = new Map<object, number>();

  sizeOf(site: object): DecimalSize {
    return { precision: MAX_DIGITS, scale: this.#scales.get(site) ?? 0 };
  }

  /** Makes room for a function's results, and tells whether its scale grew. */
  widen({ site, name }: Callback, results: readonly Value[]): boolean {
    const needed = sizeOfValue(results);
    const before = this.sizeOf(site).scale;
    const scale = Math.max(needed.scale, before);
    if (needed.precision - needed.scale + scale > MAX_DIGITS) throw tooManyDigits(`The result of ${name}`);
    this.#scales.set(site, scale);
    return scale > before;
  }
}
