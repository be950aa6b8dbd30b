// Seeded random files and numbers on both engines. Many files go into one query, since each query takes seconds.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { compare, onDuckDB, onSpark, put } from './engines.js';

const [duckdb, spark] = [onDuckDB(), onSpark()];
afterAll(() => Promise.all([duckdb.close(), spark.close()]));

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 8, numRuns, unbiased: true });
const textOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((all) => all.join(''));
const joined = (item, separator, maxLength) => fc.array(item, { maxLength }).map((items) => items.join(separator));
const PIECES = ['a', 'é', '😀', ' ', '\t', '\u00a0', "'", '%'];

async function expectEqual(sql) {
  const { verdict, ...answers } = await compare(duckdb, spark, sql);
  expect([answers.duckdb.message, answers.spark.message]).toEqual([undefined, undefined]);
  expect(answers.spark.rows).toEqual(answers.duckdb.rows);
  expect([verdict, answers.spark.rows.length > 20]).toEqual(['equal', true]);
}

async function expectEqualOver(name, file, table) {
  await put(Object.fromEntries(sample(file, 12).map((text, index) => [`generated/${name}/${index}`, text])));
  await expectEqual(`SELECT f.name, t.* FROM (EXEC getTextFiles('generated/${name}/*')) f, ${table} t`);
}

const quotedField = (...more) =>
  fc.tuple(textOf(' '), textOf(...PIECES, ',', '""', ...more), textOf(' ')).map((parts) => parts.join('"'));
const plainField = fc.oneof(textOf(...PIECES), fc.constant('8" nail'));
const linesOf = (line, ...ends) =>
  joined(
    fc.tuple(line, fc.constantFrom(...ends)).map((parts) => parts.join('')),
    '',
    16,
  );
const csvOf = (field, ...ends) => linesOf(joined(field, ',', 4), ...ends).map((rows) => `b,a,c\n${rows}`);

test.each([
  ['lines', csvOf(fc.oneof(plainField, quotedField()), '\n', '\r\n', '\r\r\n'), "DELIMITER ',' HEADER 1"],
  ['untrimmed', csvOf(fc.oneof(plainField, quotedField()), '\n'), "DELIMITER ',' HEADER 1 NO TRIM"],
  ['whole', csvOf(fc.oneof(plainField, quotedField('\n', '\r\n')), '\n', '\r'), "DELIMITER ',' SKIP 1"],
  ['escaped', csvOf(textOf(...PIECES, '"', '!,', '!!', '!\n'), '\n'), "DELIMITER ',' ESCAPE '!' HEADER 1"],
])('delimited text: %s', (name, file, clauses) =>
  expectEqualOver(name, file, `TEXTTABLE(f.file COLUMNS n FOR ORDINALITY, a string, b string, c string ${clauses})`),
);

test('fixed-width text', () =>
  expectEqualOver(
    'fixed',
    linesOf(textOf(...PIECES, 'xyz'), '\n', '\r\n'),
    'TEXTTABLE(f.file COLUMNS a string WIDTH 2, b string WIDTH 3 SKIP 1)',
  ));

test('XML', () => {
  const content = textOf(
    'a',
    ' ',
    '\r\n',
    '>',
    '"',
    '&amp;lt;',
    '&#10;',
    '<![CDATA[<v>]]>',
    '<!--<v>-->',
    '<b k="/>">x</b>',
    '<e/>',
  );
  const row = fc
    .tuple(textOf('a', '\n', '>', '&quot;', ' j=&apos;'), content, content)
    .map(([key, text, rest]) => `<i k="${key}" p:j='1'><p:v>${text}</p:v><w>${rest}</w></i >`);
  const file = joined(row, '\n', 8).map((rows) => `<r xmlns="urn:a" xmlns:p="urn:p">${rows}</r>`);
  const columns =
    "k string PATH '@k', j string PATH '@j', v string PATH 'q:v', texts string[] PATH 'w/text()', b string[] PATH '*/b/@k'";
  return expectEqualOver(
    'xml',
    file,
    `XMLTABLE(XMLNAMESPACES(DEFAULT 'urn:a', 'urn:p' AS q), '/r/i' PASSING XMLPARSE(DOCUMENT f.file) COLUMNS ${columns})`,
  );
});

test('JSON', () => {
  const scalar = fc.oneof(
    textOf(...PIECES, '"', '\\', '{', ']', '\n', '"a":'),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom(null, true),
  );
  const row = fc.record({ x: fc.record({ a: scalar, l: fc.array(scalar) }), a: scalar }, { requiredKeys: [] });
  const file = fc
    .tuple(fc.array(row, { maxLength: 8 }), fc.nat(1))
    .map(([rows, indent]) => JSON.stringify({ rows }, null, indent));
  return expectEqualOver(
    'json',
    file,
    "JSONTABLE(f.file, '$.rows[*]', true COLUMNS a string, l string[] PATH '@.x.l', z string PATH '@.x.l[-1]')",
  );
});

test('numbers as text, and quotients', async () => {
  const decimal = (most, places) =>
    fc
      .integer({ min: 1, max: most })
      .chain((size) => fc.constantFrom(size, -size).map((value) => (value / 10 ** places).toFixed(places)));
  const row = fc.tuple(decimal(2e9, 2), decimal(2e9, 3), decimal(99, 1)).map((values) => values.join());
  await put({ 'generated/numbers.csv': sample(row, 5000).join('\n') });
  const quotient = 'CAST(a AS double) / CAST(b AS double)';
  const values = `a / c, ROUND(a / b, 4), CAST(a AS integer), CAST(${quotient} AS string), CAST(CAST(a AS double) AS bigdecimal)`;
  await expectEqual(
    `SELECT ${values} FROM (EXEC getTextFile('generated/numbers.csv')) f, TEXTTABLE(f.file COLUMNS a bigdecimal, b bigdecimal, c bigdecimal) t`,
  );
});
