import { describe, expect, it } from 'vitest';
import { useConnector } from '../../support/connector.js';
import { readInferred, warning } from '../document/tables.js';

const fixture = useConnector();
let folders = 0;

/** Stores documents in a folder of their own, and runs SQL in which `@` stands for their glob. */
async function query(sql, ...documents) {
  const folder = `f${++folders}`;
  for (const [index, text] of documents.entries()) await fixture.store.put(`${folder}/${index}.xml`, text);
  return fixture.s3.query(sql.replaceAll('@', `'${folder}/*.xml'`));
}

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('a document that is longer than its head', () => {
  const PADDING = ' '.repeat(500);
  const HEAD = Array.from({ length: 1300 }, (_, id) => `<i id="${id}"><n>${id}</n><s><w>1</w></s></i>${PADDING}`);
  const documentOf = (tail, after = '') => `<r>${HEAD.join('\n')}${tail}</r>${after}`;

  it.each([
    ['nothing new', ''],
    ['a decimal', '<i><n>2.5</n></i>'],
    ['a text', '<i><n>many</n></i>'],
    ['a last column', '<i><z>2024-01-05</z></i>'],
    ['an attribute', '<i kind="x"/>'],
    ['a child twice', '<i><n>1</n><n>2</n></i>'],
    ['markup in a value', '<i><n>1<b>2</b></n></i>'],
    ['a namespace', '<i><p:z xmlns:p="urn:p">1</p:z></i>'],
    ['something beside the rows', '<total>7</total>'],
    ['a second root', '', '<r><i id="9"/></r>'],
  ])('is read as a whole one when its end has %s', async (_, tail, after) => {
    const whole = await readInferred('a.xml', documentOf(tail, after));
    const result = await query('SELECT * FROM @', documentOf(tail, after));
    expect(result.columns.map(({ name, type }) => `${name} ${type}`)).toEqual(whole.columns);
    const plain = (rows) => rows.slice(-3).map((row) => row.map((value) => String(value).replace(/\.0$/, '')));
    expect([result.rows.length, plain(result.rows)]).toEqual([whole.rows.length, plain(whole.rows)]);
    expect(codesOf(result)).toEqual(codesOf(whole));
  });

  it('takes its rows from a longer list that comes later', async () => {
    const orders = `<order><id>1</id>${PADDING}</order>`.repeat(1500);
    const { columns } = await query('SELECT * FROM @', documentOf(orders));
    expect(columns.map(({ name }) => name)).toEqual(['id']);
  });

  it('keeps to a sample, and tells of what comes after it', async () => {
    const sql = 'SELECT * FROM READ(@, sample=>10)';
    const { rows, warnings } = await query(sql, documentOf('<i kind="x"/>'));
    expect([rows.length, warnings]).toEqual([1301, [warning('late_column', 'kind')]]);
    await expect(query(sql, documentOf('<i><n>many</n></i>'))).rejects.toThrow('many');
    await expect(query(sql, documentOf('<i><n>1</n><n>2</n></i>'))).rejects.toThrow('Raise sample');
  });
});

describe('the files of a glob', () => {
  const statement = (...amounts) => {
    const balances = '<Bal><Type>opening</Type><Amt>100</Amt></Bal><Bal><Type>closing</Type><Amt>93</Amt></Bal>';
    return `<Stmt>${balances}${amounts.map((amount) => `<Ntry><Amt>${amount}</Amt><To>Ann</To></Ntry>`).join('')}</Stmt>`;
  };
  const amounts = async (from, ...documents) => (await query(`SELECT Amt FROM ${from}`, ...documents)).rows.flat();

  it('have one kind of row, even where most have a single entry', async () => {
    expect(await amounts('@', statement(1), statement(2), statement(3, 4, 5, 6))).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('give no rows for a statement with no entry, and say so', async () => {
    const { rows, warnings } = await query('SELECT Amt FROM @', statement(), statement(3, 4, 5, 6));
    expect(rows.flat()).toEqual([3, 4, 5, 6]);
    expect(warnings).toContainEqual(warning('row_path', '0.xml gives no rows', '/Stmt/Ntry'));
  });

  it.each([2, 100])('have one kind of row in and after a sample of %i', async (sample) => {
    expect(await amounts(`READ(@, sample=>${sample})`, statement(1, 2, 3, 4), statement(5))).toEqual([1, 2, 3, 4, 5]);
  });

  it('may be batches and single records', async () => {
    const batch = '<orders><order><Amt>1</Amt></order><order><Amt>2</Amt></order></orders>';
    const result = await query('SELECT Amt FROM @', batch, '<order><Amt>3</Amt></order>');
    expect(result).toMatchObject({ rows: [[1], [2], [3]], warnings: [] });
  });

  it('are all read when they have nothing in common, with advice that picks one kind', async () => {
    const documents = ['<d><row a="1"/><row a="2"/></d>', '<d><record a="3"/><record a="4"/></d>'];
    const { rows, warnings } = await query('SELECT a FROM @', ...documents);
    expect([rows.flat(), warnings]).toEqual([[1, 2, 3, 4], [warning('row_path', '/d/row', '/d/record', 'rows')]]);
    expect((await query("SELECT a FROM READ(@, rows=>'record')", ...documents)).rows.flat()).toEqual([3, 4]);
  });

  it('keep an attribute and a child of one name apart', async () => {
    const both = '<l><i kind="x"><kind>bug</kind></i><i kind="y"><kind>task</kind></i></l>';
    const { rows } = await query('SELECT * FROM @', '<l><i><kind>idea</kind></i></l>', both);
    expect(rows.map((row) => row.join())).toEqual(['idea,', 'bug,x', 'task,y']);
  });
});

describe('the rows of a document', () => {
  const ATOM = 'xmlns="http://www.w3.org/2005/Atom"';

  it.each([
    ['RSS', '<rss><channel><title>News</title><link/><link/><item><title>A</title></item></channel></rss>'],
    ['Atom', `<feed ${ATOM}><title>News</title><link a="1"/><link a="2"/><entry><title>A</title></entry></feed>`],
  ])('are the items of a feed in %s, however few', async (_, feed) => {
    expect((await query('SELECT title FROM @', feed)).rows).toEqual([['A']]);
  });

  it('leave no text out in silence', async () => {
    const { warnings } = await query('SELECT * FROM @', '<r>Draft<i a="1"/><i a="2"/></r>');
    expect(warnings).toEqual([warning('row_path', '/r/text()')]);
  });

  it('follow the advice on a repeated child', async () => {
    const xml = '<r><i><t>a</t><t>b</t></i><i><t>c</t></i></r>';
    const [advice] = /rows=>'[^']+'/.exec((await query('SELECT * FROM @', xml)).warnings[0].detail);
    expect((await query(`SELECT * FROM READ(@, ${advice})`, xml)).rows.flat()).toEqual(['a', 'b', 'c']);
  });

  it('are listed when the option rows finds none', async () => {
    await expect(query("SELECT * FROM READ(@, rows=>'x')", '<r><i a="1"/><i a="2"/></r>')).rejects.toThrow('/r/i');
  });

  it('may follow two byte-order marks', async () => {
    const xml = '\ufeff\ufeff<?xml version="1.0"?><r><i a="1"/><i a="2"/></r>';
    expect((await query('SELECT * FROM @', xml)).rows).toEqual([[1], [2]]);
  });
});

describe('bad rows', () => {
  const XML = '<r>\n<i><n>1</n><d>-</d></i>\n<i><n>five</n><d>2</d></i>\n<i><n>3</n><n>4</n></i></r>';
  const faultsOf = (text) => text && JSON.parse(text).map(({ line, column, value }) => [line, column, value]);

  it('are data in XMLTABLE', async () => {
    const table = "XMLTABLE('/r/i' PASSING XMLPARSE(DOCUMENT f.file) COLUMNS n integer, bad FOR ERRORS) t";
    const { rows } = await query(`SELECT t.* FROM (EXEC getFiles(@)) f, ${table}`, XML);
    expect(rows.map(([n, bad]) => [n, faultsOf(bad)])).toEqual([
      [1, null],
      [null, [[3, 'n', 'five']]],
      [null, [[4, 'n', '3']]],
    ]);
  });

  it('are data in READ, beside its types and nulls', async () => {
    const { rows } = await query("SELECT * FROM READ(@, types=>'n integer', nulls=>('-'), errors=>'bad')", XML);
    expect(rows.map(([n, d, bad]) => [n, d, faultsOf(bad)])).toEqual([
      [1, null, null],
      [null, 2, [[3, 'n', 'five']]],
      [null, null, [[4, 'n', '3, 4']]],
    ]);
  });
});
