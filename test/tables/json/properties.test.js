import fc from 'fast-check';
import { jsonpath } from 'json-p3';
import { parse, stringify } from 'lossless-json';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/core/limits.js';
import { jsonQuery, parseJson } from '../../../src/tables/json/query.js';
import { jsonText } from '../../../src/tables/json/value.js';
import { edited, outcome, readDeclared, runs } from '../document/tables.js';
import { lobOf } from '../reading.js';
import { chunkSizes } from '../xml/documents.js';

const one = (...values) => fc.constantFrom(...values);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    one(null, true, 0, 1, 2, -1.5, 1e21, '', 'x', 'é\n"\\😀', `${'long '.repeat(9)}\t`),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(one('a', 'b', 'c d'), tie('value'), { noNullPrototype: true }),
  ),
}));
const document = fc.tuple(value, one(0, 1)).map(([data, indent]) => JSON.stringify(data, null, indent));
const edits = fc.array(
  fc.tuple(fc.nat(300), fc.nat(2), one('', ...'{}[],:"\\ \n.e-0', '\\u00', '12345678901234567890')),
  { maxLength: 2 },
);
const pathOf = (...steps) => fc.array(one(...steps), { maxLength: 3 }).map((parts) => `$${parts.join('')}`);
const table = (path) => ({ kind: 'json', path, nullLeafOnMissing: true, columns: 'v json @' });

function isJson(text) {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

describe('JSON', () => {
  it('is parsed as lossless-json parses it, and refused where JSON.parse refuses it', async () => {
    const property = fc.asyncProperty(document, edits, async (original, changes) => {
      const text = edited(original, changes);
      const ours = await outcome(() => jsonText(parseJson(text, DEFAULT_LIMITS)));
      if (!isJson(text)) return void expect(ours.code).toBe('malformed_file');
      const canonical = (json) => stringify(parse(json, null, { onDuplicateKey: ({ newValue }) => newValue }));
      expect(canonical(ours)).toBe(canonical(text));
    });
    await fc.assert(property, runs(1000));
  });

  it('has the matches of json-p3, on the paths that both dialects have', () => {
    const paths = pathOf('.a', "['c d']", '[*]', '.*', '[0]', '[-1]', '[1:3]', '[0,2]', '..b', '..*');
    const property = fc.property(value, paths, (data, path) => {
      const wide = `$[*]${path.slice(1)}`;
      const ours = JSON.parse(jsonQuery(JSON.stringify([data]), wide, false, DEFAULT_LIMITS));
      expect(ours).toEqual(jsonpath.query(wide, [data]).values());
    });
    fc.assert(property, runs(1000));
  });

  it('gives as a stream the rows that the path finds in the whole value', async () => {
    const paths = pathOf('.a', '.b', '[*]', '.*', '[0]', '..b', '[?(@.a)]', '[?(@ > 0)]');
    const property = fc.asyncProperty(document, paths, chunkSizes, async (text, path, sizes) => {
      const whole = await outcome(() => jsonQuery(text, path, true, DEFAULT_LIMITS));
      const streamed = await outcome(() => readDeclared(lobOf(text, { sizes }), table(path)));
      if (whole?.code) return void expect(streamed.code).toBe('invalid_value');
      const expected = [JSON.parse(whole)].flat().filter((row) => row !== null);
      expect(streamed.rows.map(([json]) => JSON.parse(json))).toEqual(expected);
    });
    await fc.assert(property, runs(500));
  });

  it('gives the same rows or the same error of ours for any chunking of any text', async () => {
    // The decoder looks at the first kilobyte in one piece, whatever the chunks.
    const lines = fc.array(document, { minLength: 1, maxLength: 3 }).map((values) => values.join('\n'));
    const property = fc.asyncProperty(
      lines,
      edits,
      pathOf('.a', '[*]'),
      chunkSizes,
      async (original, changes, path, sizes) => {
        const text = ' '.repeat(1024) + edited(original, changes);
        const read = (chunks) =>
          outcome(() => readDeclared(lobOf(text, { sizes: chunks, encoding: 'UTF-8' }), table(path)));
        expect(await read(sizes)).toEqual(await read([Infinity]));
      },
    );
    await fc.assert(property, runs(400));
  });
});
