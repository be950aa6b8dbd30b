import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/core/limits.js';
import { pump } from '../../../src/tables/document/pump.js';
import { isErrorCell } from '../../../src/tables/xml/cells.js';
import { Hints } from '../../../src/tables/xml/hints.js';
import { streamPlan } from '../../../src/tables/xml/plan.js';
import { readXmlTable } from '../../../src/tables/xml/read.js';
import { StreamRows } from '../../../src/tables/xml/stream-rows.js';
import { treeRows } from '../../../src/tables/xml/tree-rows.js';
import { edited, outcome, pathColumns, piecesOf, readDeclared, runs } from '../document/tables.js';
import { collect, contextOf, lobOf } from '../reading.js';
import { chunkSizes, xmlDocument, xmlEdits } from './documents.js';

const one = (...values) => fc.constantFrom(...values);
const step = fc
  .tuple(
    one('a', 'a', 'b', 'b', '*', '*:a', 'q:a'),
    one('', '', '', '', '', '[1]', '[2]', '[@k]', '[@k="1"]', "[@k != '1'][1]"),
  )
  .map((parts) => parts.join(''));
const rowPath = fc.oneof(
  one('/r/a', '/r/b', '/r/*', '/r/*/*', '//a', '//b'),
  fc
    .tuple(
      one('/r/', '//', '/*//'),
      fc.array(step, { minLength: 1, maxLength: 2 }),
      one('/', '//'),
      one('', '', '[b]', '[. = "1"]'),
    )
    .map(([start, steps, joint, filter]) => start + steps.join(joint) + filter),
);
const columnPath = fc.oneof(
  one('.', '@k', 'a', 'b', 'a[1]', 'b[1]', '../@k', '../c', 'count(*)', 'ancestor::r/@k'),
  fc
    .tuple(
      one('', '', '/', '../', '../../'),
      fc.array(step, { maxLength: 2 }),
      one([], [], ['@k'], ['@q:k'], ['text()']),
    )
    .map(([start, steps, leaf]) => start + ([...steps, ...leaf].join('/') || '.')),
);
const column = fc.record({
  path: columnPath,
  type: one('string', 'string[]', 'string[]', 'xml'),
  default: one(undefined, 'none'),
});
const table = fc
  .record({
    query: rowPath,
    namespaces: one({ q: 'urn:p' }, { q: 'urn:q' }),
    columns: fc.array(column, { minLength: 1, maxLength: 2 }),
  })
  .filter((spec) => streamPlan(spec));

/** A table with an error in any cell is an error. */
const settled = (pieces) =>
  pieces.flat().some(({ cells }) => cells.some(isErrorCell)) ? 'several values' : pieces.flat();

describe('streamed XML', () => {
  it('gives the rows, lines and errors of the tree, with look-ahead and row patterns or without', async () => {
    const edits = fc.oneof({ arbitrary: fc.constant([]), weight: 5 }, xmlEdits);
    const property = fc.asyncProperty(
      xmlDocument,
      edits,
      table,
      chunkSizes,
      fc.boolean(),
      async (document, changes, spec, sizes, rereads) => {
        const text = edited(document, changes);
        const source = {
          limits: DEFAULT_LIMITS,
          patience: 20,
          rowsBeforePatterns: 0,
          again: rereads ? () => piecesOf(text, [64]) : undefined,
        };
        const rows = new StreamRows(spec, streamPlan(spec), source, new Hints(spec));
        const streamed = await outcome(async () => settled(await collect(pump(piecesOf(text, sizes), rows))));
        const whole = await outcome(async () =>
          settled(await collect(treeRows(piecesOf(text, [Infinity]), spec, source, new Hints(spec)))),
        );
        expect(streamed).toEqual(whole);
      },
    );
    await fc.assert(property, runs(1200));
  });

  const rows = Array.from({ length: 60_000 }, (_, id) => `<i id="${id}"><v>${id % 7 ? 'plain' : 'a&amp;b'}</v></i>`);
  const large = `<r><head>h</head>\n${rows.join('\n')}<total>60000</total></r>`;
  const small = { documentBytes: 1_500_000 };
  const read = (lob, columns, limits = small) => readDeclared(lob, { kind: 'xml', query: '/r/i', columns, limits });

  it('reads once for a value that comes before the rows', async () => {
    const lob = lobOf(large);
    const result = await read(lob, 'id integer @id; v string; head string ../head', { documentBytes: 1000 });
    expect(result.rows).toEqual(rows.map((_, id) => [id, id % 7 ? 'plain' : 'a&b', 'h']));
    expect(lob.reads.opened).toBe(1);
  });

  it('looks ahead for a value that comes after the rows, or never', async () => {
    const lob = lobOf(large);
    const result = await read(lob, 'id integer @id; total integer ../total; none string ../none');
    expect(result.rows).toEqual(rows.map((_, id) => [id, 60_000, null]));
    expect(lob.reads).toMatchObject({ opened: 2, closed: 2 });
  });

  it('holds the rows of an input that can be read only once, up to the limit', async () => {
    const once = () => lobOf(large, { readOnce: true });
    expect((await read(once(), 'total integer ../total', {})).rows).toEqual(rows.map(() => [60_000]));
    await expect(read(once(), 'total integer ../total')).rejects.toMatchObject({ place: { limit: 'documentBytes' } });
  });

  it('names the line of a bad value far down', async () => {
    const lob = lobOf(large.replace('"50001"', '"5x"'));
    await expect(read(lob, 'id integer @id')).rejects.toMatchObject({ place: { line: 50_003, value: '5x' } });
  });

  it('stops reading when the caller leaves', async () => {
    const lob = lobOf(large, { sizes: [16_384] });
    const spec = { kind: 'xml', query: '//i', columns: pathColumns('id integer @id') };
    for await (const batch of readXmlTable(lob, spec, contextOf())) if (batch.length > 0) break;
    expect(lob.reads.bytes).toBeLessThan(large.length / 20);
    expect(lob.reads.closed).toBe(1);
  });

  it('refuses a tree past the limit', async () => {
    const spec = { kind: 'xml', query: '/r/i[last()]', columns: 'v string', limits: { documentBytes: 1000 } };
    await expect(readDeclared(large, spec)).rejects.toMatchObject({ place: { limit: 'documentBytes' } });
  });
});
