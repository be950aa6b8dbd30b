import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createConnector } from '../../src/index.js';

const connector = createConnector({ cache: false, properties: { stage: 'test' } });
afterAll(() => connector.close());

const rowOf = async (list, options) => (await connector.query(`SELECT ${list}`, [], options)).rows[0];

/** The rows of a select list over a column `x` that holds the texts. */
async function over(texts, type, list) {
  const table = `TEXTTABLE(? COLUMNS x ${type} DELIMITER '|' NO TRIM)`;
  return (await connector.query(`SELECT ${list} FROM ${table} t`, [texts.join('\n')])).rows;
}

describe("the engine's SQL and the JavaScript of a function agree", () => {
  const nearTies = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => Number(`${digits}5e-${places}`));
  const doubles = fc.oneof(
    nearTies,
    fc.double({ min: -1e17, max: 1e17, noNaN: true }),
    fc.integer().map((n) => n / 1024),
  );
  const decimals = fc.integer().map((n) => (n / 1e4).toFixed(4));

  // `places + 0 * SIGN(x)` is no literal, so the template declines it.
  test.each([
    ['ROUND', 'double', doubles, [0, 1, 2, 5, 11]],
    ['ROUND', 'bigdecimal', decimals, [0, 1, 3, 9]],
    ['TRUNC', 'bigdecimal', decimals, [0, 1, 3, 9]],
    ['POWER', 'bigdecimal', decimals, [1, 2, 3]],
  ])('on %s of a %s', async (name, type, values, counts) => {
    const texts = fc.sample(values, { seed: 1, numRuns: 1000 });
    const calls = (suffix) => counts.map((count) => `${name}(x, ${count}${suffix})`).join(', ');
    expect(await over(texts, type, calls(''))).toEqual(await over(texts, type, calls(' + 0 * SIGN(x)')));
  });

  test('on FORMATTIMESTAMP', async () => {
    const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
    const texts = fc.sample(dates, { seed: 1, numRuns: 500 }).map((date) => date.toISOString().slice(0, -1));
    const pattern = "'yyyy yy MMMM MMM MM M dd d EEEE EEE HH H hh h mm ss SSS a'";
    const rows = await over(
      texts,
      'timestamp',
      `FORMATTIMESTAMP(x, ${pattern}), FORMATTIMESTAMP(x, ${pattern} || SPACE(0 * YEAR(x)))`,
    );
    expect(rows.map(([sql]) => sql)).toEqual(rows.map(([, script]) => script));
  });

  test('on the case of letters', async () => {
    const texts = fc
      .sample(fc.string({ unit: fc.constantFrom(...'aZßŉǆİıΣΑσﬁᾳé 𐐀'), minLength: 1 }), { seed: 1, numRuns: 500 })
      .map((text) => `-${text}`);
    expect(await over(texts, 'string', 'UCASE(x), LCASE(x)')).toEqual(
      texts.map((text) => [text.toUpperCase(), text.toLowerCase()]),
    );
  });
});

describe('system functions', () => {
  test('read the caller and the payload', async () => {
    const options = { caller: { name: 'reports', roles: ['read'] }, payload: { run: '7' } };
    const list =
      "USER(), HASROLE('read'), HASROLE('admin', 'write'), COMMANDPAYLOAD('run'), COMMANDPAYLOAD('toString'), COMMANDPAYLOAD()";
    expect(await rowOf(list, options)).toEqual(['reports', true, false, '7', null, '{"run":"7"}']);
  });

  test('ENV reads the configured properties alone', async () => {
    expect(await rowOf("ENV('stage'), ENV('PATH'), ENV('constructor')")).toEqual(['test', null, null]);
  });

  test('RAND() goes on from a seed', async () => {
    expect(await rowOf('RAND(42), RAND()')).toEqual([0.7275636800328681, 0.6832234717598454]);
  });
});

test.each([
  ['2024-03-10 02:30:00', '2024-03-10T07:30:00'],
  ['2024-11-03 01:30:00', '2024-11-03T06:30:00'],
])('MODIFYTIMEZONE reads %s, which New York skips or repeats, as Teiid does', async (clock, instant) => {
  expect(await rowOf(`MODIFYTIMEZONE({ts '${clock}'}, 'America/New_York')`)).toEqual([instant]);
});

describe('text', () => {
  test('is counted in characters, never cut inside one', async () => {
    const list =
      "LENGTH('a😀'), LEFT('😀a', 1), SUBSTRING('😀ab', 2), LOCATE('b', '😀b'), ASCII('😀'), CHR(128512), LPAD('😀', 2, '.')";
    expect(await rowOf(list)).toEqual([2, '😀', 'ab', 2, 128512, '😀', '.😀']);
  });

  test('that looks like SQL or a template stays text', async () => {
    const list =
      "DECODESTRING('a', 'a,{0}'' --'), DECODESTRING('a', 'a,error(x)'), FORMATDATE({d '2024-01-01'}, '%d{0}')";
    expect(await rowOf(list)).toEqual(["{0}' --", 'error(x)', '%1{0}']);
  });

  test.each([
    [String.raw`\Aa|c\z`, 'abac', '_ba_'],
    [String.raw`c$`, 'abc\n', 'ab_\n'],
    [String.raw`[\p{Punct}\s]+`, 'a, \u00a0b', 'a_\u00a0b'],
    [String.raw`\p{IsGreek}|\x{1F600}|\0101`, 'aβ😀A', 'a___'],
    [String.raw`[]a]|}`, 'a]}b', '___b'],
    [String.raw`(?s)a.b`, 'a\nb', '_'],
  ])('matches the Java expression %s', async (pattern, text, result) => {
    expect((await connector.query("SELECT REGEXP_REPLACE(?, ?, '_', 'g')", [text, pattern])).rows).toEqual([[result]]);
  });
});

test.each([
  ["LEFT('abc', -1)", 'LEFT takes a count of 0 or more, not -1'],
  ["REPEAT('ab', 2000000000)", 'REPEAT passes the limit fieldLength'],
  ["LPAD('a', 2000000000)", 'LPAD passes the limit fieldLength'],
  ['CHR(55296)', 'CHR takes the code point'],
  ['POWER(1.5, 2000000000)', 'more than 38 digits'],
  ['ROUND(2147483647, -1)', 'does not fit an integer'],
  ['EXP(1000)', 'EXP has no finite result'],
  ["TIMESTAMPADD(SQL_TSI_YEAR, 8000, {d '2024-01-01'})", 'outside the years 1 to 9999'],
  ["TIMESTAMPADD('FORTNIGHT', 1, {d '2024-01-01'})", "not 'FORTNIGHT'"],
  ["MODIFYTIMEZONE(NOW(), 'Europe/Nowhere')", 'is not known'],
  ["REGEXP_REPLACE('a', '[a-z&&[^b]]', '')", 'nested or intersected'],
  ["REGEXP_REPLACE('a', 'a++', '')", 'cannot be used'],
  ["TO_BYTES('é', 'US-ASCII')", 'cannot write'],
  ["AES_DECRYPT(X'00', X'01')", 'wrong key'],
  ["XMLPI(NAME p, '?>')", 'cannot hold ?>'],
  ['XMLFOREST(CHR(1) AS a)', 'U+0001'],
  ['XMLFOREST(1 AS "a b")', 'not an XML name'],
  ["DECIMAL('1000', 5, 2)", 'cannot convert'],
  ["HASROLE('other', 'read')", 'data, admin or repository'],
])('%s is refused', async (sql, message) => {
  await expect(rowOf(sql)).rejects.toThrow(message);
});
