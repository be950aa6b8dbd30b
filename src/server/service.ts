import { once } from 'node:events';
import { createServer, STATUS_CODES, type RequestListener, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { isIPv6, type AddressInfo, type Server as NetServer, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSecureContext } from 'node:tls';
import express from 'express';
import { collectDefaultMetrics } from 'prom-client';
import type { Backend } from '../connector/api.js';
import { messageOf, S3RowsError } from '../core/errors.js';
import { PostgresServer } from './postgres/server.js';
import { DEFAULTS, type ServiceOptions } from './options.js';
import { isLoopback } from './origin.js';
import { PROBLEM_TYPE, problemText } from './reply.js';
import { createFront, type Parts } from './router.js';
import { certificateOf, type Certificate } from './tls.js';
import { configuredTokens } from './tokens.js';

export interface Service {
  readonly url: string;
  readonly postgresUrl?: string;
  readonly needsToken: boolean;
  /** Refuses new requests, gives the others `drainSeconds`, cancels what is left and stops listening. */
  stop(): Promise<void>;
}

/** Longer than the minute for which load balancers keep a connection, so that they never reuse one that is closing. */
const KEEP_ALIVE_MILLISECONDS = 65_000;

/** Answers what Node's parser refuses before any route sees it. */
function refuseMalformed(error: NodeJS.ErrnoException, socket: Duplex, last?: ServerResponse): void {
  // A failed TLS handshake comes here too, and nothing can be said over it.
  if (/^ERR_(?:TLS|SSL)_/.test(error.code ?? '')) return void socket.destroy();
  if (!socket.writable || (last?.headersSent && !last.writableFinished)) return void socket.destroy();
  const failure =
    error.code === 'HPE_HEADER_OVERFLOW'
      ? new S3RowsError('limit_exceeded', 'The URL and headers are too long. Put SQL and data in the body.')
      : new S3RowsError(
          'invalid_argument',
          `The request is not whole, valid HTTP (${error.code}). Percent-encode its URL.`,
        );
  const body = problemText(failure);
  const head = [
    `HTTP/1.1 ${failure.status} ${STATUS_CODES[failure.status]}`,
    `content-type: ${PROBLEM_TYPE}`,
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}

function webServer(app: RequestListener, certificate: Certificate | undefined): Server {
  // An upload may take any time while it moves; `clientIdleSeconds` ends one that stalls.
  const timeouts = { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: KEEP_ALIVE_MILLISECONDS };
  const server: Server = certificate
    ? createSecureServer({ ...timeouts, ...certificate }, app)
    : createServer(timeouts, app);
  const replies = new WeakMap<Duplex, ServerResponse>();
  return server
    .on('request', ({ socket }, response) => replies.set(socket, response))
    .on('clientError', (error, socket) => refuseMalformed(error, socket, replies.get(socket)));
}

/** Gives the host and the port, as a URL writes them. */
async function listen(server: NetServer, host: string, port: number, flag: string): Promise<string> {
  try {
    await once(server.listen({ host, port }), 'listening');
  } catch (cause) {
    const message = `Cannot listen on ${host}, port ${port} (${messageOf(cause)}). Choose another --host or ${flag}.`;
    throw new S3RowsError('invalid_configuration', message, {}, { cause });
  }
  return `${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

/** Stops listening. The last replies get a moment to leave before their connections are cut. */
async function close(server: Server, sockets: ReadonlySet<Socket>): Promise<void> {
  const closed = once(server.close(), 'close');
  const sweeper = setInterval(() => server.closeIdleConnections(), 20);
  await Promise.race([closed, sleep(1000, undefined, { ref: false })]);
  clearInterval(sweeper);
  for (const socket of sockets) socket.destroy();
}

/** Node's own list lacks those that are still in their TLS handshake. */
function openSockets(server: NetServer): ReadonlySet<Socket> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  return sockets;
}

/** Serves a backend, which stays the caller's to close. */
export async function startService(backend: Backend, options: ServiceOptions, parts: Parts = {}): Promise<Service> {
  const { host = DEFAULTS.host, port = DEFAULTS.port, pgPort, drainSeconds } = options;
  const { clientIdleSeconds = DEFAULTS.clientIdleSeconds } = options;
  const { replica } = parts;
  const tokens = configuredTokens(options);
  const needsToken = tokens.length > 0;
  if (!isLoopback(host) && !needsToken) {
    const message = `Listening on ${host || 'every address'} lets other machines in, and so needs a token. Set S3ROWS_TOKEN.`;
    throw new S3RowsError('invalid_configuration', message);
  }
  const ownNames = options.allowedHosts ?? (isLoopback(host) ? [] : ['*']);
  const allowedHosts = replica?.hostsBeside(ownNames, host) ?? ownNames;
  const certificate = certificateOf(options);
  const front = createFront(backend, { ...options, allowedHosts }, parts);
  const { traffic, registry, log } = front;
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });

  const server = webServer(express().disable('x-powered-by').use(front.router, front.notFound), certificate);
  const sockets = openSockets(server);
  const url = `${certificate ? 'https' : 'http'}://${await listen(server, host, port, '--port')}`;
  let postgres: PostgresServer | undefined;
  let postgresUrl: string | undefined;
  try {
    if (pgPort !== undefined) {
      const shared = { ...front, limits: backend.limits, clientIdleSeconds };
      postgres = await PostgresServer.create(shared, tokens, certificate && createSecureContext(certificate));
      postgresUrl = `postgresql://${await listen(postgres.server, host, pgPort, '--pg-port')}/s3rows`;
    }
    await replica?.join(url, log, registry);
  } catch (error) {
    await Promise.all([close(server, sockets), postgres?.close()]);
    throw error;
  }
  for (const { code, detail } of backend.warnings()) log.warn({ code }, detail);
  log.info({ url, postgresUrl }, 'listening');

  return {
    url,
    postgresUrl,
    needsToken,
    async stop() {
      log.info('draining');
      const seconds = {
        computing: drainSeconds ?? DEFAULTS.statementDrainSeconds,
        all: drainSeconds ?? DEFAULTS.drainSeconds,
      };
      await Promise.all([replica?.leave(), traffic.drain(seconds)]);
      replica?.close();
      await Promise.all([close(server, sockets), postgres?.close()]);
      log.info('stopped');
    },
  };
}
