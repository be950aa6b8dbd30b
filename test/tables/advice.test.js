// Each test takes the remedy out of a message, and follows it.
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { csvOf, useConnector } from '../support/connector.js';

const fixture = useConnector();

const DOCUMENT = zipSync({
  '_rels/.rels': Buffer.from(
    '<Relationships><Relationship Id="a" Type="/officeDocument" Target="word/document.xml"/></Relationships>',
  ),
  'word/document.xml': Buffer.from('<document/>'),
});

let count = 0;
async function stored(contents) {
  const key = `file-${count++}`;
  await fixture.store.put(key, contents);
  return key;
}

/** The detail of a query's warning or error with some code. */
async function messageOf(sql, code) {
  const found = await fixture.s3.query(sql).then(
    ({ warnings }) => warnings,
    (error) => [{ code: error.code, detail: error.message }],
  );
  expect(found.map((each) => each.code)).toContain(code);
  return found.find((each) => each.code === code).detail;
}

const OPTION = String.raw`\w+=>(?:\d+|CHR\(\d+\)|E?'(?:[^']|'')*')`;
const optionsIn = (message) => new RegExp(`${OPTION}(?:, ${OPTION})*`).exec(message)[0];

describe('the option that a message spells out', () => {
  // prettier-ignore
  it.each([
    ['no_header', '1,2\n3,4', [[3, 4]]],
    ['header_guess', 'Ann,Oslo\nTom,Cork', [['Ann', 'Oslo'], ['Tom', 'Cork']]],
    ['header_rows', 'time,mass\ns,kg\n1,2', [['s', 'kg'], ['1', '2']]],
    ['row_names', '"a","b"\n"x",1,2', [['x', 1]]],
    ['delimiter', 'a,b;c\nd,e;f', [['d,e', 'f']]],
    ['quoting', "'a','b'\n'1','2'", [["'1'", "'2'"]]],
    ['quoting', 'id,name\n1,a\\,b\n2,c', [[1, 'a\\'], [2, 'c']]],
    ['quoting', 'id,name\n1,8\\" nail', [[1, '8" nail']]],
    ['comment_lines', 'a,b\n# c\n1,2', [['# c', null], ['1', 2]]],
    ['footnotes', 'a,b\nx,2\nSource: depot', [['x', 2], ['Source: depot', null]]],
    ['null_marker', 'id,qty\n1,NA\n2,5', [[1, 'NA'], [2, '5']]],
    ['currency', 'id,"it\'s"\n1,$5', [[1, '$5']]],
    ['text_formula', 'id,code\n1,="01"', [[1, '="01"']]],
    ['text_column', 'id,rate\n1,5%\n2,12.5%', [[1, '0.050'], [2, '0.125']]],
    ['text_column', 'id;rate\n1;2,5 %', [[1, '0.025']]],
    ['mixed_column', 'id,qty\n1,5\n2,6\n3,twelve', [[1, 5], [2, 6], [3, null]]],
    ['ambiguous_column', 'id,due\n1,05/01/2024', [[1, '2024-01-05']]],
    ['ambiguous_column', 'id,due\n1,05.01.2024 10:30', [[1, '2024-01-05T10:30:00']]],
    ['ambiguous_column', 'id,sum\n1,"1,234"', [[1, '1234']]],
    ['malformed_file', 'id,name\n1,"Open\n2,Plain', [[1, '"Open'], [2, 'Plain']]],
    ['invalid_encoding', iconv.encode('id,name\n1,東京', 'cp932'), [[1, '東京']]],
    ['invalid_encoding', iconv.encode('id,name\n1,서울', 'euc-kr'), [[1, '서울']]],
    ['invalid_encoding', iconv.encode('id,name\n1,Иван', 'cp1251'), [[1, 'Иван']]],
    ['invalid_encoding', iconv.encode('id,name\n1,Łódź\n2,Wrocław', 'cp1250'), [[1, 'Łódź'], [2, 'Wrocław']]],
  ])('gives the other reading after %s (%#)', async (code, contents, expected) => {
    const key = await stored(contents);
    const options = optionsIn(await messageOf(`SELECT * FROM '${key}'`, code));
    const rows = await fixture.rows(`SELECT * FROM READ('${key}', ${options})`);
    expect(rows.map((row) => row.slice(0, 2))).toEqual(expected);
  });
});

describe("TEXTTABLE's advice", () => {
  const select = (key, columns) => `SELECT t.* FROM ${csvOf(key, columns)}`;

  it('names a FORMAT for each reading of a value', async () => {
    const key = await stored('05/01/2024');
    const formats = (await messageOf(select(key, 'due date'), 'ambiguous_value')).match(/FORMAT '.*?'/g);
    const dates = await Promise.all(formats.map((format) => fixture.rows(select(key, `due date ${format}`))));
    expect(dates.flat(2)).toEqual(['2024-01-05', '2024-05-01']);
  });

  it.each([
    ['XMLTABLE', '<r><i><a>1</a></i></r>', "'/r/i' PASSING XMLPARSE(DOCUMENT f.file)"],
    ['JSONTABLE', '[{"a":1}]', "f.file, '$[*]'"],
  ])('sends markup to %s, which reads it', async (name, contents, input) => {
    const key = await stored(contents);
    expect(await messageOf(select(key, 'a integer HEADER'), 'wrong_format')).toContain(name);
    const from = `(EXEC getTextFile('${key}')) f, ${name}(${input} COLUMNS a integer) t`;
    expect(await fixture.rows(`SELECT t.* FROM ${from}`)).toEqual([[1]]);
  });

  it.each([
    ['a web page', '<!DOCTYPE html><html><body><p>Not found'],
    ['a document', DOCUMENT],
  ])('sends %s to no function', async (_, contents) => {
    const key = await stored(Buffer.from(contents));
    for (const sql of [select(key, 'a integer HEADER'), `SELECT * FROM '${key}'`])
      expect(await messageOf(sql, 'wrong_format')).not.toMatch(/[A-Z]TABLE/);
  });

  it('sends a word for null to READ', async () => {
    const key = await stored('qty\nNULL\n5');
    expect(await messageOf(select(key, 'qty integer HEADER'), 'invalid_value')).toMatch(/READ.*nulls.*FOR ERRORS/);
    expect(await fixture.rows(`SELECT * FROM READ('${key}', nulls=>'NULL')`)).toEqual([[null], [5]]);
  });
});
