import { once } from 'node:events';
import fc from 'fast-check';
import { serialize } from 'pg-protocol/dist/index.js';
import { describe, expect, test } from 'vitest';
import { callerOf } from '../../../src/server/postgres/login.js';
import { failureOf } from '../../support/connector.js';
import { TOKENS } from '../../support/postgres-data.js';
import { usePostgres } from './client.js';

const pg = usePostgres();
const { parse, bind, execute, sync, query, startup } = serialize;

const frame = (type, length, body = '') => {
  const head = Buffer.from(`${type}0000`);
  head.writeUInt32BE(length, type.length);
  return Buffer.concat([head, Buffer.from(body, 'latin1')]);
};

/** A service on which `SELECT 'wait'` ends only when it is cancelled. */
async function withWaiting(options, limits) {
  const waits = [];
  const service = await pg.serve({ limits }, options, (backend) => ({
    ...backend,
    async open(sql, params, given) {
      if (sql !== "SELECT 'wait'") return backend.open(sql, params, given);
      waits.push(given.signal);
      await once(given.signal, 'abort');
      throw given.signal.reason;
    },
  }));
  async function waiting() {
    const client = await service.session();
    const count = waits.length;
    const reply = client.query("SELECT 'wait'");
    await expect.poll(() => waits.length).toBe(count + 1);
    return { client, reply, signal: waits.at(-1) };
  }
  return { ...service, waiting };
}

describe('a login', () => {
  test('takes a token as the password, with its name and roles', async () => {
    const service = await pg.serve({}, { tokens: TOKENS });
    const guest = await service.client({ password: 'guest-token' });
    expect(await guest.rows("SELECT USER(), HASROLE('write')")).toEqual([['guest', false]]);
    expect((await failureOf(guest.query("EXEC saveFile(name=>'a', contents=>'b')"))).code).toBe('42501');
    expect(await failureOf(service.client({ password: 'guest-toke' }))).toMatchObject({
      code: '28P01',
      severity: 'FATAL',
    });
  });

  test('never asks for the token itself, and runs nothing before it is proved', async () => {
    const client = await (await pg.serve({}, { tokens: TOKENS })).socket();
    expect(await client.ask(startup({ user: 'a' }), query('SELECT 1'))).toEqual(['authenticationSASL', '08P01']);
  });

  test('from another machine needs a token, and TLS where there is a certificate', async () => {
    const remote = { localAddress: '192.0.2.1', isEncrypted: false };
    expect((await failureOf(callerOf(remote, {}))).message).toMatch(/only on loopback/);
    expect((await failureOf(callerOf(remote, { tls: {}, scram: {} }))).message).toMatch(/needs TLS/);
  });

  test('without the role write may not COPY, here or over REST', async () => {
    const service = await pg.serve({}, { tokens: TOKENS });
    const sql = "COPY 'people.csv' TO 'copy.parquet'";
    const overRest = await service.post('/v1/query', { sql }, { headers: { authorization: 'Bearer guest-token' } });
    expect(overRest.status).toBe(403);
    expect((await failureOf((await service.client({ password: 'guest-token' })).query(sql))).code).toBe('42501');
    const { rows } = await (await service.client({ password: 'loader-token' })).query(sql);
    expect(rows).toMatchObject([{ name: 'copy.parquet', rows: '3' }]);
  });

  test("is under the service's guards", async () => {
    const client = await (await pg.serve({ readOnly: true })).client();
    expect((await failureOf(client.query("EXEC deleteFile('people.csv')"))).code).toBe('42501');
    const elsewhere = `EXEC getTextFile(name=>'people.csv', endpoint=>'${pg.db.proxy.endpoint}')`;
    expect((await failureOf(client.query(elsewhere))).code).toBe('42501');
  });
});

describe('one connection alone is closed', () => {
  test.each([
    ['an HTTP request', Buffer.from('POST /v1/query HTTP/1.1\r\n\r\n'), '08P01'],
    ['version 2', frame('', 8, '\0\x02\0\0'), '0A000'],
    ['a startup message with no end', frame('', 12, '\0\x03\0\0user'), '08P01'],
  ])('by %s', async (_, bytes, state) => {
    expect(await (await pg.service.socket()).ask(bytes)).toEqual([state]);
  });

  test.each([
    ['an oversized message', frame('Q', 2 ** 31), '54000'],
    ['a length that is too short', frame('Q', 3), '08P01'],
    ['an unknown message', frame('~', 4), '08P01'],
    ['text with no end', frame('Q', 7, 'abc'), '08P01'],
    ['a value longer than its message', frame('B', 14, '\0\0\0\0\0\x01\x7f\xff\xff\xff'), '08P01'],
  ])('by %s', async (_, bytes, state) => {
    const [client, other] = await Promise.all([pg.service.session(), pg.service.session()]);
    expect(await client.ask(bytes)).toEqual([state]);
    expect(await other.query('SELECT 1')).toContain('SELECT 1');
  });

  test('by a stalled login or message, but not by an idle session', async () => {
    const service = await pg.serve({}, { clientIdleSeconds: 0.2 });
    const [idle, stalled, silent] = await Promise.all([service.session(), service.session(), service.socket()]);
    stalled.send(frame('Q', 100, 'SELECT'));
    await Promise.all([stalled.closed, silent.closed]);
    expect(await idle.query('SELECT 1')).toContain('SELECT 1');
  });

  test('by any damage to a conversation, and never with an internal error', async () => {
    const whole = Buffer.concat([
      parse({ name: 's', text: 'SHOW TimeZone', types: [23] }),
      bind({ statement: 's', portal: 'p', values: ['1'], binary: true }),
      serialize.describe({ type: 'P', name: 'p' }),
      execute({ portal: 'p', rows: 1 }),
      sync(),
      query('BEGIN READ ONLY; SET a.b = 1, 2; FETCH 1 IN c'),
    ]);
    async function survives(edits) {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of edits) bytes[at] = byte;
      const client = await pg.service.session();
      client.socket.end(bytes);
      await client.closed;
    }
    const edit = fc.tuple(fc.nat(whole.length - 1), fc.nat(255));
    await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), survives), {
      seed: 1,
      numRuns: 150,
    });
    const metrics = await (await pg.service.send('/metrics')).text();
    expect(metrics).toMatch(/code="invalid_argument"/);
    expect(metrics).not.toMatch(/code="internal"/);
  });
});

describe('a statement ends', () => {
  test('on a cancel request with its secret, and the session goes on', async () => {
    const service = await withWaiting();
    const { client, reply, signal } = await service.waiting();
    const { processID, secretKey } = client.key;
    await (await service.socket()).ask(serialize.cancel(processID, secretKey ^ 1));
    expect(signal.aborted).toBe(false);
    await (await service.socket()).ask(serialize.cancel(processID, secretKey));
    expect(await reply).toEqual(['57014', 'ready I']);
    expect(await client.query('SELECT 1')).toContain('SELECT 1');
  });

  test('when its client goes away', async () => {
    const { client, signal } = await (await withWaiting()).waiting();
    client.socket.destroy();
    await expect.poll(() => signal.aborted).toBe(true);
  });

  test('at statement_timeout', async () => {
    const client = await (await withWaiting()).session();
    expect(await client.query("SET statement_timeout = '20ms'; SELECT 'wait'")).toEqual(['SET', '57014', 'ready I']);
  });

  test('when the service stops, which tells every session', async () => {
    const service = await withWaiting();
    const idle = await service.session();
    const { reply } = await service.waiting();
    await service.close();
    expect(await reply).toEqual(['57P01', 'ready I']);
    expect(await idle.ask()).toEqual(['57P01']);
  });

  test('when its rows are left unread, and then fails in place of seeming complete', async () => {
    const service = await pg.serve({}, { clientIdleSeconds: 0.2 });
    const client = await service.session();
    await client.query("BEGIN; DECLARE c CURSOR FOR SELECT id FROM 'people.csv'; FETCH c");
    await expect.poll(async () => (await service.send('/metrics')).text()).toMatch(/route="postgres",status="408"} 1/);
    expect(await client.query('FETCH c')).toEqual(['rowDescription', '57014', 'ready T']);
  });
});

test('a session is held to the limits', async () => {
  const client = await (await pg.serve({ limits: { sqlLength: 40, bodyBytes: 3000 } })).session();
  expect(await client.query(`SELECT '${'a'.repeat(40)}'`)).toEqual(['54000', 'ready I']);
  const named = ['a', 'b', 'c'].map((name) => parse({ name, text: 'SELECT 1' }));
  expect(await client.ask(...named, sync())).toEqual(['parseComplete', 'parseComplete', '54000', 'ready I']);
  await client.query('DEALLOCATE a');
  expect(await client.ask(named[2], sync())).toEqual(['parseComplete', 'ready I']);
});
