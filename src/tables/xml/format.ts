import type { Format } from '../format.js';
import { binaryFormat, markupFormat } from '../input/sniff.js';
import { twoPassReader } from '../two-pass.js';

export const XML: Format = {
  name: 'xml',
  recognises: ({ bytes, text, extension }) =>
    !binaryFormat(bytes) && (markupFormat(text) === 'xml' || (extension === 'xml' && /^\s*</.test(text))),
  async load() {
    const { profileXml } = await import('./profile.js');
    return twoPassReader((input, context) => profileXml(input, context));
  },
};
