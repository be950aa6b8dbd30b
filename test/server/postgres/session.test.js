import { serialize } from 'pg-protocol/dist/index.js';
import { describe, expect, test } from 'vitest';
import { statementsOf } from '../../../src/server/postgres/scanner.js';
import { failureOf } from '../../support/connector.js';
import { usePostgres } from './client.js';

const pg = usePostgres();
const { parse, bind, describe: explain, execute, sync, close } = serialize;
const IDS = "SELECT id FROM 'people.csv'";
const SAVE = "EXEC saveFile(name=>'note.txt', contents=>'hello')";

describe('a simple query', () => {
  test('runs its statements in turn, up to the first that fails', async () => {
    const client = await pg.service.session();
    expect(await client.query("SELECT ';' /* ; */; ; SET a.b = 1; SELEC; SELECT 2")).toEqual([
      ...['rowDescription', ';', 'SELECT 1', 'SET', '42601', 'ready I'],
    ]);
    expect(await client.query(' -- nothing')).toEqual(['emptyQuery', 'ready I']);
    expect(await client.query('SELECT 1 /* never closed')).toEqual(['42601', 'ready I']);
  });

  test.each([
    ["SELECT '😀'; SELECT nmae FROM 'people.csv'", { code: '42703', position: '20', routine: 'unknown_name' }],
    ['COPY (SELECT 1 FROM nobody) TO STDOUT', { code: '42P01', position: '21' }],
    ['SELECT nothing(1)', { code: '42883', position: '8' }],
    ['SELECT 1 / 0', { code: '22012' }],
    ['SET x TO', { code: '42601', position: '9', message: 'Expected a value.' }],
    ["SELECT * FROM 'none.csv'", { code: '58P01', table: 'none.csv' }],
    ['SET ROLE admin', { code: '42501' }],
  ])('tells the state and the place of a failure: %s', async (sql, expected) => {
    const error = await failureOf((await pg.service.client()).query(sql));
    expect(error).toMatchObject(expected);
    expect(error.message).not.toMatch(/^Line|\^/);
  });

  test('gives warnings as notices', async () => {
    await pg.db.store.put('titled.csv', 'Report of May\n\na,b\n1,2\n3,4\n');
    const client = await pg.service.client();
    await client.query("SELECT * FROM 'titled.csv'");
    const { warnings } = await pg.db.s3.query("SELECT * FROM 'titled.csv'");
    expect(client.notices).toEqual(warnings.map(({ code }) => code));
    expect(client.notices).not.toEqual([]);
  });

  test.each([
    ['', 'a\\tb\t\\N\t\t"\n'],
    ['CSV HEADER', 'a,b,c,d\na\tb,,"",""""\n'],
    ["WITH (FORMAT csv, DELIMITER ';', NULL 'NA', HEADER false)", 'a\tb;NA;;""""\n'],
  ])('copies to the client with the options %j', async (options, expected) => {
    const client = await pg.service.session();
    client.send(serialize.query(`COPY (SELECT E'a\\tb' a, NULL b, '' c, '"' d) TO STDOUT ${options}`));
    const replies = await client.replies();
    expect(replies.flatMap(({ chunk }) => chunk ?? []).join('')).toBe(expected);
    expect(replies.at(-2).text).toBe('COPY 1');
  });
});

describe('the extended protocol', () => {
  test('describes a statement without running it', async () => {
    const client = await pg.service.session();
    const text = "SELECT name, born FROM 'people.csv' WHERE pay > $1 AND id <> $2 AND $3 IS NULL LIMIT $4";
    client.send(parse({ text, types: [0, 21] }), explain({ type: 'S' }), sync());
    const [, parameters, { fields }] = await client.replies();
    expect(parameters.dataTypeIDs).toEqual([1700, 21, 25, 20]);
    expect(fields.map(({ name, dataTypeID }) => [name, dataTypeID])).toEqual([
      ['name', 1043],
      ['born', 1082],
    ]);
  });

  test('writes only on Execute, and only once', async () => {
    const client = await pg.service.session();
    const exists = async () => (await pg.db.rows("SELECT Key FROM Bucket WHERE Key = 'note.txt'")).length;
    await client.ask(
      parse({ text: `/* select */ ${SAVE}` }),
      explain({ type: 'S' }),
      bind(),
      explain({ type: 'P' }),
      sync(),
    );
    expect(await exists()).toBe(0);
    expect(await client.ask(bind(), execute(), sync())).toEqual(['bindComplete', 'CALL', 'ready I']);
    expect(await exists()).toBe(1);
    const once = "EXEC saveFile(name=>'once.txt', contents=>'a', overwrite=>false)";
    expect((await client.ask(parse({ text: once }), bind(), execute(), execute(), sync())).slice(2)).toEqual([
      'CALL',
      'CALL',
      'ready I',
    ]);
  });

  test('gives rows in portions, from several portals', async () => {
    const client = await pg.service.session();
    await client.query('BEGIN');
    await client.ask(parse({ text: IDS }), bind({ portal: 'a' }), bind({ portal: 'b' }), sync());
    expect(await client.ask(execute({ portal: 'a', rows: 2 }), sync())).toEqual([
      '1',
      '2',
      'portalSuspended',
      'ready T',
    ]);
    expect(await client.ask(execute({ portal: 'b', rows: 1 }), sync())).toEqual(['1', 'portalSuspended', 'ready T']);
    expect(await client.ask(execute({ portal: 'a', rows: 2 }), sync())).toEqual(['3', 'SELECT 1', 'ready T']);
    await client.query('COMMIT');
    expect(await client.ask(execute({ portal: 'b' }), sync())).toEqual(['34000', 'ready I']);
  });

  test('passes over all that follows an error, until Sync', async () => {
    const client = await pg.service.session();
    const run = (text) => [parse({ text }), bind(), execute()];
    expect(await client.ask(...run('SELEC'), ...run('SELECT 1'), sync())).toEqual([
      'parseComplete',
      'bindComplete',
      '42601',
      'ready I',
    ]);
    expect((await client.ask(...run('SELECT 1'), sync())).slice(2)).toEqual(['1', 'SELECT 1', 'ready I']);
    expect(await client.ask(parse({ text: 'SELECT 1; SELECT 2' }), sync())).toEqual(['42601', 'ready I']);
    expect(await client.ask(parse({ text: 'SELECT $1' }), bind(), sync())).toEqual([
      'parseComplete',
      '22023',
      'ready I',
    ]);
  });

  test('never sends rows of other types than it described', async () => {
    await pg.db.store.put('changing.csv', 'a,b\n1,x\n2,y\n');
    const client = await pg.service.session();
    await client.ask(
      parse({ name: 's', text: "SELECT a FROM 'changing.csv'" }),
      explain({ type: 'S', name: 's' }),
      sync(),
    );
    await pg.db.store.put('changing.csv', 'a,b\n1.5,x\n2,y\n');
    expect(await client.ask(bind({ statement: 's' }), execute(), sync())).toEqual(['bindComplete', '0A000', 'ready I']);
    expect(await client.ask(bind({ statement: 's' }), explain({ type: 'P' }), execute(), sync())).toContain('1.5');
    expect(await client.ask(close({ type: 'S', name: 's' }), bind({ statement: 's' }), sync())).toContain('26000');
  });
});

test('the rows of one partition have the wider types that were described from all', async () => {
  await pg.db.store.put('parts/p=1/a.csv', 'n,s\n1,x\n');
  await pg.db.store.put('parts/p=2/a.csv', 'n,s\n1.5,x\n');
  const client = await pg.service.session();
  await client.ask(parse({ text: "SELECT n FROM 'parts/' WHERE p = $1" }), explain({ type: 'S' }), sync());
  const [, row] = await client.ask(bind({ values: ['1'], binary: true }), execute(), sync());
  expect(Buffer.from(row).toString('hex')).toBe('00010000000000000001');
});

test.each([
  ["a 'b;''' ; -- c;\n d /* ; /* ; */ ; */ e;;", ["a 'b;''' ", 'd /* ; /* ; */ ; */ e'], [0, 0]],
  [
    String.raw`E'\';' $2; type'\'; "a;$3" ? ?; a$1`,
    [String.raw`E'\';' $2`, String.raw`type'\'`, '"a;$3" ? ?', 'a$1'],
    [2, 0, 2, 0],
  ],
  ['/* a */ ; a /* b; c', ['a /* b; c'], [0]],
])('%j is cut into statements', (text, statements, counts) => {
  const pieces = [...statementsOf(text)];
  expect([pieces.map(({ sql }) => sql), pieces.map(({ parameterCount }) => parameterCount)]).toEqual([
    statements,
    counts,
  ]);
});

describe('a session', () => {
  test('has cursors', async () => {
    const client = await pg.service.session();
    expect(await client.query(`DECLARE c CURSOR FOR ${IDS}`)).toEqual(['25P01', 'ready I']);
    await client.query(`DECLARE c NO SCROLL CURSOR WITH HOLD FOR ${IDS}`);
    expect(await client.query('MOVE c; FETCH FORWARD 5 FROM c; FETCH c; FETCH PRIOR c')).toEqual([
      ...['MOVE 1', 'rowDescription', '2', '3', 'FETCH 2', 'rowDescription', 'FETCH 0', '0A000', 'ready I'],
    ]);
    expect(await client.query('CLOSE c; FETCH c')).toEqual(['CLOSE CURSOR', '34000', 'ready I']);
  });

  test('has PREPARE, beside the EXECUTE of a procedure', async () => {
    const client = await pg.service.client();
    await client.query("PREPARE p (date) AS SELECT name, $3 FROM 'people.csv' WHERE born > $1 AND id > $2");
    expect(await client.rows("EXECUTE P ('1989-01-01', -1, 'it''s')")).toEqual([['Ash', "it's"]]);
    expect((await failureOf(client.query('EXECUTE p (1 + 1)'))).code).toBe('42601');
    expect((await client.query("EXECUTE getTextFile('people.csv')")).rowCount).toBe(1);
  });

  test('keeps settings for as long as PostgreSQL would', async () => {
    const client = await pg.service.client({ application_name: 'first', options: '-c my.own=a\\ b' });
    const name = async () => (await client.rows('SHOW application_name'))[0][0];
    await client.query("BEGIN; SET application_name = 'undone'; ROLLBACK");
    await client.query("BEGIN; SET LOCAL application_name TO 'brief'; COMMIT");
    expect(await name()).toBe('first');
    await client.query("SELECT set_config('application_name', 'second', false)");
    expect(await client.rows("SELECT current_setting('application_name'), current_setting('my.own')")).toEqual([
      ['second', 'a b'],
    ]);
    await client.query('DISCARD ALL');
    expect(await name()).toBe('first');
    expect(await client.rows('SHOW TRANSACTION ISOLATION LEVEL')).toEqual([['read committed']]);
    expect(await client.rows('SHOW TABLES')).toEqual([['Bucket', 's3']]);
  });

  test('says so when it cannot heed a setting, or undo a write', async () => {
    const client = await pg.service.client();
    await client.query("SET TIME ZONE 'UTC'; SET DateStyle = ISO, DMY; BEGIN; SELECT 1; ROLLBACK");
    expect(client.notices).toEqual([]);
    await client.query(`SET TIME ZONE 'Europe/Rome'; BEGIN; ${SAVE}; ROLLBACK`);
    expect(client.notices).toEqual(['setting_ignored', 'not_rolled_back']);
    expect(await client.rows('SHOW timezone')).toEqual([['UTC']]);
  });

  test('does not write in a read-only transaction', async () => {
    const client = await pg.service.client();
    await client.query('BEGIN READ ONLY');
    expect((await failureOf(client.query(SAVE))).message).toMatch(/read-only/);
    expect((await client.query("EXEC getTextFile('people.csv')")).rowCount).toBe(1);
    await client.query(`COMMIT; ${SAVE}`);
  });
});
