import type { Format } from '../format.js';
import { binaryFormat } from '../input/sniff.js';

export const PARQUET: Format = {
  name: 'parquet',
  recognises: ({ bytes }) => binaryFormat(bytes) === 'parquet',
  load: async () => (await import('./reader.js')).PARQUET_READER,
};
