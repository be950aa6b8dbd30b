import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http, { type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';
import { json } from 'node:stream/consumers';
import { serialize } from 'node:v8';
import type { Member } from '../../cache/views/commands.js';
import type { Signer } from '../../cache/views/signer.js';
import { S3RowsError, throwIfAborted, type ErrorCode } from '../../core/errors.js';
import type { Exchange } from '../exchange.js';
import { sendChunks } from '../reply.js';
import { WARNINGS_HEADER } from '../results.js';
import { PROBLEM } from '../schemas.js';
import { digestOf, formatOf, HOP_HEADER, HOP_PATH, type Query, type Ticket } from './hop.js';

/** `declined` and `unreachable` leave the reply untouched, and the query to be run here. */
export type Outcome = 'forwarded' | 'declined' | 'unreachable';

/** Any replica would fail the query the same way, or has spent its time. Other failures may be the owner's own. */
const isQuerysFault = ({ status, code }: S3RowsError): boolean =>
  [400, 404, 408, 422].includes(status) && code !== 'missing_setting' && code !== 'invalid_configuration';

const PLACE = PROBLEM.omit({ type: true, title: true, status: true, code: true, detail: true, requestId: true });

function errorOf(body: unknown): S3RowsError {
  const { code, detail } = PROBLEM.parse(body);
  return new S3RowsError(code as ErrorCode, detail, PLACE.parse(body));
}

/** A reply that ends by closing its connection, as through an HTTP/1.0 proxy, could be cut short unseen. */
const hasMarkedEnd = ({ headers }: IncomingMessage): boolean =>
  'content-length' in headers || headers['transfer-encoding'] === 'chunked';

/** A reply that has begun cannot be run again, so its owner is given this many times as long to show life. */
const PATIENCE_ONCE_BEGUN = 3;

/** Sends queries to their owners, and relays the replies. */
export class Forwarder {
  readonly #agents = {
    http: new http.Agent({ keepAlive: true, timeout: 30_000 }),
    https: new https.Agent({ keepAlive: true, timeout: 30_000 }),
  };

  constructor(
    private readonly signer: Signer,
    private readonly leaseMilliseconds: number,
  ) {}

  /** Throws the query's own failure, and the owner's once the client has had a byte. */
  async forward(exchange: Exchange, owner: Member, query: Query): Promise<Outcome> {
    try {
      return await this.#relay(exchange, owner, query);
    } catch (error) {
      throwIfAborted(exchange.signal);
      if (error instanceof S3RowsError) throw error;
      if (!exchange.response.headersSent) return 'unreachable';
      throw new S3RowsError(
        'engine_failed',
        'The replica that ran the query failed while sending its rows. Try again.',
      );
    }
  }

  close(): void {
    for (const agent of Object.values(this.#agents)) agent.destroy();
  }

  async #relay(exchange: Exchange, owner: Member, query: Query): Promise<Outcome> {
    const nonce = randomUUID();
    const request = this.#send(exchange, owner, nonce, serialize(query));
    const heard = <Result>(waiting: Promise<Result>): Promise<Result> => {
      const patience = (this.leaseMilliseconds / 2) * (exchange.response.headersSent ? PATIENCE_ONCE_BEGUN : 1);
      return this.#whileAlive(owner, request, patience, waiting);
    };
    try {
      const [reply] = (await heard(once(request, 'response'))) as [IncomingMessage];
      if (reply.headers[HOP_HEADER] !== this.signer.proofOf(nonce) || !hasMarkedEnd(reply)) return 'declined';
      if (reply.statusCode !== 200) {
        const error = errorOf(await heard(json(reply)));
        if (isQuerysFault(error)) throw error;
        return 'declined';
      }
      // The iteration fails when the connection ends before the reply does.
      const chunks: AsyncIterator<Uint8Array> = reply[Symbol.asyncIterator]();
      const watched = { [Symbol.asyncIterator]: () => ({ next: () => heard(chunks.next()) }) };
      const headers = Object.entries(reply.headers).filter(([name]) =>
        ['content-type', WARNINGS_HEADER].includes(name),
      );
      await sendChunks(exchange, watched, () => Object.fromEntries(headers));
      return 'forwarded';
    } finally {
      // This cancels the owner's query, if it still runs. A connection whose reply was read has gone back to the agent.
      request.destroy();
    }
  }

  #send(exchange: Exchange, owner: Member, nonce: string, body: Uint8Array): ClientRequest {
    const { name, roles } = exchange.caller!;
    const ticket: Ticket = { ownerId: owner.id, nonce, caller: { name, roles }, digest: digestOf(exchange, body) };
    const { search, accept } = formatOf(exchange);
    const headers = { accept, 'x-request-id': exchange.id, [HOP_HEADER]: this.signer.sign('request', ticket) };
    return this.#request(owner, { method: 'POST', path: HOP_PATH + search, headers, signal: exchange.signal }).end(
      body,
    );
  }

  #request({ url }: Member, options: RequestOptions): ClientRequest {
    const [client, agent] = url.startsWith('https:') ? [https, this.#agents.https] : [http, this.#agents.http];
    // Whoever waits for the request hears of its failure. One that comes later must not end the process.
    return client.request(url, { ...options, agent }).on('error', () => {});
  }

  /** A query may be silent for long, so a silent owner is asked for its health, and cut off when that is silent too. */
  async #whileAlive<Result>(
    owner: Member,
    request: ClientRequest,
    patience: number,
    waiting: Promise<Result>,
  ): Promise<Result> {
    let isWaiting = true;
    const check = async (): Promise<void> => {
      const isAlive = await this.#isAlive(owner, patience);
      if (isWaiting && isAlive) timer.refresh();
      else if (isWaiting) request.destroy(new Error('The owner is silent.'));
    };
    const timer = setTimeout(() => void check(), this.leaseMilliseconds / 5);
    try {
      return await waiting;
    } finally {
      isWaiting = false;
      clearTimeout(timer);
    }
  }

  async #isAlive(owner: Member, patience: number): Promise<boolean> {
    const request = this.#request(owner, { path: '/healthz', signal: AbortSignal.timeout(Math.ceil(patience)) }).end();
    const [reply] = (await once(request, 'response').catch(() => [])) as [IncomingMessage?];
    return reply?.resume().statusCode === 200;
  }
}
