import type { Format } from '../format.js';
import { binaryFormat, markupFormat } from '../input/sniff.js';

export const XML: Format = {
  name: 'xml',
  recognises: ({ bytes, text, extension }) =>
    !binaryFormat(bytes) && (markupFormat(text) === 'xml' || (extension === 'xml' && /^\s*</.test(text))),
  load: async () => (await import('./reader.js')).XML_READER,
};
