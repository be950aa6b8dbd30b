import type { Format, FormatReader } from '../format.js';
import { LOG_FORMATS, LOG_SIGNATURES } from '../logs/signatures.js';
import type { TextSpec } from '../specs.js';

/** The one reader of all these formats. It tells them apart by the option `format`, or else by the first lines. */
async function load(): Promise<FormatReader<TextSpec>> {
  const [{ textLayout }, { scanText }] = await Promise.all([import('./layouts.js'), import('./fast/scan.js')]);
  return { layouts: async (input, request, context) => [await textLayout(input, request, context)], scan: scanText };
}

const LOGS = LOG_FORMATS.map((name): Format => ({
  name,
  recognises: ({ text }) => LOG_SIGNATURES[name].test(text),
  load,
}));

/** Without the option, fixed columns are one of the readings of any text. */
const FIXED: Format = { name: 'fixed', recognises: () => false, load };

/** Whatever no other format recognises. */
export const CSV: Format = { name: 'csv', recognises: () => true, load };

/** The formats of lines of text, the catch-all last. */
export const TEXT_FORMATS: readonly Format[] = [...LOGS, FIXED, CSV];
