import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sqltranslate, translate } from '../../../src/dialects/translate/index.js';
import { FUNCTIONS } from '../../../src/functions/catalog.js';
import { DIALECTS } from '../../../src/functions/definition.js';

const codes = (sql, dialect) => translate(sql, dialect).warnings.map(({ code }) => code);

describe('sqltranslate', () => {
  test.each([
    ['ORACLE', 'WEEKOFYEAR(d)', "TO_NUMBER(TO_CHAR(d,'WW'))"],
    ['sqlsvr', 'weekofyear(adddays(d, 1))', 'DATEPART(WW,DATEADD(DD,1,d))'],
    ['SQLSVR', "pkg.f(WEEKOFYEAR(pick(a, ')', b)),  2)", "pkg.f(DATEPART(WW,pick(a, ')', b)),  2)"],
    ['SQLSVR', '2 * MOD(a + 1, -b)', '2 * ((a + 1) % (-b))'],
    ['SQLSVR', 'MOD(MOD(a, b), MOD(c, d)) AS m', '(a % b) % (c % d) AS m'],
    ['POSTGRES', 'DAYOFWEEK(d)::text', '(EXTRACT(DOW FROM d)+1)::text'],
    ['POSTGRES', 'LEN(a[LEN(b)]), LEN(ARRAY[1,2])', 'CHAR_LENGTH(a[CHAR_LENGTH(b)]), CHAR_LENGTH(ARRAY[1,2])'],
    ['ORACLE', "CONCAT(a, 'x', t.b)", "a||'x'||t.b"],
    ['ORACLE', 'CASE(a > 1, 1, a < 0, 2, 3)', 'CASE WHEN a > 1 THEN 1 WHEN a < 0 THEN 2 ELSE 3 END'],
    ['DB2', 'CAST(a, DECIMAL(9,2))', 'CAST(a AS DECIMAL(9,2))'],
    ['DB2', 'CAST(a, DOUBLE PRECISION)', 'CAST(a AS DOUBLE PRECISION)'],
    ['DB2', 'NOW()AS t', 'CURRENT_TIMESTAMP AS t'],
    ['MYSQL', 'LEN /* a */ (x -- b\n)', '/* a */CHAR_LENGTH(x -- b\n)'],
    ['MYSQL', "'it\\'s LEN(a)', LEN(b)", "'it\\'s LEN(a)', CHAR_LENGTH(b)"],
    ['MYSQL', "'C:\\', LEN(b)", "'C:\\', CHAR_LENGTH(b)"],
    ['MYSQL', "locate('a', s, -3)", "LOCATE('a', s, 1)"],
    ['MYSQL', "locate('a', s, n)", "LOCATE('a', s, CASE WHEN n < 1 THEN 1 ELSE n END)"],
    ['MYSQL', 'LOCATE(?, s, ?)', 'LOCATE(?, s, GREATEST(?, 1))'],
    ['ORACLE', "LOCATE('a', s, 0)", "INSTR(s,'a',1)"],
    ['SQLSVR', 'ADDDAYS(d, ?)', 'DATEADD(DD,?,d)'],
    ['SQLSVR', 'ADDDAYS(:d, :n)', 'DATEADD(DD,:n,:d)'],
    ['SQLSVR', 'SUBX(d, ITX(null, 2, n + 1))', 'DATEADD(DD,-2,DATEADD(MM,-(n + 1),d))'],
    ['MYSQL', 'SUBX(d, TODAY())', 'DATEDIFF(d,CURRENT_DATE)'],
    ['MYSQL', 'ADDX(1, n)', '1+n'],
  ])('for %s, %s', (dialect, sql, translated) => {
    expect(sqltranslate(`SELECT ${sql} FROM t`, dialect)).toBe(`SELECT ${translated} FROM t`);
  });

  test.each([
    `SELECT 'LEN(a)', "LEN(a)", \`LEN(a)\`, [LEN(a)], /* LEN(a) */ len -- LEN(a)`,
    "SELECT $$ LEN(a) $$, q'[it's LEN(a)]', E'\\' LEN(a)', my.len(a), my_len(a), @len(a), élen(a), {fn LEN(a)}",
    'CREATE TABLE day (id INT(11), at TIMESTAMP(6), price DECIMAL(9,2), span INTERVAL DAY(3) TO SECOND(2))',
    'WITH day(n) AS (SELECT 1) INSERT INTO month(n) SELECT CAST(n AS INT(4)), CASE (a, b) WHEN c THEN 1 END',
    'SELECT abs( a ), LEN(a, b), LEN(), ADDDAYS(a,) )) LEN(a',
    "SELECT 'open LEN(a)",
  ])('keeps %s', (sql) => {
    expect(sqltranslate(sql, 'ORACLE')).toBe(sql);
  });

  test('keeps any text that calls no standard function', () => {
    const texts = fc.string({ unit: fc.constantFrom(...'\'"`[](){},?$#-/*\\ \nqeE1.:@😀') });
    const unchanged = (sql, dialect) => sqltranslate(sql, dialect) === sql;
    fc.assert(fc.property(texts, fc.constantFrom(...DIALECTS), unchanged), { seed: 1, numRuns: 2000 });
  });

  test.each([
    ['SQLSVR', 'ADDDAYS(?, ?)', 'reorder the ? parameters'],
    ['ORACLE', 'RIGHT(?, 2)', 'reorder the ? parameters'],
    ['POSTGRES', 'RAND(?)', 'reorder the ? parameters'],
    ['MYSQL', 'CMPX(1 + RAND(1), 2)', 'repeats argument 1'],
    ['SQLSVR', 'ITX(5)', 'no SQL for this form of ITX'],
    ['ORACEL', '1', 'Did you mean ORACLE?'],
    ['MYSQL', '('.repeat(1000), 'sqlDepth'],
    ['MYSQL', `${'CMPX('.repeat(50)}1${', 2)'.repeat(50)}`, 'sqlLength'],
  ])('refuses for %s (%#)', (dialect, sql, message) => {
    expect(() => sqltranslate(sql, dialect)).toThrow(message);
  });

  test('warns of what it assumes or leaves out', () => {
    expect(codes('RAND(1)', 'POSTGRES')).toEqual(['argument_dropped']);
    expect(codes('ADDX(a, b)', 'MYSQL')).toEqual(['assumed_types']);
    expect(codes('ADDX(NOW(), 1), ITX(null, 1)', 'POSTGRES')).toEqual([]);
    const heard = [];
    expect(sqltranslate('LEN(a)', 'HIVE', { onWarning: ({ code }) => heard.push(code) })).toBe('CHAR_LENGTH(a)');
    expect(heard).toEqual(['default_dialect']);
  });

  test('no text of the catalog names an argument that its function lacks', () => {
    for (const { name, translations = [] } of FUNCTIONS) {
      for (const { count, texts } of translations) {
        const slots = Object.values(texts).flatMap((text) => (typeof text === 'string' && text.match(/\?\d*/g)) || []);
        expect(
          slots.filter((slot) => !(slot[1] >= 1 && slot[1] <= count)),
          name,
        ).toEqual([]);
      }
    }
  });
});

describe('function.xml', () => {
  const functionXml = `<?xml version="1.0"?><STANDARD>
    <FUNCTIONS type="FixParam">
      <FUNCTION name="WEEKOFYEAR" paramcount="1" value="">
        <INFO dbtype="MYSQL" value="WEEK(?,3)"/><INFO dbtype="SQLITE" value="STRFTIME('%V',?1)"/>
      </FUNCTION>
      <FUNCTION name="Before" paramcount="2" value="?1 &lt; ?2">
        <INFO dbtype="DB2" value=""/><INFO dbtype="HSQL" value="n/a"/><INFO dbtype="POSTGRES" value="?1 &lt; interval '?2 days'"/>
      </FUNCTION>
    </FUNCTIONS>
    <FUNCTIONS type="AnyParam"><FUNCTION name="CASE" classname="a.Case"/></FUNCTIONS>
  </STANDARD>`;

  test.each([
    ['MYSQL', 'WEEKOFYEAR(d)', 'WEEK(d,3)'],
    ['SQLSVR', 'WEEKOFYEAR(d)', 'DATEPART(WW,d)'],
    ['sqlite', 'WEEKOFYEAR(d)', "STRFTIME('%V',d)"],
    ['DB2', 'NOT before(a, b + 1)', 'NOT (a < (b + 1))'],
    ['POSTGRES', 'BEFORE(a, -2)', "a < interval '-2 days'"],
  ])('for %s, %s', (dialect, sql, translated) => {
    expect(translate(sql, dialect, functionXml)).toEqual({ sql: translated, warnings: [] });
  });

  test('can refuse a function', () => {
    expect(() => sqltranslate('BEFORE(a, b)', 'HSQL', { functionXml })).toThrow('HSQL has no SQL');
  });

  test.each([
    ['<STANDARD>', 'not well-formed'],
    ['<FUNCTION paramcount="1"/>', 'no name'],
    ['<FUNCTION name="F"/>', 'paramcount of F'],
    ['<FUNCTION name="F" paramcount="1" value="G(?2)"/>', 'past its paramcount'],
    ['<INFO dbtype="A"/>', 'outside any FUNCTION'],
  ])('%s is refused', (xml, message) => {
    expect(() => translate('1', 'MYSQL', xml)).toThrow(message);
  });
});
