// Queries that enter at one replica and belong to another.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { freePort } from '../../localstack/localstack.mjs';
import { Signer } from '../../src/cache/views/signer.js';
import { digestOf, HOP_HEADER, HOP_PATH } from '../../src/server/cluster/hop.js';
import { expectProblem } from '../support/service.js';
import { agreement, bearer, eventually, keyOwnedBy, LEASE_MILLISECONDS, SECRETS, startRig, voteOn } from './rig.js';

let rig, entry, owner, alone, cacheName;

beforeAll(async () => {
  rig = await startRig();
  await rig.startRedis();
  // The owner is called by a name that its Host check would refuse, were it not the advertised one.
  const port = await freePort();
  const named = ['--port', `${port}`, '--advertise-url', `http://owner.test:${port}`, '--limit', 'runningQueries=1'];
  const resolver = { NODE_OPTIONS: `--import=${new URL('test-names.js', import.meta.url)}` };
  [entry, owner, alone] = await Promise.all([
    rig.startReplica([], resolver),
    rig.startReplica(named),
    rig.startReplica([], { S3ROWS_CLUSTER: '' }),
  ]);
  ({ cacheName } = await agreement([entry, owner]));
});

afterEach(() => (rig.proxy.rule = undefined));
afterAll(() => rig.close());

const outcomes = (outcome) => entry.metric(`cluster_queries_total{outcome="${outcome}"}`);

/** Checks that the entry counts one query with this outcome during `work`. */
async function expectOutcome(outcome, work) {
  const before = await outcomes(outcome);
  const result = await work();
  expect(await outcomes(outcome)).toBe(before + 1);
  return result;
}

async function ownersObject(contents = 'id,name\n1,Zoë\n2,=two\n', { self } = owner) {
  const key = keyOwnedBy(self, (await entry.status()).members, randomUUID());
  await rig.store.put(key, contents);
  return key;
}

const ROWS = [
  [1, 'Zoë'],
  [2, '=two'],
];

const rowsOf = async (replica, key) => (await (await replica.query({ sql: `SELECT * FROM '${key}'` })).json()).rows;

/** Makes the store hold the first request for an object until `release`. */
function holdFirstRead(key) {
  let release;
  const before = () => released;
  const released = new Promise((resolve) => (release = resolve));
  const reached = new Promise((resolve) => {
    rig.proxy.rule = ({ url }) => {
      if (!url.includes(key)) return undefined;
      rig.proxy.rule = undefined;
      resolve();
      return { before };
    };
  });
  return { reached, release };
}

describe('a forwarded query is answered as by a service on its own', () => {
  async function replyOf(replica, body, { headers, ...options } = {}) {
    const response = await replica.query(body, { ...options, headers: { ...headers, 'x-request-id': 'same' } });
    const shown = ['content-type', 's3rows-warnings', HOP_HEADER].map((name) => response.headers.get(name));
    return { status: response.status, shown, body: Buffer.from(await response.arrayBuffer()).toString('latin1') };
  }

  async function expectSame(body, options, outcome = 'forwarded') {
    const reply = await expectOutcome(outcome, () => replyOf(entry, body, options));
    expect(reply).toEqual(await replyOf(alone, body, options));
    return reply;
  }

  test.each([
    [{}, 'application/json'],
    [{ search: '?format=csv&escapeFormulas=true' }, 'text/csv'],
    [{ headers: { accept: 'application/x-ndjson' } }, 'ndjson'],
    [{ search: '?format=arrow' }, 'arrow'],
    [{ search: '?format=nonsense' }, 'problem'],
  ])('in the format of %j', async (options, type) => {
    const { shown } = await expectSame({ sql: `SELECT * FROM '${await ownersObject()}'` }, options);
    expect(shown[0]).toContain(type);
  });

  test('with its warnings, and a result of many chunks', async () => {
    const key = await ownersObject(`id;name\n${Array.from({ length: 100_000 }, (_, id) => `${id};n${id}\n`).join('')}`);
    const sql = `SELECT t.* FROM (EXEC getTextFile('${key}')) f, TEXTTABLE(f.file COLUMNS id integer, name string HEADER) t`;
    const { shown, body } = await expectSame({ sql }, { search: '?format=csv' });
    expect(shown[1]).toContain('detail');
    expect(body.trimEnd().split('\n')).toHaveLength(100_001);
  });

  test("with the caller's name, roles, payload and exact parameters", async () => {
    const sql = `SELECT USER(), HASROLE('audit'), HASROLE('write'), COMMANDPAYLOAD('tenant'), ?, ?, ?
      FROM '${await ownersObject()}' LIMIT 1`;
    const body = `{"sql":${JSON.stringify(sql)},"payload":{"tenant":"t1"},"params":[9007199254740993,1e20,null]}`;
    const reply = await expectSame(body, { headers: bearer(SECRETS.reader) });
    expect(reply.body).toMatch(/"reader[^"]*",true,false,"t1",9007199254740993,/);
  });

  test('with the refusal of a caller who may not read, though the owner has the table', async () => {
    const key = await ownersObject();
    expect(await rowsOf(entry, key)).toEqual(ROWS);
    const reply = await expectSame({ sql: `SELECT * FROM '${key}'` }, { headers: bearer(SECRETS.guest) }, 'declined');
    expect(reply.status).toBe(403);
  });

  test('with the place of a bad value', async () => {
    const key = await ownersObject('id\n1\nx\n');
    const sql = `SELECT t.id FROM (EXEC getTextFile('${key}')) f, TEXTTABLE(f.file COLUMNS id integer HEADER) t`;
    expect(JSON.parse((await expectSame({ sql })).body)).toMatchObject({ status: 422, key, line: 3, value: 'x' });
  });
});

test('a write runs where it arrives, and the owner then reads the new rows', async () => {
  const key = await ownersObject();
  expect(await rowsOf(entry, key)).toEqual(ROWS);
  const write = { sql: 'EXEC saveFile(name=>?, contents=>?)', params: [key, 'id,name\n3,three\n'] };
  expect((await expectOutcome('local', () => entry.query(write))).status).toBe(200);
  expect(await expectOutcome('forwarded', () => rowsOf(entry, key))).toEqual([[3, 'three']]);
});

test('a write that reads an object is not forwarded, since it must not be run twice', async () => {
  const sql = `EXEC saveFile(name=>'copy.txt', contents=>(SELECT name FROM '${await ownersObject()}' WHERE id = 1))`;
  expect((await expectOutcome('local', () => entry.query({ sql }))).status).toBe(200);
  expect(await rig.store.text('copy.txt')).toBe('Zoë');
});

test('a COPY is not forwarded either, whatever comes before its first word', async () => {
  const sql = `/* select */ COPY (SELECT * FROM '${await ownersObject()}') TO 'copies/' (FORMAT csv, APPEND)`;
  expect((await expectOutcome('local', () => entry.query({ sql }))).status).toBe(200);
  expect(await rowsOf(alone, 'copies/')).toEqual(ROWS);
});

test("a client's disconnect cancels the owner's query", async () => {
  const key = await ownersObject();
  const { reached, release } = holdFirstRead(key);
  const client = new AbortController();
  const reply = entry.query({ sql: `SELECT * FROM '${key}'` }, { signal: client.signal });
  await reached;
  expect([await entry.metric('queries_running'), await owner.metric('queries_running')]).toEqual([0, 1]);
  client.abort();
  await expect(reply).rejects.toThrow('aborted');
  await eventually(async () => expect(await owner.metric('errors_total{code="cancelled"}')).toBe(1));
  expect(await owner.metric('queries_running')).toBe(0);
  release();
});

test('a slow owner is waited for, and while it is busy the entry runs its other queries', async () => {
  const [slow, other] = [await ownersObject(), await ownersObject()];
  const { reached, release } = holdFirstRead(slow);
  const rows = expectOutcome('forwarded', () => rowsOf(entry, slow));
  await reached;
  expect(await expectOutcome('declined', () => rowsOf(entry, other))).toEqual(ROWS);
  await sleep(LEASE_MILLISECONDS * 0.8);
  release();
  expect(await rows).toEqual(ROWS);
});

describe('the hop', () => {
  let ownerId, signer;

  beforeAll(async () => {
    const redis = new Redis(rig.redisUrl);
    const leases = await redis.mget(await redis.keys('s3rows:*:member:*')).finally(() => redis.disconnect());
    signer = new Signer(SECRETS.cluster, cacheName);
    ownerId = leases.map((lease) => signer.verify('lease', lease)).find(({ url }) => url === owner.self).id;
  });

  function hopOf(sql, { by = signer, to = ownerId } = {}) {
    const body = serialize({ sql });
    const digest = digestOf({ request: { url: HOP_PATH, headers: {} } }, body);
    const ticket = { ownerId: to, nonce: randomUUID(), caller: { name: 'peer', roles: ['read'] }, digest };
    return { method: 'POST', headers: { [HOP_HEADER]: by.sign('request', ticket) }, body };
  }

  test('is run once, and never forwarded again', async () => {
    const hop = hopOf(`SELECT * FROM '${await ownersObject(undefined, entry)}'`);
    const misses = await owner.metric('cache_misses_total');
    expect((await (await owner.send(HOP_PATH, hop)).json()).rows).toEqual(ROWS);
    expect(await owner.metric('cache_misses_total')).toBeGreaterThan(misses);
    await expectProblem(owner.send(HOP_PATH, hop), 401, 'unauthenticated');
  });

  test.each([
    ['with a token for a signature', () => ['', { ...hopOf('SELECT 1'), headers: bearer() }]],
    ['with another secret', () => ['', hopOf('SELECT 1', { by: new Signer('another secret', cacheName) })]],
    ['from another configuration', () => ['', hopOf('SELECT 1', { by: new Signer(SECRETS.cluster, 'another') })]],
    ['for another member', () => ['', hopOf('SELECT 1', { to: randomUUID() })]],
    ['with a changed query', () => ['', { ...hopOf('SELECT 1'), body: serialize({ sql: 'SELECT 2' }) }]],
    ['with a changed format', () => ['?format=csv', hopOf('SELECT 1')]],
  ])('is refused %s', async (_, make) => {
    const [search, hop] = make();
    await expectProblem(owner.send(HOP_PATH + search, hop), 401, 'unauthenticated');
  });
});

describe('an owner that fails', () => {
  /** Joins a member whose server does `misbehave` with each query, and has the entry ask for one of its objects. */
  async function withOwner(misbehave, use) {
    const self = { id: randomUUID() };
    const server = createServer((request, response) => {
      const ticket = member.signer.verify('request', request.resume().headers[HOP_HEADER]);
      if (!ticket) return;
      expect(JSON.stringify([request.headers, ticket])).not.toContain(SECRETS.token);
      misbehave(response.setHeader(HOP_HEADER, member.signer.proofOf(ticket.nonce)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    self.url = `http://127.0.0.1:${server.address().port}`;
    const answer = (message, link) => message.type === 'PREPARE_VIEW' && link.send(voteOn(message, true));
    const member = await rig.connect(cacheName, self, { answer });
    try {
      await member.join();
      await agreement([entry, owner], { others: [self.url] });
      await use(await ownersObject(undefined, { self: self.url }));
    } finally {
      await member.leave();
      await agreement([entry, owner]);
      member.link.close();
      server.close().closeAllConnections();
    }
  }

  const problem = (status, code) => (response) =>
    response.writeHead(status).end(JSON.stringify({ type: 'about:blank', title: code, status, code, detail: code }));

  function withoutProof(response) {
    response.removeHeader(HOP_HEADER);
    response.end('{"rows":[]}');
  }

  function withoutMarkedEnd(response) {
    response.socket.end(`HTTP/1.0 200 OK\r\n${HOP_HEADER}: ${response.getHeader(HOP_HEADER)}\r\n\r\n{"rows":[]}`);
  }

  test.each([
    ['drops the connection', 'unreachable', (response) => response.destroy()],
    ['hangs', 'unreachable', () => {}],
    ['dies before the client has a byte', 'unreachable', (response) => response.write('{', () => response.destroy())],
    ['is draining', 'declined', problem(503, 'shutting_down')],
    ['cannot reach the store', 'declined', problem(502, 'store_failed')],
    ['is some other server', 'declined', withoutProof],
    ['does not mark the end of its reply', 'declined', withoutMarkedEnd],
  ])('and %s has its query run by the entry', (_, outcome, misbehave) =>
    withOwner(misbehave, async (key) => expect(await expectOutcome(outcome, () => rowsOf(entry, key))).toEqual(ROWS)),
  );

  test.each([
    ['closing', (response) => response.socket.end()],
    ['hanging', () => {}],
  ])('by %s after the first byte breaks the reply off', async (_, fail) => {
    let sending;
    await withOwner(
      (response) => (sending = response).write('1,one\n'.repeat(50_000)),
      async (key) => {
        const response = await entry.query({ sql: `SELECT * FROM '${key}'` }, { search: '?format=csv' });
        expect(response.status).toBe(200);
        fail(sending);
        await expect(response.text()).rejects.toThrow('terminated');
      },
    );
  });
});

test('whoever can write to Redis, but lacks the secret, does not become a member', async () => {
  const before = await agreement([entry, owner]);
  const self = { id: 'stranger', url: 'http://127.0.0.1:1' };
  const stranger = await rig.connect(cacheName, self, { secret: 'another secret' });
  const newViewId = before.viewId + 100;
  await stranger.join();
  await stranger.link.send({ type: 'PREPARE_VIEW', newViewId, newMembers: [self], oldViewId: 0, oldMembers: [] });
  await stranger.link.send({ type: 'COMMIT_VIEW', viewId: newViewId });
  // Nor is an unsigned lease enough for a signed request.
  const signed = await rig.connect(cacheName, self);
  await stranger.link.renew();
  await signed.join();
  await entry.printed('stderr', /"cause":"unsigned"/);
  await sleep(LEASE_MILLISECONDS / 5);
  expect(await agreement([entry, owner])).toEqual(before);
  expect(signed.heard.map(({ type }) => type)).toEqual(['REQUEST_JOIN']);
});

test('a replica with another configuration, or the wrong password for Redis, stays on its own', async () => {
  const [other, lockedOut] = await Promise.all([
    rig.startReplica(['--encoding', 'ISO-8859-1']),
    rig.startReplica([], { S3ROWS_CLUSTER: rig.redisUrl.replace('@', '-mistyped@') }),
  ]);
  expect((await agreement([other])).cacheName).not.toBe(cacheName);
  await lockedOut.printed('stderr', /"cause":"WRONGPASS"/);
  const key = await ownersObject();
  expect([(await rowsOf(other, key))[0], await rowsOf(lockedOut, key)]).toEqual([[1, 'ZoÃ«'], ROWS]);
  const shown = JSON.stringify([await agreement([entry, owner]), await lockedOut.status()]);
  for (const secret of Object.values(SECRETS)) expect(shown).not.toContain(secret);
});

test('an owner that is stopped finishes the queries that it was sent', async () => {
  const key = await ownersObject();
  const { reached, release } = holdFirstRead(key);
  const rows = expectOutcome('forwarded', () => rowsOf(entry, key));
  await reached;
  const ended = owner.stop();
  await agreement([entry]);
  release();
  expect(await rows).toEqual(ROWS);
  expect((await ended).code).toBe(0);
});
