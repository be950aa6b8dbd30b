import type { Format } from '../format.js';
import { binaryFormat, markupFormat } from '../input/sniff.js';
import { twoPassReader } from '../two-pass.js';

export const JSON_FORMAT: Format = {
  name: 'json',
  recognises: ({ bytes, text, extension = '' }) =>
    !binaryFormat(bytes) && (markupFormat(text) === 'json' || /^(?:json|jsonl|ndjson)$/.test(extension)),
  async load() {
    const { profileJson } = await import('./profile.js');
    return twoPassReader((input, context) => profileJson(input, context));
  },
};
