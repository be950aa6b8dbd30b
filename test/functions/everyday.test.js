import { afterAll, describe, expect, test } from 'vitest';
import { createConnector, defineFunction } from '../../src/index.js';

const own = (name) => defineFunction({ name, parameters: ['string'], returns: 'string', evaluate: () => 'mine' });
const connector = createConnector({ cache: false });
const shadowed = createConnector({ cache: false, functions: ['greatest', 'median', 'try_cast', 'date_part'].map(own) });
afterAll(() => Promise.all([connector.close(), shadowed.close()]));

const AT = "{ts '2024-02-09 13:05:07.25'}";
const DOCUMENT = `CAST('{"a":{"b c":[1.50,"x",null,{"d":12345678901234567890.10}]},"n":null}' AS json)`;
const xml = (text) => `XMLPARSE(CONTENT '${text}')`;

describe('a function gives', () => {
  const cases = [
    [`TO_CHAR(${AT}, 'FMDay, FMDDth FMMonth YYYY "at" HH12:MI am')`, 'Friday, 9th February 2024 at 01:05 pm'],
    [`TO_CHAR(${AT}, 'Month|MON|dy|Q|IYYY-IW|D|SS.MS')`, 'February |FEB|fri|1|2024-06|6|07.250'],
    ["TO_CHAR(-1234.567, '99,999.99')", ' -1,234.57'],
    ["TO_CHAR(0.5, 'FM990.00')", '0.50'],
    ["TO_CHAR(7, '000')", ' 007'],
    ["TO_CHAR(1234, '99')", ' ##'],
    ["TO_DATE('9 FEB 69', 'DD MON YY')", '2069-02-09'],
    ['TO_TIMESTAMP(1.5)', '1970-01-01 00:00:01.5'],
    [`DATE_FORMAT(${AT}, '%W %c/%e %T')`, 'Friday 2/9 13:05:07'],
    ["DATEADD(day, 1, '2024-02-28')", '2024-02-29'],
    ["DATE_ADD('hour', 1, {d '2024-02-28'})", '2024-02-28 01:00:00.0'],
    ["DATEDIFF('2024-03-01', '2024-02-01')", '29'],
    [`${AT} + INTERVAL '1-6' YEAR TO MONTH`, '2025-08-09 13:05:07.25'],
    [`${AT} - INTERVAL '2 10:30' DAY TO MINUTE`, '2024-02-07 02:35:07.25'],
    [`${AT} + 1.5 * INTERVAL 1 HOUR`, '2024-02-09 14:35:07.25'],
    ["{t '23:30:00'} + INTERVAL 45 MINUTE", '00:15:00'],
    [`EXTRACT(EPOCH FROM ${AT} - {d '2024-02-09'})`, '47107.25'],
    [`EXTRACT(DOW FROM ${AT}) || DATE_PART('dow', ${AT})`, '65'],
    ['(SELECT interval - 1 day FROM (SELECT 3 AS interval) t)', '2'],
    ["GREATEST({d '2024-01-01'}, '2024-02-01', NULL)", '2024-02-01'],
    ['LEAST(1.25, 2)', '1.25'],
    ['(SELECT IF(n = 0, 0, 1 / n) FROM (VALUES (0)) t(n))', '0'],
    ['LOG(2, 8)', '3.0'],
    [`JSON_EXTRACT(${DOCUMENT}, '$.a."b c"[3]')`, '{"d":12345678901234567890.10}'],
    [`JSON_EXTRACT_STRING(${DOCUMENT}, '$.a."b c"[0]')`, '1.50'],
    [`JSON_EXTRACT_STRING(JSON_EXTRACT(${DOCUMENT}, '$.a."b c"'), -3)`, 'x'],
    [`JSON_EXTRACT(${DOCUMENT}, 'n')`, 'null'],
    [`JSON_EXTRACT_STRING(${DOCUMENT}, 'n')`, null],
    [`JSON_EXTRACT(${DOCUMENT}, 'absent')`, null],
    [`${DOCUMENT}['a']['b c'][2]`, 'x'],
    [`ARRAY_LENGTH(${DOCUMENT}['a']['b c'])`, '4'],
    [`XMLCAST(${xml('<a> 2022-09-14T10:00:00+02:00 </a>')} AS timestamp)`, '2022-09-14 08:00:00.0'],
    [`XMLCAST(${xml('<a>1<b>2</b><!-- c --></a>')} AS integer)`, '12'],
    [`XMLCAST(XMLQUERY('/b' PASSING ${xml('<a/>')}) AS integer)`, null],
    ["'abcde'[2:-2]", 'bcd'],
    ["ARRAY_SLICE('abc', -9, 9) || ARRAY_SLICE('abc', 3, 2) || ARRAY_SLICE('abc', NULL, -9)", 'abc'],
    ["ARRAY_TO_STRING(ARRAY_SLICE((1, 2, 3), 2, NULL), ' ')", '2 3'],
    ['ARRAY_LENGTH(ARRAY_SLICE((1, 2, 3), -9, 0))', '0'],
    ["ARRAY_TO_STRING(ARRAY_CONCAT((1, 2), (0.5, NULL)), ' ')", '1.0 2.0 0.5'],
    ['ARRAY_CONTAINS((1, 2), 1.5)', 'false'],
    ['ARRAY_CONTAINS((1.50, 2.25), 1.5)', 'true'],
    ['ARRAY_CONCAT(NULL, (1, 2))[2]', '2'],
    ["XMLCAST('a<b' AS xml)", 'a&lt;b'],
    ['(SELECT XMLFOREST("unit price") FROM (SELECT 1 AS "unit price") t)', '<unit_x0020_price>1</unit_x0020_price>'],
  ];
  test.each(cases)('%s', async (sql, text) => {
    expect((await connector.query(`SELECT CAST(${sql} AS string)`)).rows).toEqual([[text]]);
  });
});

test('TRY_CAST gives null for each value that CAST refuses', async () => {
  const types = ['integer', 'byte', 'bigdecimal', 'date', 'json'];
  const { rows } = await connector.query(
    `SELECT ${types.map((type) => `TRY_CAST(x AS ${type})`)} FROM (VALUES (' 300'), ('1.25'), ('2024-02-29'), ('n/a')) t(x)`,
  );
  expect(rows).toEqual([
    [300, null, '300.00', null, ' 300'],
    [null, null, '1.25', null, '1.25'],
    [null, null, null, '2024-02-29', null],
    [null, null, null, null, null],
  ]);
});

test("a user's function wins over a new built-in one, but not over its syntax", async () => {
  const list = "greatest('a'), median('a'), try_cast('a'), TRY_CAST('1' AS integer), SYS.greatest('a')";
  const { rows } = await shadowed.query(`SELECT ${list}, EXTRACT(WEEK FROM {d '2024-01-08'})`);
  expect(rows).toEqual([['mine', 'mine', 'mine', 1, 'a', 2]]);
});

test.each([
  ["age({d '2024-01-01'})", "Use DATE_DIFF('month'"],
  ['gretest(1)', 'Did you mean GREATEST?'],
  ['fi(1)', /There is no function fi\.(?! Did)/],
  ["INTERVAL '1 day'", 'no value of its own'],
  [`${AT} + INTERVAL '1.5 months'`, 'not a valid interval'],
  [`${AT} - ${AT}`, "DATE_DIFF('second', start, end)"],
  [`${AT} + 1`, "INTERVAL '1 day'"],
  [`DATE_TRUNC('fortnight', ${AT})`, "not 'fortnight'"],
  [`STRFTIME(${AT}, '%Q')`, 'unknown code %Q'],
  ["STRPTIME('31/02/2024', '%d/%m/%Y')", "cannot read '31/02/2024'"],
  ["STRPTIME('1', '%V')", 'can be written, but not read'],
  ['MAKE_DATE(2023, 2, 29)', 'a day that exists'],
  ["GREATEST(1, CAST('a' AS string) || UUID())", 'Cannot compare'],
  ["JSON_EXTRACT('[1]', '$[*]')", 'JSONQUERY takes wildcards'],
  ["JSON_EXTRACT('{', 'a')", 'JSON'],
  [`XMLCAST(${xml('<a/><a/>')} AS string)`, 'has several'],
  ['ARRAY_SORT((10, 9, 1.5))', 'several types'],
  ['LEAST(12345678901234567890123456789012345.5, 0.1255)', '38 digits'],
  ['TRY(1 / 0)', 'NULLIF(b, 0)'],
])('%s is refused with a way forward', async (sql, message) => {
  await expect(connector.query(`SELECT ${sql}`)).rejects.toThrow(message);
});

test.each([
  [`FORMATTIMESTAMP(${AT}, 'YYYY-MM-dd')`, 'write yyyy'],
  [`FORMATTIMESTAMP(${AT}, 'yyyy-MM-DD')`, 'write dd'],
  ["PARSEDATE('2024-02-09', 'yyyy-mm-dd')", 'write MM'],
  [`TO_CHAR(${AT}, 'HH24:MM')`, 'write MI'],
  [`STRFTIME(${AT}, 'yyyy')`, 'no % code'],
  ["REGEXP_REPLACE('ab', '(a)', '\\1')", 'Write $1'],
  [`FORMATTIMESTAMP(${AT}, 'YYYY-ww ''DD'' MM')`, undefined],
])('%s warns: %s', async (sql, advice) => {
  const { warnings } = await connector.query(`SELECT ${sql}`);
  expect(warnings).toEqual(advice ? [{ code: 'suspect_pattern', detail: expect.stringContaining(advice) }] : []);
});
