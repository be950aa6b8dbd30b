import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import pg from 'pg';
import { serialize } from 'pg-protocol/dist/index.js';
import { expect, onTestFinished, test } from 'vitest';
import { run, start } from '../support/command.js';
import { failureOf } from '../support/connector.js';
import { useService } from './rig.js';

const service = useService();

async function client() {
  const ssl = { ca: readFileSync(service.certFile) };
  const db = new pg.Client({ host: '127.0.0.1', port: service.port, user: 'anyone', password: 'loader-token', ssl });
  onTestFinished(() => db.end());
  await db.connect();
  return db;
}

test('node-postgres lists the views, and after an error runs a query with parameters', async () => {
  const db = await client();
  const { rows } = await db.query('SELECT viewname FROM pg_views WHERE schemaname = $1 ORDER BY 1', ['sales']);
  expect(rows.map(({ viewname }) => viewname)).toEqual(['People', 'every_type', 'inferred']);
  expect(await failureOf(db.query('SELECT nmae FROM People WHERE id = $1', [1]))).toMatchObject({
    code: '42703',
    position: '8',
  });
  const named = { name: 'born', text: 'SELECT name FROM People WHERE born = $1 AND id > $2' };
  expect((await db.query({ ...named, values: [new Date(1990, 0, 5), 0] })).rows).toEqual([{ name: 'Ash' }]);
  expect((await db.query({ ...named, values: ['1985-12-31', 1] })).rows).toEqual([{ name: 'Elm' }]);
});

test('node-postgres gets every type', async () => {
  const { rows } = await (await client()).query('SELECT * FROM every_type');
  expect(Object.values(rows[0])).toEqual([
    ...['it\'s, "é"', 'x', true, -128, 32767, -2147483648, '9223372036854775807', '123456789012345678901234567890'],
    ...[0.1, 1.5e-7, '-12345678901234567890.0012300', new Date(1999, 11, 31), '23:59:58'],
    ...[new Date(2024, 1, 29, 10, 30, 0, 250), 'long', '<a>1</a>', { a: [1, null] }],
    ...[Buffer.of(0, 255), Buffer.from("\\'"), [1, null, 3], ['a b', '', 'NULL', 'q"'], null],
  ]);
});

test('the log has a line for a statement, and none of its text', async () => {
  await failureOf((await client()).query("SELECT 'hush' + nothing"));
  const [line] = await service.command.printed('stderr', /^.*"route":"postgres".*"unknown_name".*\n(?![^]*hush)/m);
  expect(JSON.parse(line)).toMatchObject({ method: 'query', caller: 'loader', status: 400 });
});

test('REST has the same certificate', async () => {
  const [reply] = await once(get(`${service.url}/healthz`, { ca: readFileSync(service.certFile) }), 'response');
  expect(await text(reply)).toBe('{"status":"ok"}');
});

test('bytes sent before the TLS handshake are not taken for encrypted ones', async () => {
  const socket = connect(service.port, '127.0.0.1');
  socket.write(Buffer.concat([serialize.requestSsl(), serialize.startup({ user: 'a' })]));
  expect(await text(socket)).toMatch(/^E.*08P01/s);
});

test('a connection that never begins its handshake does not keep the service from stopping', async () => {
  const command = start([
    'demo',
    '--port',
    '0',
    '--pg-port',
    '0',
    '--tls-cert',
    service.certFile,
    '--tls-key',
    service.keyFile,
  ]);
  const [, web, postgres] = await command.printed('stderr', /"url":".+?:(\d+)".*:(\d+)\//);
  await Promise.all(
    [web, postgres].map((port) =>
      once(
        connect(port, '127.0.0.1').on('error', () => {}),
        'connect',
      ),
    ),
  );
  expect((await command.stop()).code).toBe(0);
});

test('a certificate without its key, or with another file, is refused at the start', async () => {
  const args = ['demo', '--port', '0', '--tls-cert', service.certFile];
  expect((await run(args)).stderr).toMatch(/needs both --tls-cert and --tls-key/);
  expect((await run([...args, '--tls-key', service.certFile])).stderr).toMatch(/must be a certificate and its key/);
});
