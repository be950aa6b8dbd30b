import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { S3RowsError } from '../../core/errors.js';
import type { Token } from '../options.js';
import { failureOf, outcomeOf } from '../record.js';
import { PgError, reportOf } from './errors.js';
import { callerOf, openingOf, type Gatekeeping } from './login.js';
import { Scram } from './scram.js';
import type { Front } from './session/execution.js';
import { Session } from './session/session.js';
import { report } from './wire/backend.js';
import { Connection } from './wire/connection.js';

const LOGIN_SECONDS = 10;

const MOST_SESSIONS = 1000;

/** Past so many connections that have not logged in, the oldest gives way, so that strangers cannot keep callers out. */
const MOST_LOGINS = 1000;

function dismiss(connection: Connection, reason: S3RowsError): void {
  connection.send(report(reportOf(reason, 'FATAL')));
  connection.close(reason);
}

/** PostgreSQL's protocol, in front of the same executor as REST. */
export class PostgresServer {
  /** Not yet listening. */
  readonly server: Server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 }, (socket) =>
    this.#accept(socket),
  );
  readonly #connections = new Map<Connection, Promise<void>>();
  readonly #logins = new Set<Connection>();
  /** By the number that stands for a process id. */
  readonly #sessions = new Map<number, Session>();
  #lastId = 0;

  static async create(front: Front, tokens: readonly Token[], tls?: SecureContext): Promise<PostgresServer> {
    return new PostgresServer(front, { scram: tokens.length > 0 ? await Scram.of(tokens) : undefined, tls });
  }

  private constructor(
    private readonly front: Front,
    private readonly gatekeeping: Gatekeeping,
  ) {}

  /** To be called once the statements have drained. */
  async close(): Promise<void> {
    const closed = once(this.server.close(), 'close');
    // The statements that have just ended send their last messages first.
    await new Promise((resolve) => setTimeout(resolve, 10));
    const reason = new S3RowsError('shutting_down', 'The service is stopping. Connect again shortly.');
    for (const connection of this.#connections.keys()) dismiss(connection, reason);
    await Promise.all([closed, ...this.#connections.values()]);
  }

  #accept(socket: Socket): void {
    const connection = new Connection(socket, this.front.clientIdleSeconds);
    const served = this.#serve(connection).finally(() => this.#connections.delete(connection));
    this.#connections.set(connection, served);
  }

  async #serve(connection: Connection): Promise<void> {
    const started = performance.now();
    let session: Session | undefined;
    try {
      session = await this.#logIn(connection);
      await session?.serve();
    } catch (error) {
      const requestId = randomUUID();
      const failure = failureOf(error, connection.signal, requestId);
      dismiss(connection, failure);
      const request = { requestId, method: 'connect', route: 'postgres', caller: session?.login.caller.name };
      const isFault = failure.code !== 'cancelled' && failure.code !== 'shutting_down';
      if (isFault) this.front.record({ ...request, ...outcomeOf(failure, error) }, started);
    } finally {
      if (session) this.#sessions.delete(session.login.processId);
      connection.close();
    }
  }

  /** Gives nothing for a cancel request, which has a connection of its own. */
  async #logIn(connection: Connection): Promise<Session | undefined> {
    const seconds = Math.min(LOGIN_SECONDS, this.front.clientIdleSeconds);
    const tooSlow = (): S3RowsError => new S3RowsError('query_timeout', `A login may take ${seconds} seconds.`);
    const timer = setTimeout(() => dismiss(connection, tooSlow()), seconds * 1000);
    const [oldest] = this.#logins;
    if (oldest && this.#logins.size >= MOST_LOGINS) {
      this.#logins.delete(oldest);
      dismiss(oldest, new PgError('53300', 'too_busy', 'Too many clients are logging in.'));
    }
    this.#logins.add(connection);
    try {
      const opening = await openingOf(connection, this.gatekeeping);
      if (opening.kind === 'startup') return await this.#startSession(connection, opening.parameters);
      const session = this.#sessions.get(opening.processId);
      if (session?.login.secret === opening.secret) session.cancel();
      return undefined;
    } finally {
      clearTimeout(timer);
      this.#logins.delete(connection);
    }
  }

  async #startSession(connection: Connection, parameters: ReadonlyMap<string, string>): Promise<Session> {
    if (this.front.traffic.isDraining) throw new PgError('57P03', 'shutting_down', 'The service is stopping.');
    const caller = await callerOf(connection, this.gatekeeping);
    if (this.#sessions.size >= MOST_SESSIONS)
      throw new PgError('53300', 'too_busy', `The service has ${MOST_SESSIONS} sessions, and takes no more.`);
    do this.#lastId = (this.#lastId % (2 ** 31 - 1)) + 1;
    while (this.#sessions.has(this.#lastId));
    const login = { caller, parameters, processId: this.#lastId, secret: randomInt(-(2 ** 31), 2 ** 31) };
    const session = new Session(connection, this.front, login);
    this.#sessions.set(login.processId, session);
    return session;
  }
}
