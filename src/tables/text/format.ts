import type { Format } from '../format.js';
import { twoPassReader } from '../two-pass.js';

/** Whatever no other format recognises. */
export const CSV: Format = {
  name: 'csv',
  recognises: () => true,
  async load() {
    const { profileText } = await import('../infer/text-profile.js');
    return twoPassReader((input, context) => profileText(input, context));
  },
};

/** The formats of lines of text, the catch-all last. */
export const TEXT_FORMATS: readonly Format[] = [CSV];
