import { tableFromIPC } from '@uwdata/flechette';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { read } from 'xlsx';
import { expectProblem, serve } from '../support/service.js';
import { startStore } from '../support/store.js';

const SQL =
  "SELECT t.* FROM (EXEC getTextFile(name=>'a.csv')) f, TEXTTABLE(f.file COLUMNS n integer, s string HEADER) t";
let store, service;

beforeAll(async () => {
  store = await startStore();
  service = await serve({ ...store.options, limits: { bodyBytes: 10_000 } });
  await store.put('a.csv', 'n,s\n1,=one\n2,two\n');
});
afterAll(async () => {
  await service.close();
  await store.close();
});

describe('POST /v1/query', () => {
  test('gives typed rows, in one piece when they are few', async () => {
    const response = await service.post('/v1/query', { sql: SQL });
    expect(response.headers.get('content-length')).toMatch(/^\d+$/);
    expect(await response.json()).toEqual({
      columns: [
        { name: 'n', type: 'integer' },
        { name: 's', type: 'string' },
      ],
      rows: [
        [1, '=one'],
        [2, 'two'],
      ],
      warnings: [],
    });
  });

  test('takes parameters with all their digits, and a payload', async () => {
    const sql = 'SELECT CAST(? AS long), CAST(? AS bigdecimal), COMMANDPAYLOAD()';
    const body = `{"sql": "${sql}", "params": [9007199254740993, 0.1234567890123456789], "payload": "p"}`;
    const text = await (await service.post('/v1/query', body)).text();
    expect(text.replaceAll(' ', '')).toContain('[9007199254740993,"0.1234567890123456789","p"]');
  });

  test.each([
    ['?format=csv', undefined, 'text/csv', /^n,s\r?\n1,=one/],
    ['?format=csv&escapeFormulas=true', undefined, 'text/csv', /1,"?'=one/],
    ['', 'application/x-ndjson', 'application/x-ndjson', /^\{"n":1,"s":"=one"\}\n/],
    ['', 'application/json;q=0.5, text/csv', 'text/csv', /^n,s/],
    ['?format=parquet', 'text/csv', 'parquet', /^PAR1/],
  ])('with %j and Accept %j gives %s', async (query, accept = '*/*', type, start) => {
    const response = await service.post(`/v1/query${query}`, { sql: SQL }, { headers: { accept } });
    expect(response.headers.get('content-type')).toContain(type);
    expect(await response.text()).toMatch(start);
  });

  test('gives Arrow and xlsx that their readers read', async () => {
    const bytes = async (format) => (await service.post(`/v1/query?format=${format}`, { sql: SQL })).arrayBuffer();
    expect(tableFromIPC(await bytes('arrow')).at(1)).toEqual({ n: 2, s: 'two' });
    expect(read(await bytes('xlsx')).Sheets.Result.B2).toMatchObject({ t: 's', v: '=one' });
  });

  test('puts the warnings of other formats in a header', async () => {
    const response = await service.post('/v1/procedures/saveFile?format=csv', { name: 'w', contents: 'é\\n' });
    expect(JSON.parse(response.headers.get('s3rows-warnings'))).toMatchObject([{ code: 'literal_backslash' }]);
  });

  test('says where SQL and data are wrong', async () => {
    const syntax = await expectProblem(service.post('/v1/query', { sql: 'SELECT 1+\n  FROM' }), 400, 'syntax_error');
    expect(syntax).toMatchObject({ line: 2, column: 3, offset: 12 });
    const sql = SQL.replace('s string', 's integer');
    const data = await expectProblem(service.post('/v1/query', { sql }), 422, 'invalid_value');
    expect(data).toMatchObject({ key: 'a.csv', line: 2, value: '=one' });
  });

  test('cannot read a local file', async () => {
    const response = await service.post('/v1/query', { sql: `SELECT * FROM '${process.cwd()}/package.json'` });
    await expectProblem(response, 404, 'object_not_found');
  });

  test.each([
    ['broken JSON', '{"sql": s3cret', {}, 400, 'invalid_argument', 'not valid JSON'],
    ['no sql', '{}', {}, 400, 'invalid_argument', 'sql'],
    ['an array', '[]', {}, 400, 'invalid_argument', 'object'],
    ['a misspelt field', '{"sql": "", "param": []}', {}, 400, 'invalid_argument', 'Did you mean params?'],
    ['another media type', '{}', { 'content-type': 'text/plain' }, 415, 'unsupported_media_type', 'application/json'],
    ['a long body', `"${'x'.repeat(10_000)}"`, {}, 413, 'limit_exceeded', 'bodyBytes'],
    ['an Accept that fits nothing', '{"sql": "SELECT 1"}', { accept: 'image/png' }, 406, 'not_acceptable', 'text/csv'],
  ])('refuses %s', async (_, body, headers, status, code, words) => {
    const { detail } = await expectProblem(service.post('/v1/query', body, { headers }), status, code);
    expect(detail).toContain(words);
    expect(detail).not.toContain('s3cret');
  });

  test('refuses an unknown format before the statement runs', async () => {
    const sql = "EXEC saveFile(name=>'never', contents=>'x')";
    await expectProblem(service.post('/v1/query?format=pdf', { sql }), 400, 'invalid_argument');
    await expect(store.get('never')).rejects.toMatchObject({ code: 'object_not_found' });
  });
});

describe('the procedures', () => {
  test('are called by name in any letter case', async () => {
    await service.post('/v1/procedures/saveFile', { name: 'p.txt', contents: 'héllo' });
    const { columns, rows } = await (await service.post('/v1/procedures/gettextfile', { Name: 'p.txt' })).json();
    expect([columns[0], rows[0][0], rows[0][4]]).toEqual([{ name: 'file', type: 'clob' }, 'héllo', 6]);
    await service.post('/v1/procedures/deleteFile', { name: 'p.txt' });
    await expectProblem(service.post('/v1/procedures/getFile', { name: 'p.txt' }), 404, 'object_not_found');
  });

  test('need no body when they need no argument', async () => {
    const { rows } = await (await service.send('/v1/procedures/list', { method: 'POST' })).json();
    expect(rows[0][0]).toContain('<Key>a.csv</Key>');
  });

  test('an unknown one is 404, with the nearest name', async () => {
    const { detail } = await expectProblem(service.post('/v1/procedures/getFil', {}), 404, 'not_found');
    expect(detail).toContain('getFile');
  });

  test('take no endpoint that is not on the allow-list', async () => {
    const args = { name: 'a.csv', endpoint: `${service.url}/healthz` };
    await expectProblem(service.post('/v1/procedures/getFile', args), 403, 'forbidden');
  });

  test('are listed, as the functions are', async () => {
    const { procedures } = await (await service.send('/v1/procedures')).json();
    expect(procedures.find(({ name }) => name === 'saveFile')).toMatchObject({ access: 'write' });
    const { functions } = await (await service.send('/v1/functions')).json();
    expect(functions.map(({ name }) => name)).toContain('LOCATE');
  });
});

test('describe gives a query that returns the rows', async () => {
  const { format, columns, sql } = await (await service.post('/v1/describe', { path: 'a.csv' })).json();
  expect([format, columns.length]).toEqual(['csv', 2]);
  expect(await service.rows(sql)).toEqual(await service.rows(SQL));
});

test("translate gives the target's SQL", async () => {
  const response = await service.post('/v1/translate', { sql: "SELECT LOCATE('a', b) FROM t", dialect: 'ORACLE' });
  expect((await response.json()).sql).toContain("INSTR(b,'a')");
});
