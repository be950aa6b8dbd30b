import * as http from 'node:http';
import * as https from 'node:https';
import type { Readable } from 'node:stream';

/** Enough for several queries that each read 64 objects at once. Further requests wait for a socket. */
const MAX_SOCKETS = 256;

/** A signed request, as the SDK hands it over. */
export interface SignedRequest {
  readonly method: string;
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly path: string;
  readonly query?: Readonly<Record<string, string | readonly string[] | null>>;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
}

export interface Reply {
  readonly statusCode: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly body: Readable;
}

export interface SendOptions {
  readonly abortSignal?: AbortSignal;
  /** Milliseconds of silence to bear, in place of the handler's own. */
  readonly requestTimeout?: number;
  /** A reply that has already come, for the SDK to read. Nothing is sent. */
  readonly received?: Reply;
  onReply?(request: SignedRequest, reply: Reply): void;
}

/** Percent-encodes as S3's signatures do. */
export const escapeUri = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

export const escapeKey = (key: string): string => key.split('/').map(escapeUri).join('/');

function pathOf({ path, query = {} }: SignedRequest): string {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().map((value) => escapeUri(name) + (value === null ? '' : `=${escapeUri(value)}`)),
  );
  return pairs.length > 0 ? `${path}?${pairs.join('&')}` : path;
}

/**
 * The SDK's transport. The SDK's own stops its clock at the reply's headers; this one fails a request with ETIMEDOUT
 * whenever the socket is silent for too long, from connecting to the body's last byte.
 */
export class HttpHandler {
  readonly #idleMilliseconds: number;
  readonly #plain: http.Agent;
  readonly #secure: https.Agent;
  readonly #open = new Set<http.ClientRequest>();
  #closed = false;

  constructor(idleMilliseconds: number) {
    const pool = { keepAlive: true, maxSockets: MAX_SOCKETS, timeout: idleMilliseconds };
    this.#idleMilliseconds = idleMilliseconds;
    this.#plain = new http.Agent(pool);
    this.#secure = new https.Agent(pool);
  }

  async handle(request: SignedRequest, options: SendOptions = {}): Promise<{ response: Reply }> {
    const response = options.received ?? (await this.#send(request, options));
    options.onReply?.(request, response);
    return { response };
  }

  #send(request: SignedRequest, { abortSignal, requestTimeout }: SendOptions): Promise<Reply> {
    return new Promise((resolve, reject) => {
      abortSignal?.throwIfAborted();
      if (this.#closed) throw new Error('The connections are closed.');
      const secure = request.protocol === 'https:';
      const outgoing = (secure ? https : http).request({
        agent: secure ? this.#secure : this.#plain,
        method: request.method,
        host: request.hostname.replace(/^\[|\]$/g, ''),
        port: request.port,
        path: pathOf(request),
        headers: request.headers,
        timeout: requestTimeout ?? this.#idleMilliseconds,
      });
      let incoming: http.IncomingMessage | undefined;
      const fail = (error: Error): void => {
        (incoming ?? outgoing).destroy(error);
        // A request that still waits for a socket reports nothing until it gets one.
        reject(error);
      };
      const abort = (): void => fail(new Error('The request was cancelled.'));
      abortSignal?.addEventListener('abort', abort);
      this.#open.add(outgoing);
      outgoing
        .on('timeout', () => fail(Object.assign(new Error('The store is silent.'), { code: 'ETIMEDOUT' })))
        .on('error', reject)
        .on('close', () => {
          abortSignal?.removeEventListener('abort', abort);
          this.#open.delete(outgoing);
        })
        .on('response', (body) => {
          incoming = body;
          resolve({ statusCode: body.statusCode!, headers: body.headers, body });
        })
        .end(request.body);
    });
  }

  /** Fails the open requests and closes the sockets. Not named `destroy`, which a client that shares it would call. */
  close(): void {
    this.#closed = true;
    for (const outgoing of this.#open) outgoing.destroy();
    this.#plain.destroy();
    this.#secure.destroy();
  }
}
