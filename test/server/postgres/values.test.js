import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TypedValue } from '../../../src/core/typed-value.js';
import { toFloat } from '../../../src/core/value-text.js';
import { pgTypeOf, typeCalled, typeWithOid } from '../../../src/server/postgres/types.js';
import { binaryOf, parseBinary } from '../../../src/server/postgres/values/binary.js';
import { parseText, textOf } from '../../../src/server/postgres/values/text.js';
import { rowsOfTabbed } from '../../../src/server/postgres/wire/tabbed-rows.js';
import { cellsOf, encodedRows } from '../../../src/server/postgres/wire/data-rows.js';
import { failureOf } from '../../support/connector.js';
import { numbers, VALUES } from '../../support/postgres-data.js';
import { AS_TEXT, usePostgres } from './client.js';

const pg = usePostgres();

describe('a result', () => {
  test("has PostgreSQL's types and texts", async () => {
    const client = await pg.service.client({ types: AS_TEXT });
    const { fields, rows } = await client.query(`SELECT ${VALUES.map(([name, sql]) => `${sql} AS ${name}`)}`);
    const seen = fields.map(({ name, dataTypeID }) => [name, typeWithOid(dataTypeID).title, rows[0][name]]);
    expect(seen).toEqual(VALUES.map(([name, , type, text]) => [name, type, text]));
  });

  test('has the same texts when the engine writes it', async () => {
    const client = await pg.service.client({ types: AS_TEXT });
    const scalars = VALUES.filter(([, , type]) => !/\[/.test(type));
    const endless = 'WITH t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 2)';
    const rows = await client.rows(`${endless} SELECT ${scalars.map(([, sql]) => sql)}, '', 1e14, 5e0 FROM t`);
    expect(rows).toEqual(Array(2).fill([...scalars.map(([, , , text]) => text), '', '100000000000000', '5']));
  });

  test('stands in for the types that PostgreSQL lacks', async () => {
    const client = await pg.service.client();
    const sql = "SELECT ARRAY[ARRAY[1], ARRAY[2, 3]], CAST(1.5 AS object), ARRAY[1, 'a'], NULL";
    expect(await client.rows(sql)).toEqual([[[[1], [2, 3]], '1.5', ['1', 'a'], null]]);
    expect(
      await client.rows("SELECT LEFT(CAST(file AS string), 2), file FROM (EXEC getTextFile('people.csv')) f"),
    ).toEqual([['id', expect.stringContaining('Öak')]]);
  });

  test('keeps its order and every row', async () => {
    const rows = await (await pg.service.client()).rows(`SELECT n FROM ${numbers(5)}, (VALUES (1), (2)) AS twice (t)`);
    expect(rows.length).toBe(200_000);
    expect(rows.every(([n], index) => n === (index >> 1) + 1)).toBe(true);
  });
});

describe('a parameter of no stated type', () => {
  test.each([
    ["SELECT name FROM 'people.csv' WHERE id = $1", [2], 'Elm'],
    ["SELECT name FROM 'people.csv' LIMIT $1 OFFSET $2", [1, 2], 'Öak'],
    ["SELECT name FROM 'people.csv' WHERE id = ANY($1)", [[3, 9]], 'Öak'],
    ["SELECT name FROM 'people.csv' WHERE born = $1", ['1990-01-05 +05:30'], 'Ash'],
    ["SELECT name FROM 'people.csv' WHERE (id > 2) = $1", ['t'], 'Öak'],
    ['SELECT name FROM READ($1) WHERE name LIKE $2', ['people.csv', 'A%'], 'Ash'],
    ["SELECT SUBSTRING('abc', $1)", [2], 'bc'],
    ['SELECT $1 + 1', [2], '3'],
    ['SELECT COALESCE($1, 1) + 1', [2], '3'],
    ['SELECT $2 || $1 || $2', ["'; --", '{'], "{'; --{"],
    ["SELECT {ts '2024-01-05 10:30:00'} = $1", ['2024-01-05T10:30:00.000+01:00'], 't'],
    ["SELECT X'00FF' = $1", [Buffer.of(0, 255)], 't'],
    ['SELECT $1', [null], null],
  ])('takes the type of its place: %s', async (sql, values, expected) => {
    expect(await (await pg.service.client({ types: AS_TEXT })).rows(sql, values)).toEqual([[expected]]);
  });

  test('is refused when it does not fit, without being shown', async () => {
    const error = await failureOf((await pg.service.client()).rows('SELECT 1 LIMIT $1', ['hush']));
    expect([error.code, error.message]).toEqual([
      '22P02',
      'Parameter $1 is not a valid bigint, or is out of its range.',
    ]);
  });
});

test('a literal means what it does in PostgreSQL, where a driver would write it', async () => {
  const rows = await (
    await pg.service.client()
  ).rows(String.raw`SELECT 'C:\u0041\\', '\x00ff'::bytea, $1::float`, [1 / 3]);
  expect(rows).toEqual([[String.raw`C:\u0041\\`, Buffer.of(0, 255), 1 / 3]]);
});

describe('the formats', () => {
  test.each([
    // The bytes are those that PostgreSQL 15 sends.
    ['numeric', '0.00', '0000000000000002'],
    ['numeric', '-10000.0500', '00030001400000040001000001f4'],
    ['numeric', '0.00001', '0001fffe0000000503e8'],
    ['date', '1999-12-31', 'ffffffff'],
    ['time', '00:00:01', '00000000000f4240'],
    ['timestamp', '1999-12-31T23:59:59.999999', 'ffffffffffffffff'],
    ['_int2', [1, null], '0000000100000001000000150000000200000001000000020001ffffffff'],
    ['_text', [], '000000000000000000000019'],
  ])('hold the %s %s', (name, value, hex) => {
    expect(Buffer.from(binaryOf(value, typeCalled(name))).toString('hex')).toBe(hex);
    expect(parseBinary(Buffer.from(hex, 'hex'), typeCalled(name))).toEqual(value);
  });

  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));
  const moment = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const ARBITRARY = {
    string: fc.string({ unit: fc.constantFrom('a', ' ', '"', ',', '\n', '\t', '\\', '{', '}', 'é', '😀', 'NULL') }),
    boolean: fc.boolean(),
    long: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    double: fc.double(),
    bigdecimal: fc.tuple(fc.bigInt({ min: 0n, max: 10n ** 18n }), digits(18)).map((parts) => parts.join('.')),
    timestamp: moment.map((date) =>
      date
        .toISOString()
        .replace(/\.?0*Z$/, '')
        .padEnd(19, '0'),
    ),
    varbinary: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  };
  const TYPES = Object.keys(ARBITRARY);

  test.each(TYPES)('give back any array of %s', (ours) => {
    const type = pgTypeOf(`${ours}[]`);
    const keeps = (value) => {
      expect(parseText(textOf(value, type), type)).toEqual(value);
      expect(parseBinary(Buffer.from(binaryOf(value, type)), type)).toEqual(value);
    };
    fc.assert(fc.property(fc.array(fc.option(ARBITRARY[ours])), keeps), { seed: 1, numRuns: 40 });
  });

  test("are the same from the engine's file, wherever it is cut", async () => {
    const doubles = fc.oneof(
      fc.double(),
      fc.double({ min: -1e17, max: 1e17 }),
      fc.constantFrom(1e15, -1e15, 1e15 - 1, 1e-4, 1e-5),
    );
    const textsOf = (cells) => cells.map((cell) => cell && String(cell));
    const floats = fc.float().map(toFloat);
    const arbitraries = { ...ARBITRARY, double: doubles, float: floats };
    for (const types of [Object.keys(arbitraries), ['string'], ['long']]) {
      const row = fc.tuple(...types.map((type) => fc.option(arbitraries[type])));
      const values = fc.sample(row, { seed: 1, numRuns: 200 });
      const params = values.flatMap((each) => each.map((value, index) => new TypedValue(types[index], value)));
      const twice = 'WITH t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 2)';
      const sql = `${twice} SELECT v.* FROM t, (VALUES ${values.map(() => `(${types.map(() => '?')})`)}) AS v (${types.map((type) => `a_${type}`)})`;
      async function read(how) {
        const cursor = await pg.service.backend.open(sql, params);
        return Readable.from(how(cursor))
          .toArray()
          .finally(() => cursor.close());
      }
      const fields = types.map((type) => ({ name: type, oid: pgTypeOf(type).oid }));
      const expected = cellsOf(encodedRows((await read((cursor) => cursor.batches())).flat(), fields, [])).map(textsOf);
      const bytes = Buffer.concat(await read((cursor) => cursor.bulk('tabbed')));
      for (const size of [1, 7, 1000, bytes.length]) {
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
          bytes.subarray(at * size, (at + 1) * size),
        );
        const rows = Buffer.concat(await Readable.from(rowsOfTabbed(chunks, fields)).toArray());
        expect(cellsOf(rows).map(textsOf)).toEqual(expected);
      }
    }
  });
});
