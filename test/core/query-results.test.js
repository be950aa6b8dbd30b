import { expect, test } from 'vitest';
import { QueryResults } from '../../src/index.js';

const FIELDS = [
  { name: 'id', type: 'integer' },
  { name: 'Name', type: 'string' },
];
const sample = () =>
  new QueryResults(FIELDS, [
    [1, 'Ash'],
    [20, null],
  ]);

test('fields and records are found by name and number', () => {
  const results = sample();
  expect([results.getFieldCount(), results.getRecordCount(), results.getFieldIdents(), results.getTypes()]).toEqual([
    2,
    2,
    ['id', 'Name'],
    ['integer', 'string'],
  ]);
  expect([results.getValue('NAME', 0), results.getIndexOfField('name'), results.getColumnInfo('ID')]).toEqual([
    'Ash',
    1,
    FIELDS[0],
  ]);
  expect([results.containsField('nam'), [...results], results.toObjects()[1]]).toEqual([
    false,
    results.getRecords(),
    { id: 20, Name: null },
  ]);
  expect(() => results.getValue('nam', 0)).toThrow('Did you mean Name?');
  expect(() => results.getRecordValues(2)).toThrow('no record 2');
});

test('results can be built, and what they hand out is a copy', () => {
  const results = new QueryResults([FIELDS[0]], 1);
  results.addField(FIELDS[1]);
  results.setValue('id', 0, 1);
  results.setValue('name', 0, 'Ash');
  expect(results.addRecord([20, null])).toBe(2);
  results.getRecordValues(0)[0] = 9;
  results.getRecords()[1][0] = 9;
  expect(results.equals(sample())).toBe(true);
  expect(() => results.addRecord([1])).toThrow('needs 2 values');
  expect(() => new QueryResults().addRecord()).toThrow('Add the fields');
});

test('equality takes in names, types, values and order', () => {
  const decimals = (value) => new QueryResults([{ name: 'n', type: 'bigdecimal' }], [[value]]);
  expect([decimals('1.50').equals(decimals('1.5')), decimals('150').equals(decimals('15'))]).toEqual([true, false]);
  const others = [
    new QueryResults(FIELDS, sample().rows.toReversed()),
    new QueryResults(FIELDS.with(1, { name: 'Name', type: 'clob' }), sample().rows),
    null,
  ];
  expect(others.map((other) => sample().equals(other))).toEqual([false, false, false]);
});

test('the printed table is aligned, and a cell cannot steer the terminal', () => {
  const results = sample();
  results.addRecord([3, '東\n\x1b']);
  expect(String(results).split('\n')).toEqual([
    ' id | Name',
    '----+------------',
    '  1 | Ash',
    ' 20 | NULL',
    '  3 | 東\\n\\u001b',
    '(3 rows)',
  ]);
});

test('the serialized form round-trips every type', () => {
  const values = {
    long: -(2n ** 63n),
    biginteger: 10n ** 30n,
    bigdecimal: '-0.50',
    'double[]': [NaN, -Infinity, -0, 0.1, null],
    float: 0.1,
    boolean: false,
    timestamp: '2024-01-05T10:30:00.25',
    blob: Buffer.from([0, 255]),
    'long[][]': [[2n ** 60n], null],
    'object[]': [1, '1', true, 2n ** 60n],
    char: '😀',
  };
  const fields = Object.keys(values).map((type) => ({ name: type, type }));
  const results = new QueryResults(
    fields,
    [Object.values(values), fields.map(() => null)],
    [{ code: 'c', detail: 'd' }],
  );
  const copy = QueryResults.fromJSON(JSON.stringify(results));
  expect([copy.equals(results), copy.rows, copy.warnings]).toEqual([true, results.rows, results.warnings]);
  expect(() => QueryResults.fromJSON('{"columns":[{"name":"n","type":"long"}],"rows":[[9007199254740993]]}')).toThrow(
    'not an exact long',
  );
});

test('createColumnInfos makes fields of named types', () => {
  const symbols = new Set([{ name: 'a', type: 'VARCHAR', other: 1 }]);
  expect(QueryResults.createColumnInfos(symbols)).toEqual([{ name: 'a', type: 'string' }]);
  expect(() => QueryResults.createColumnInfos([{ name: 'a', type: 'nope' }])).toThrow('unknown type nope');
});
