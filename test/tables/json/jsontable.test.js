import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/core/limits.js';
import { jsonPathValue, jsonQuery } from '../../../src/tables/json/query.js';
import { readDeclared, readInferred, warning } from '../document/tables.js';
import { failure } from '../reading.js';

const DATA =
  '{"a":[{"x":1,"o":{"p":1.50,"q":[1,2]},"s":"t","l":[1,"2",null],"b":true,"a b":3},{"x":2.0},null],"n":null,"z":{"k":{"x":1},"m":{"x":2}}}';
const read = (json, path, columns, clauses) =>
  readDeclared(json, { kind: 'json', path, columns, nullLeafOnMissing: true, ...clauses });
const rowsOf = async (...table) => (await read(...table)).rows;

describe('JSONTABLE', () => {
  it.each([
    ['$.a', [1, 2]],
    ['$.a[*]', [1, 2]],
    ['a[0]', [1]],
    ['$.a[-2:]', [2]],
    ['$.a[?(@.x > 1)]', [2]],
    ['$.a[?(@.x == $.z.m.x)]', [2]],
    ['$.z.*', [1, 2]],
    ["$['z']['m','k'][?(@.x)]", [2, 1]],
    ['$..[?(@.x == 1)]', [1, 1]],
    ['$.n', []],
  ])('finds the rows of %s', async (path, values) => {
    expect((await rowsOf(DATA, path, 'x integer')).flat()).toEqual(values);
  });

  it.each([
    ['o json; s json; l string; b string; b2 integer @.b', ['{"p":1.50,"q":[1,2]}', '"t"', '[1,"2",null]', 'true', 1]],
    ['l integer[]; q long[] @.o.q[*]; p bigdecimal @..p; none string @..none', [[1, 2, null], [1n, 2n], '1.50', null]],
    ["a integer @['a b']; b integer $.x; c integer o.q[-1]; d integer @.l.length(); n ordinality", [3, 1, 2, 3, 1]],
    ['none string; deep string @.none.deeper', [null, null]],
  ])('reads %s', async (columns, row) => {
    expect(await rowsOf(DATA, '$.a[0]', columns)).toEqual([row]);
  });

  it('keeps every digit, and never takes a point for a group mark', async () => {
    const json = '[{"a": 9007199254740993, "b": 0.12345678901234567890123, "c": 1.234}, {"a": 1e3, "c": "5,5"}]';
    expect(await rowsOf(json, '$[*]', 'a long; b bigdecimal; c double')).toEqual([
      [9007199254740993n, '0.12345678901234567890123', 1.234],
      [1000n, null, 5.5],
    ]);
  });

  it.each(['$', '$[*]', '$[?(@.x)]'])('takes each line of JSON Lines as a row of %s', async (path) => {
    expect(await rowsOf('{"x":1}\r\n\r\n{"x":2}\n', path, 'x integer')).toEqual([[1], [2]]);
    expect(await rowsOf('{"x":1}', path, 'x integer', { key: 'a.jsonl' })).toEqual([[1]]);
  });

  it('applies a longer path to each line', async () => {
    expect(await rowsOf('{"r":[{"x":1},{"x":2}]}\n{}\n{"r":[{"x":3}]}', '$.r[*]', 'x integer')).toEqual([
      [1],
      [2],
      [3],
    ]);
  });

  it.each([
    [DATA, '$.aa[*]', 'x integer', {}, ['$.aa[*]', 'Did you mean a?']],
    [DATA, '$.a', 's string', { nullLeafOnMissing: false }, ['column s', 'write true']],
    ['{"x":1}', '$[*]', 'x integer', {}, ['of a number', "'$'"]],
    [DATA, '$.a', 'o integer', {}, ['is an object', 'json']],
    [DATA, '$.a', 'x integer[]', {}, ['needs an array']],
    ['[\n{"x":1},\n{"x":1.5}]', '$', 'x integer', {}, ['Line 3', '1.5']],
  ])('refuses %s at %s as %s', async (json, path, columns, clauses, words) => {
    await expect(read(json, path, columns, clauses)).rejects.toMatchObject(failure('invalid_value', ...words));
  });

  it.each([
    ['[{"x":1},\n {"x":2', 2, 8, 'cut off'],
    ['[{"x":1},]', 1, 10, "found ']'"],
    ['{"x":1}\n{x:2}', 2, 2, 'double quotes'],
    ['[{"x":01}]', 1, 7, "'01'"],
    ['[{"x":"C:\\data"}]', 1, 7, 'backslash'],
  ])('places the fault in %j', async (json, line, column, words) => {
    await expect(read(json, '$', 'x string')).rejects.toMatchObject({
      ...failure('malformed_file', words),
      place: { line, column },
    });
  });

  it.each(['$.', '$[', '$.a[?(@.x >)]', '$.a b', '$.a.median()', '$[?(@ =~ /(/)]'])(
    'refuses the path %s before reading',
    async (path) => {
      await expect(read('not JSON', path, 'x string')).rejects.toMatchObject(failure('invalid_query', 'character'));
    },
  );

  it.each([
    ['[{"unit_Price":1}]', '$', 'unitprice integer', warning('missing_column', "PATH '@.unit_Price'")],
    ['[{"x":1,"x":2}]', '$', 'x integer', warning('repeated_member', "'x'")],
    ['{"item":[]}', '$.items', 'x integer', warning('no_rows', 'Did you mean item?')],
    [' ', '$', 'x integer', warning('no_rows', 'empty')],
  ])('warns of %s', async (json, path, columns, expected) => {
    expect((await read(json, path, columns)).warnings).toEqual([expected]);
  });

  it.each([
    ['xmlDepth', '[[[[1]]]]'],
    ['xmlDepth', '{"skipped":[[[1]]]}'],
    ['fieldLength', '{"x":"1234"}'],
  ])('keeps to the limit %s in %s', async (limit, json) => {
    await expect(read(json, '$.x', 'x string', { limits: { [limit]: 3 } })).rejects.toMatchObject({ place: { limit } });
  });

  it('streams the common paths past documentBytes, and refuses the others', async () => {
    const items = JSON.stringify(Array.from({ length: 20_000 }, (_, x) => ({ x })));
    const json = `{"before":${items},"a":{"b":${items}}}`;
    const clauses = { limits: { documentBytes: 1000 } };
    expect(await rowsOf(json, '$.a.b[?(@.x > 19998)]', 'x integer', clauses)).toEqual([[19_999]]);
    expect(await rowsOf(json, '$.a.b[*]', 'x integer', clauses)).toHaveLength(20_000);
    await expect(read(json, '$..x', 'x integer @', clauses)).rejects.toMatchObject({
      place: { limit: 'documentBytes' },
    });
  });
});

describe('inferred JSON', () => {
  it('flattens objects, keeps arrays as json, and leaves strings of digits as strings', async () => {
    const json =
      '[{"id":1,"size":{"w":2.5},"tags":["a"],"zip":"12345","on":"2024-01-05"},{"id":2,"size":null,"it\'s":true}]';
    expect(await readInferred('a.json', json)).toEqual({
      columns: ['id integer', 'size_w bigdecimal', 'tags json', 'zip string', 'on date', "it's boolean"],
      rows: [
        [1, '2.5', '["a"]', '12345', '2024-01-05', null],
        [2, null, null, null, null, true],
      ],
      warnings: [],
    });
  });

  it.each([
    ['{"page":1,"data":{"items":[{"a":1},{"a":2}]}}', ['a integer'], [[1], [2]], [warning('row_path', '$.page')]],
    ['{"a":1,"b":[2]}', ['a integer', 'b json'], [[1, '[2]']], []],
    ['{"a":[{"b":1}]}\n{"a":[]}', ['a json'], [['[{"b":1}]'], ['[]']], []],
    [
      '[[1,"x"],[2]]',
      ['column1 integer', 'column2 string'],
      [
        [1, 'x'],
        [2, null],
      ],
      [],
    ],
    ['[1,2]', ['value integer'], [[1], [2]], []],
    ['[{"a":1},2]', ['value json'], [['{"a":1}'], ['2']], []],
    ['{"items":[]}', [], [], []],
  ])('reads %s', async (json, columns, rows, warnings) => {
    expect(await readInferred('a.json', json)).toEqual({ columns, rows, warnings });
  });

  it('joins files by column name', async () => {
    expect((await readInferred('a.json', '[{"a":"x"}]', '{"b":"y"}')).rows).toEqual([
      ['x', null],
      [null, 'y'],
    ]);
  });
});

describe("SQL's JSON path functions", () => {
  it.each([
    ['$.a[*].x', '1', '[1,2.0]'],
    ['$.a[0].o', '{"p":1.5,"q":[1,2]}', '{"p":1.5,"q":[1,2]}'],
    ['$.a[0].s', 't', '"t"'],
    ['$.n', null, null],
    ["$.a[0]['x','s']", '{"x":1,"s":"t"}', '{"x":1,"s":"t"}'],
    ['$.a[?(@.x > 5)]', null, '[]'],
    ['$.a[?(@.x in [2,3] || @.s =~ /T/i)].x', '1', '[1,2.0]'],
    ['$.a[?(@.x == "1" && @.l size 3 && @.l contains 1 && !(@.l empty true))].s', 't', '["t"]'],
    ['$.a[?(@.o.q subsetof [1,2,3] && @.x nin [2])].s', 't', '["t"]'],
    ['$.a[?(!@.o)]', '{"x":2.0}', '[{"x":2.0},null]'],
    ['$.a[0].o.q.avg()', '1.5', '1.5'],
    ['$.a[0].o.q.max()', '2.0', '2.0'],
    ['$..q[0]', '1', '[1]'],
  ])('%s', (path, value, json) => {
    expect(jsonPathValue(DATA, path, false, DEFAULT_LIMITS)).toBe(value);
    expect(jsonQuery(DATA, path, false, DEFAULT_LIMITS)).toBe(json);
  });

  it('gives null for a missing leaf only when asked to', () => {
    expect(jsonQuery(DATA, '$.a[*].s', true, DEFAULT_LIMITS)).toBe('["t",null]');
    expect(jsonPathValue(DATA, '$.none', true, DEFAULT_LIMITS)).toBe(null);
    expect(() => jsonPathValue(DATA, '$.none', false, DEFAULT_LIMITS)).toThrow("no member 'none'");
    expect(() => jsonPathValue(DATA, '$.none.x', true, DEFAULT_LIMITS)).toThrow("no member 'none'");
  });

  it('compares numbers exactly', () => {
    expect(jsonQuery('[9007199254740992,9007199254740993]', '$[?(@ > 9007199254740992)]', false, DEFAULT_LIMITS)).toBe(
      '[9007199254740993]',
    );
  });
});
