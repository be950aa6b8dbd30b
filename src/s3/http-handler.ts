import type { ClientRequest, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { Network, silence } from './network.js';

/** Node sees no progress within one write over TLS, so a long one would count as silence. */
const WRITE_BYTES = 64 * 1024;
/** The system takes up to this much of a body at once, and says nothing while a slow link carries it. */
const BUFFERED_BYTES = 4 * 1024 * 1024;
const BYTES_AN_IDLE_TIME = 1024 * 1024;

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
  readonly headers: IncomingHttpHeaders;
  readonly body: Readable;
}

export interface SendOptions {
  readonly abortSignal?: AbortSignal;
  /** Milliseconds of silence to bear, in place of the handler's own. */
  readonly requestTimeout?: number;
  /** A reply that has already come, for the SDK to read. Nothing is sent. */
  readonly received?: Reply;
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

function writeBody(outgoing: ClientRequest, body: SignedRequest['body'], start = 0): void {
  if (!(body instanceof Uint8Array) || body.length <= WRITE_BYTES) return void outgoing.end(body);
  const end = start + WRITE_BYTES;
  if (end >= body.length) return void outgoing.end(body.subarray(start));
  outgoing.write(body.subarray(start, end), (error) => error || writeBody(outgoing, body, end));
}

/**
 * The SDK's transport. The SDK's own stops its clock at the reply's headers; this one fails a request with ETIMEDOUT
 * whenever the socket is silent for too long, from connecting to the body's last byte.
 */
export class HttpHandler {
  readonly #idleMilliseconds: number;
  readonly #network: Network;
  readonly #open = new Set<ClientRequest>();
  #closed = false;

  constructor(idleMilliseconds: number) {
    this.#idleMilliseconds = idleMilliseconds;
    this.#network = new Network(idleMilliseconds, process.env);
  }

  async handle(request: SignedRequest, options: SendOptions = {}): Promise<{ response: Reply }> {
    if (options.received) return { response: options.received };
    const start = await this.#network.routeTo(request);
    options.abortSignal?.throwIfAborted();
    if (this.#closed) throw new Error('The connections are closed.');
    const outgoing = start({
      method: request.method,
      path: pathOf(request),
      headers: request.headers,
      timeout: options.requestTimeout ?? this.#patienceFor(request),
    });
    const replied = this.#replyTo(outgoing, options.abortSignal);
    writeBody(outgoing, request.body);
    return { response: await replied };
  }

  #patienceFor({ body }: SignedRequest): number {
    const unseen = Math.min(BUFFERED_BYTES, body?.length ?? 0);
    return this.#idleMilliseconds * (1 + Math.floor(unseen / BYTES_AN_IDLE_TIME));
  }

  #replyTo(outgoing: ClientRequest, signal: AbortSignal | undefined): Promise<Reply> {
    return new Promise((resolve, reject) => {
      let incoming: IncomingMessage | undefined;
      const fail = (error: Error): void => {
        (incoming ?? outgoing).destroy(error);
        // A request that still waits for a socket reports nothing until it gets one.
        reject(error);
      };
      const abort = (): void => fail(new Error('The request was cancelled.'));
      signal?.addEventListener('abort', abort);
      this.#open.add(outgoing);
      outgoing
        .on('timeout', () => fail(silence()))
        .on('error', reject)
        .on('close', () => {
          signal?.removeEventListener('abort', abort);
          this.#open.delete(outgoing);
        })
        .on('response', (body) => {
          incoming = body;
          resolve({ statusCode: body.statusCode!, headers: body.headers, body });
        });
    });
  }

  /** Fails the open requests and closes the sockets. Not named `destroy`, which a client that shares it would call. */
  close(): void {
    this.#closed = true;
    for (const outgoing of this.#open) outgoing.destroy();
    this.#network.close();
  }
}
