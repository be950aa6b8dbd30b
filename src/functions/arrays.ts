import type { Value } from '../core/types.js';
import type { FunctionDefinition, Session } from './definition.js';
import { bothEngines, signature, unlessNull } from './signature.js';
import { checkLength, roomInEngine } from './strings/lengths.js';

export const ITEM_COUNT = signature(['T[]'], 'integer', { duckdb: 'len({0})', spark: 'array_size({0})' });

function joinItems([items, separator]: readonly [readonly Value[], string], { limits }: Session): string {
  const texts = items.filter((item) => item !== null) as string[];
  checkLength(limits, 'documentBytes', 'ARRAY_TO_STRING', texts.length * separator.length);
  return texts.join(separator);
}

/** `cut` takes a start from 1 and a count, of something that has `length` items. */
function sliceSql(cut: string, length: string): string {
  const position = (given: string): string => `CASE WHEN ${given} < 0 THEN ${length} + 1 + ${given} ELSE ${given} END`;
  const first = `least(greatest(coalesce(${position('{1}')}, 1), 1), ${length} + 1)`;
  const last = `greatest(least(coalesce(${position('{2}')}, ${length}), ${length}), 0)`;
  return `${cut}({0}, ${first}, greatest(${last} - ${first} + 1, 0))`;
}

export const ARRAYS: readonly FunctionDefinition[] = [
  {
    name: 'ARRAY_GET',
    syntax: 'ARRAY_GET(array, position) or array[position]',
    doc: 'The item at a position from 1; null when there is none. Here and below, the array may be a json value.',
    example: { sql: "ARRAY_GET(('a', 'b'), 2)", result: 'b' },
    signatures: [
      signature(['T[]', 'integer'], 'T', {
        duckdb: 'CASE WHEN {1} > 0 THEN list_extract({0}, {1}) END',
        spark: 'CASE WHEN {1} > 0 THEN try_element_at({0}, {1}) END',
      }),
    ],
  },
  {
    name: 'ELEMENT_AT',
    aliases: ['LIST_EXTRACT'],
    syntax: 'ELEMENT_AT(array, position)',
    doc: 'As ARRAY_GET, but a negative position counts from the end.',
    example: { sql: "ELEMENT_AT(('a', 'b'), -1)", result: 'b' },
    signatures: [
      signature(['T[]', 'integer'], 'T', {
        duckdb: 'list_extract({0}, {1})',
        spark: 'try_element_at({0}, nullif({1}, 0))',
      }),
    ],
  },
  {
    name: 'ARRAY_LENGTH',
    aliases: ['CARDINALITY', 'ARRAY_SIZE'],
    syntax: 'ARRAY_LENGTH(array)',
    doc: 'The number of items.',
    example: { sql: 'ARRAY_LENGTH((1, 2, 3))', result: '3' },
    signatures: [ITEM_COUNT],
  },
  {
    name: 'ARRAY_CONTAINS',
    aliases: ['LIST_CONTAINS', 'ARRAY_HAS'],
    syntax: 'ARRAY_CONTAINS(array, x)',
    doc: 'Whether an item equals x.',
    example: { sql: 'ARRAY_CONTAINS((1, 2, 3), 2)', result: 'true' },
    signatures: [
      signature(['T[]', 'T'], 'boolean', {
        duckdb: 'list_contains({0}, {1})',
        spark: unlessNull(2, 'ELSE coalesce(array_contains({0}, {1}), false)'),
      }),
    ],
  },
  {
    name: 'ARRAY_TO_STRING',
    aliases: ['ARRAY_JOIN'],
    syntax: 'ARRAY_TO_STRING(array, separator)',
    doc: 'The items that are not null as text, with separator between them.',
    example: { sql: "ARRAY_TO_STRING(('a', 'b'), '+')", result: 'a+b' },
    signatures: [
      signature(['string[]', 'string'], 'string', {
        spark: 'array_join({0}, {1})',
        shortcuts: {
          duckdb: ([, separator], limits) => {
            if (typeof separator?.constant !== 'string') return undefined;
            const isShort = `len({0}) * strlen({1}) <= ${roomInEngine('duckdb', limits.documentBytes)}`;
            return `array_to_string(CASE WHEN ${isShort} THEN {0} END, {1})`;
          },
        },
        evaluate: joinItems,
      }),
    ],
  },
  {
    name: 'ARRAY_SLICE',
    aliases: ['LIST_SLICE'],
    syntax: 'ARRAY_SLICE(array, first, last) or array[first:last]',
    doc: 'The items, or the characters of a text, from one position to another. A negative position counts from the end, and null leaves that end open.',
    example: { sql: "ARRAY_TO_STRING(ARRAY_SLICE(('a', 'b', 'c'), 2, -1), '')", result: 'bc' },
    signatures: [
      signature(['string', 'integer', 'integer'], 'string', bothEngines(sliceSql('substr', 'length({0})'))),
      signature(['T[]', 'integer', 'integer'], 'T[]', {
        duckdb: 'list_slice({0}, coalesce({1}, 1), coalesce({2}, -1))',
        spark: sliceSql('slice', 'array_size({0})'),
      }),
    ],
  },
  {
    name: 'ARRAY_CONCAT',
    aliases: ['ARRAY_CAT', 'LIST_CONCAT'],
    syntax: 'ARRAY_CONCAT(a, b)',
    doc: 'The items of a, and then those of b. A null has none.',
    example: { sql: 'ARRAY_CONCAT((1, 2), (3, 4))[3]', result: '3' },
    signatures: [
      signature(['T[]', 'T[]'], 'T[]', {
        duckdb: 'coalesce({0} || {1}, {0}, {1})',
        spark: 'coalesce(concat({0}, {1}), {0}, {1})',
      }),
    ],
  },
  {
    name: 'ARRAY_SORT',
    aliases: ['LIST_SORT'],
    syntax: 'ARRAY_SORT(array)',
    doc: 'The items in rising order, with nulls last.',
    example: { sql: 'ARRAY_SORT((3, 1, 2))[1]', result: '1' },
    signatures: [
      signature(['T[]'], 'T[]', { duckdb: "list_sort({0}, 'ASC', 'NULLS LAST')", spark: 'array_sort({0})' }),
    ],
  },
  {
    name: 'ARRAY_DISTINCT',
    aliases: ['LIST_DISTINCT'],
    syntax: 'ARRAY_DISTINCT(array)',
    doc: 'The items that are not null, each once, in the order in which they first stand.',
    example: { sql: 'ARRAY_DISTINCT((3, 1, 3))[2]', result: '1' },
    signatures: [
      signature(['T[]'], 'T[]', {
        duckdb:
          'list_select({0}, list_sort(list_transform(list_distinct({0}), lambda item: list_position({0}, item))))',
        spark: 'array_distinct(array_compact({0}))',
      }),
    ],
  },
];
