// The load run: npm run bench:load [-- SECONDS]. Fifty clients read, write and send bad requests to a real service,
// while a tenth of its calls to LocalStack meet a fault, one more client sends heavy queries, and its processes are
// killed. It exits with 1 on a wrong row, a lost write or a hang.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { createConnector } from '../dist/src/index.js';
import { exitOnSignals, startLocalStack } from '../localstack/localstack.mjs';
import { environmentOf, start } from '../test/support/command.js';
import { randomFaults, startFaultProxy } from '../test/support/fault-proxy.js';
import { HEAVY_OBJECTS, HEAVY_QUERIES } from '../test/support/heavy-queries.js';
import { childrenOf } from '../test/support/processes.js';

const CLIENTS = 50;
const HANG_MILLISECONDS = 60_000;
const KILL_MILLISECONDS = 5000;
const seconds = Number(process.argv[2] ?? 120);

process.env.AWS_EC2_METADATA_DISABLED = 'true';
exitOnSignals();
const localstack = await startLocalStack({ bucket: 'load' });
const direct = createConnector({ ...localstack.options, cache: false });
const proxy = await startFaultProxy(localstack.endpoint, { rule: randomFaults({ rate: 0.1 }), record: false });
const cacheDir = mkdtempSync(join(tmpdir(), 's3rows-load-'));
const env = {
  ...environmentOf({ ...localstack.options, endpoint: proxy.endpoint }),
  S3ROWS_LIMIT_STORE_IDLE_SECONDS: '2',
  S3ROWS_LIMIT_QUERY_SECONDS: '15',
};
const service = start(['serve', '--port', '0', '--cache-dir', cacheDir], { env });
const url = await service.listening();

const counts = {
  reads: 0,
  writes: 0,
  badRequests: 0,
  heavyQueries: 0,
  kills: 0,
  clearFailures: 0,
  wrongAnswers: 0,
  lostWrites: 0,
  hangs: 0,
};
const failures = new Map();

/** A version of an object: every row holds its number, so that a mix of two versions or a missing row shows. */
const rowsIn = (version) => (version % 10 === 0 ? 150_000 : 100 + (version % 97));
const contentsOf = (version) =>
  `version,n,note\n${Array.from({ length: rowsIn(version) }, (_, n) => `${version},${n},"a, b"\n`).join('')}`;

async function send(method, path, body) {
  try {
    const response = await fetch(url + path, {
      method,
      body,
      headers: { 'content-type': 'application/json' },
      signal: AbortSignal.timeout(HANG_MILLISECONDS),
    });
    return { status: response.status, ...(await response.json()) };
  } catch (error) {
    if (error.name === 'TimeoutError') counts.hangs++;
    return { status: 0, code: error.name };
  }
}

function noteFailure({ status, code }) {
  failures.set(code, (failures.get(code) ?? 0) + 1);
  if ([408, 409, 429, 502, 504].includes(status)) counts.clearFailures++;
  else counts.wrongAnswers++;
}

/** The versions that each client's object may now have: the last that was acknowledged, and any tried since. */
const possible = Array.from({ length: CLIENTS }, (_, client) => [client]);
const keyOf = (client) => `load/${client}.csv`;

async function write(client, version) {
  possible[client].push(version);
  const reply = await send('PUT', `/v1/objects/${keyOf(client)}`, contentsOf(version));
  if (reply.status >= 300 || reply.status === 0) return noteFailure(reply);
  possible[client] = [version];
  counts.writes++;
}

async function read(client, isOwn, declared) {
  const from = declared
    ? `(EXEC getTextFile('${keyOf(client)}')) f, TEXTTABLE(f.file COLUMNS version integer, n integer HEADER) t`
    : `'${keyOf(client)}'`;
  const reply = await send(
    'POST',
    '/v1/query',
    JSON.stringify({ sql: `SELECT MIN(version), MAX(version), COUNT(*), SUM(n) FROM ${from}` }),
  );
  if (reply.status !== 200) return noteFailure(reply);
  const [[version, ...rest]] = reply.rows;
  const rows = rowsIn(version);
  if (String(rest) !== String([version, rows, (rows * (rows - 1)) / 2])) {
    counts.wrongAnswers++;
    console.error(`Wrong: ${JSON.stringify(reply.rows)} from ${from}`);
  } else if (isOwn && !possible[client].includes(version)) counts.lostWrites++;
  counts.reads++;
}

const BAD = [
  '{"sql": "SELEC 1"}',
  '{"sql": ',
  '{"sql": "SELECT 1 / 0"}',
  JSON.stringify({ sql: `SELECT ${'('.repeat(9999)}` }),
  `{"sql": "SELECT * FROM 'load/none'"}`,
];

async function runClient(client, deadline) {
  for (let step = client; Date.now() < deadline; step++) {
    if (step % 5 === 0) await write(client, CLIENTS + step / 5 + client * 7);
    else if (step % 7 === 0) {
      const reply = await send('POST', '/v1/query', BAD[counts.badRequests % BAD.length]);
      if ([400, 404, 413, 422].includes(reply.status)) counts.badRequests++;
      else noteFailure(reply);
    } else if (step % 2 === 0) await read(client, true, step % 3 > 0);
    else await read((client + step) % CLIENTS, false, step % 3 > 0);
  }
}

async function sendHeavyQueries(deadline) {
  while (Date.now() < deadline) {
    const { name, sql, rows, refusals } = HEAVY_QUERIES[counts.heavyQueries++ % HEAVY_QUERIES.length];
    const reply = await send('POST', '/v1/query', JSON.stringify({ sql }));
    if (reply.status === 200 ? isDeepStrictEqual(reply.rows, rows) : refusals.includes(reply.code)) continue;
    console.error(`${name}: ${reply.code ?? JSON.stringify(reply.rows)}`);
    noteFailure(reply);
  }
}

async function killProcesses(deadline) {
  while (Date.now() + KILL_MILLISECONDS < deadline) {
    await sleep(KILL_MILLISECONDS);
    const children = childrenOf(service.child.pid);
    try {
      process.kill(children[counts.kills % children.length], 'SIGKILL');
      counts.kills++;
    } catch {
      // It has just ended by itself.
    }
  }
}

try {
  for (const [name, contents] of Object.entries(HEAVY_OBJECTS)) await direct.saveFile({ name, contents });
  for (let client = 0; client < CLIENTS; client++)
    await direct.saveFile({ name: keyOf(client), contents: contentsOf(client) });
  const probe = new Worker(new URL('probe.mjs', import.meta.url), { workerData: { url, seconds } });
  const probed = new Promise((resolve, reject) => probe.on('message', resolve).on('error', reject));
  const deadline = Date.now() + seconds * 1000;
  const clients = possible.map((_, client) => runClient(client, deadline));
  await Promise.all([...clients, sendHeavyQueries(deadline), killProcesses(deadline)]);
  for (const [client, versions] of possible.entries()) {
    const stored = await (await direct.getTextFile({ name: keyOf(client) })).file.text();
    if (!versions.some((version) => stored === contentsOf(version))) counts.lostWrites++;
  }
  console.log({
    ...counts,
    failures,
    storeCalls: proxy.counts.requests,
    faults: proxy.counts.faults,
    ...(await probed),
  });
  // A kill may fail the one request that its process had, and no other.
  if (failures.get('engine_failed') > counts.kills) throw new Error('More requests failed than processes were killed.');
  process.exitCode = counts.wrongAnswers + counts.lostWrites + counts.hangs > 0 ? 1 : 0;
} finally {
  await service.stop();
  await Promise.all([direct.close(), proxy.close()]);
  await localstack.close();
  rmSync(cacheDir, { recursive: true });
}
