import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { serialize } from 'pg-protocol/dist/index.js';
import { expect, test } from 'vitest';
import { failureOf } from '../support/connector.js';
import { eventually, isRunning, timed, useRig } from './rig.js';

const rig = useRig({ 'a.csv': 'n\n1\n' });
const SMALL = "SELECT n FROM 'a.csv'";

const ENDINGS = {
  'a cancel request': (db) => connect(db.port, db.host).end(serialize.cancel(db.processID, db.secretKey)),
  'a disconnect': (db) => db.connection.stream.destroy(),
  SIGTERM: (_, service) => service.stop(),
};

test.each([
  ['a cancel request', '57014'],
  ['a disconnect', undefined],
  ['SIGTERM', '57P01'],
])('a statement that never looks at its signal is ended by %s', async (how, state) => {
  const service = await rig.serve(['--pg-port', '0']);
  const db = await service.postgres();
  const file = rig.file();
  const failing = failureOf(db.query('SELECT hang($1)', [file]));
  await eventually(() => existsSync(file) && readFileSync(file, 'utf8')).toBeTruthy();
  ENDINGS[how](db, service);
  const { milliseconds } = await timed(() => eventually(() => isRunning(readFileSync(file, 'utf8'))).toBe(false));
  expect(milliseconds).toBeLessThan(2000);
  expect((await failing).code).toBe(state);
});

test('a crash, or an endless query of the catalog, fails one statement and not its session', async () => {
  const db = await (await rig.serve(['--pg-port', '0', '--limit', 'querySeconds=3'])).postgres();
  expect((await failureOf(db.query('SELECT crash()'))).code).toBe('58000');
  const endless = 'SELECT count(*) FROM pg_type, generate_series(1, 100000000000) AS n WHERE n + oid = 0';
  expect(await failureOf(db.query(endless))).toMatchObject({ code: '57014', routine: 'query_timeout' });
  expect((await db.query(SMALL)).rows).toEqual([{ n: 1 }]);
});
