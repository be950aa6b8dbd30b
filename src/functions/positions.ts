import type { FunctionDefinition } from './definition.js';
import { signature } from './signature.js';

/** What a series and UNNEST WITH ORDINALITY count with. An engine may give its items without building the array. */
export const POSITIONS: FunctionDefinition = {
  name: 'POSITIONS',
  doc: 'The whole numbers from 1 to a count.',
  hidden: true,
  signatures: [
    signature(['long'], 'long[]', {
      duckdb: 'generate_series(1, {0})',
      spark: 'IF({0} > 0, sequence(1L, {0}), array())',
    }),
  ],
};
