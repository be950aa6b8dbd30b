// A service with its PostgreSQL port, node-postgres, and a client that sends messages exactly as given.
import { once } from 'node:events';
import { connect } from 'node:net';
import pg from 'pg';
import { parse, serialize } from 'pg-protocol/dist/index.js';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { useConnector } from '../../support/connector.js';
import { OBJECTS } from '../../support/postgres-data.js';
import { serve } from '../../support/service.js';

export const AS_TEXT = { getTypeParser: () => (text) => text };

export async function servePostgres(connector, options, alter) {
  const service = await serve(connector, { pgPort: 0, ...options }, alter);
  const port = Number(new URL(service.postgresUrl).port);
  return {
    ...service,
    port,
    async client(settings) {
      const client = new pg.Client({
        host: '127.0.0.1',
        port,
        user: 'anyone',
        database: 'shop',
        ssl: false,
        ...settings,
      });
      client.notices = [];
      client.on('error', () => {}).on('notice', ({ routine }) => client.notices.push(routine));
      client.rows = async (text, values, more) =>
        (await client.query({ text, values, rowMode: 'array', ...more })).rows;
      onTestFinished(() => client.end());
      await client.connect();
      return client;
    },
    socket: () => rawClient(port),
    async session() {
      const client = await rawClient(port);
      client.send(serialize.startup({ user: 'anyone' }));
      client.key = (await client.replies()).find(({ name }) => name === 'backendKeyData');
      return client;
    },
  };
}

/** For a test file: `service` on a store that holds the shared objects. `options(db)` gives those of both. */
export function usePostgres(options = () => []) {
  const db = useConnector(OBJECTS);
  const fixture = {
    db,
    async serve(connector, ...rest) {
      const service = await servePostgres({ ...db.store.options, ...connector }, ...rest);
      onTestFinished(service.close);
      return service;
    },
  };
  beforeAll(async () => {
    const [connector, service] = options(db);
    fixture.service = await servePostgres({ ...db.store.options, ...connector }, service);
  });
  afterAll(() => fixture.service.close());
  return fixture;
}

const brief = ({ name, fields, text, code, status }) =>
  name === 'dataRow' ? fields.join(',') : (code ?? text ?? (status ? `ready ${status}` : name));

async function rawClient(port) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  const received = [];
  const closed = new Promise((resolve) => socket.on('close', resolve));
  let wake = () => {};
  void parse(socket, (message) => {
    received.push(message);
    wake();
  });
  const client = {
    socket,
    closed,
    send: (...messages) => socket.write(Buffer.concat(messages)),
    /** The messages up to the next ReadyForQuery, or up to the connection's end. */
    async replies() {
      const end = () => received.findIndex(({ name }) => name === 'readyForQuery') + 1;
      while (!end() && !socket.destroyed) await Promise.race([closed, new Promise((resolve) => (wake = resolve))]);
      return received.splice(0, end() || Infinity);
    },
    /** Sends messages, and gives a word for each reply. */
    async ask(...messages) {
      client.send(...messages);
      return (await client.replies()).map(brief);
    },
    query: (sql) => client.ask(serialize.query(sql)),
  };
  return client;
}
