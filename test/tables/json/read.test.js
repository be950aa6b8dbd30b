import { describe, expect, it } from 'vitest';
import { useConnector } from '../../support/connector.js';

const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)}\n`).join('');
/** More rows than a file's head has. */
const MANY = 4000;
const padded = (members) => lines(MANY, (row) => `{"id":${row},${members},"pad":"${'x'.repeat(30)}"}`);

const db = useConnector({
  'case/1.jsonl': '{"id":1,"Id":2}\n',
  'case/2.jsonl': '{"Id":4,"id":3}\n{"Id":6}\n',
  'statements/1.json': '{"balances":[{"sum":100},{"sum":200},{"sum":300}],"entries":[{"n":1}]}',
  'statements/2.json': '{"balances":[{"sum":1}],"entries":[{"n":2},{"n":3},{"n":4},{"n":5}]}',
  'pages/1.json': '{"page":1,"items":[{"n":1},{"n":2}]}',
  'pages/2.json': '{"page":2,"items":{"n":3}}',
  'pages/3.json': '{"error":"denied"}',
  'kinds/1.json': '{"users":[{"n":1}]}',
  'kinds/2.json': '{"orders":[{"n":2}]}',
  'arrays.jsonl': '[1,"a"]\n[2,"b"]\n',
  'broken.jsonl': '{"n":1}\n{"n":\n{"n":"x"}\n{"n":4}\n',
  'texts.jsonl': '{"n":"-","due":"05/01/24"}\n{"n":2,"due":"06/01/24"}\n',
  'late/member.jsonl': `${padded('"who":{"name":"x"}')}{"id":1.50,"new":true,"who":null}\n`,
  'late/object.jsonl': `${padded('"who":null')}{"who":{"age":7}}\n`,
  'late/digits.jsonl': `${padded('"size":1234567890.5')}{"size":1e-35}\n`,
});

async function read(source, rest = '') {
  const { columns, rows, warnings } = await db.s3.query(`SELECT * FROM READ(${source}) ${rest}`);
  const names = columns.map(({ name }) => name);
  return { names, rows, warned: warnings.map(({ detail }) => detail).join('\n') };
}

describe('the JSON files of a glob', () => {
  it('keep apart the members whose names differ only in case', async () => {
    const { names, rows } = await read("'case/*'");
    expect(names).toEqual(['id', 'Id_2']);
    expect(rows).toEqual([
      [1, 2],
      [3, 4],
      [null, 6],
    ]);
  });

  it('have one kind of row, and name what that leaves out', async () => {
    const { rows, warned } = await read("'statements/*'");
    expect(rows.flat()).toEqual([1, 2, 3, 4, 5]);
    expect(warned).toContain('left out: $.balances');
    expect((await read("'statements/*', rows=>'$.balances'")).rows.flat()).toEqual([100, 200, 300, 1]);
  });

  it('give a lone object as a row, and name a file that has none', async () => {
    const { rows, warned } = await read("'pages/*'");
    expect(rows.flat()).toEqual([1, 2, 3]);
    expect(warned).toContain('pages/3.json gives no rows');
  });

  it('are warned of when their rows stand under different names', async () => {
    expect((await read("'kinds/*'")).warned).toContain('several kinds: $.users in kinds/1.json and $.orders in');
    expect((await read("'kinds/*', rows=>'$.orders'")).rows).toEqual([[2]]);
  });
});

describe('JSON Lines', () => {
  it('is warned of when its lines are arrays', async () => {
    expect((await read("'arrays.jsonl'")).warned).toContain('each of their items is read as a row');
  });

  it('names the line where a broken value starts, and lists it under errors', async () => {
    expect((await db.failure("SELECT * FROM 'broken.jsonl'")).message).toMatch(/starts on line 2\..*option errors/);
    const { rows } = await read("'broken.jsonl', types=>'n integer', errors=>'problem'");
    const faults = rows.map(([n, problem]) => [n, JSON.parse(problem)?.[0].code]);
    expect(faults).toEqual([
      [1, undefined],
      [null, 'malformed_file'],
      [null, 'invalid_value'],
      [4, undefined],
    ]);
  });

  it('takes nulls and types', async () => {
    expect((await read("'texts.jsonl', nulls=>('-'), types=>'due date FORMAT ''dd/MM/yy'''")).rows).toEqual([
      [null, '2024-01-05'],
      [2, '2024-01-06'],
    ]);
  });

  it.each([
    ['member', { id: '1.50', who_name: null, pad: null, new: true }],
    ['object', { id: null, who_age: 7, pad: null }],
    ['digits', { id: null, size: 1e-35, pad: null }],
  ])('takes its columns from every row: late %s', async (name, last) => {
    const { names, rows } = await read(`'late/${name}.jsonl'`, `OFFSET ${MANY} ROWS`);
    expect([names, rows]).toEqual([Object.keys(last), [Object.values(last)]]);
  });

  it('warns of a column after the sample, and refuses a value that does not fit it', async () => {
    expect((await read("'late/object.jsonl', sample=>10")).warned).toContain("'who_age' only after the sample");
    const failure = await db.failure("SELECT * FROM READ('late/member.jsonl', sample=>10)");
    expect(failure).toMatchObject({ code: 'invalid_value', place: { line: MANY + 1, column: 'id' } });
  });

  it('has no more columns than fileColumns, however late they come', async () => {
    const narrow = db.connect({ limits: { fileColumns: 4 } });
    await expect(narrow.query("SELECT id FROM 'late/member.jsonl'")).rejects.toThrow('fileColumns');
  });
});
