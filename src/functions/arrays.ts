import type { FunctionDefinition } from './definition.js';
import { signature } from './signature.js';

export const ARRAYS: readonly FunctionDefinition[] = [
  {
    name: 'ARRAY_GET',
    syntax: 'ARRAY_GET(array, position) or array[position]',
    doc: 'The item at a position from 1; null when there is none.',
    example: { sql: "ARRAY_GET(('a', 'b'), 2)", result: 'b' },
    signatures: [
      signature(['T[]', 'integer'], 'T', {
        duckdb: 'CASE WHEN {1} > 0 THEN list_extract({0}, {1}) END',
        spark: 'CASE WHEN {1} > 0 THEN try_element_at({0}, {1}) END',
      }),
    ],
  },
  {
    name: 'ARRAY_LENGTH',
    syntax: 'ARRAY_LENGTH(array)',
    doc: 'The number of items.',
    example: { sql: 'ARRAY_LENGTH((1, 2, 3))', result: '3' },
    signatures: [signature(['T[]'], 'integer', { duckdb: 'len({0})', spark: 'array_size({0})' })],
  },
];
