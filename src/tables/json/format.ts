import type { Format, FormatReader } from '../format.js';
import { binaryFormat, markupFormat } from '../input/sniff.js';
import type { JsonSpec } from '../specs.js';

export const JSON_FORMAT: Format = {
  name: 'json',
  recognises: ({ bytes, text, extension = '' }) =>
    !binaryFormat(bytes) &&
    (markupFormat(text) === 'json' || /^(?:json|jsonl|jsonlines|ldjson|ndjson)$/.test(extension)),
  async load(): Promise<FormatReader<JsonSpec>> {
    const [{ jsonLayout }, { scanJson }] = await Promise.all([import('./infer/layouts.js'), import('./scan.js')]);
    return { layouts: async (input, request, context) => [await jsonLayout(input, request, context)], scan: scanJson };
  },
};
