import { STATUS_CODES, type OutgoingHttpHeaders } from 'node:http';
import type { S3RowsError } from '../core/errors.js';
import type { Exchange } from './exchange.js';

/** Until this much is ready nothing is sent, so a small reply goes out in one write or fails with its own status. */
const HELD_BYTES = 64 * 1024;

/** How long the rest of a refused upload is discarded, which gives its sender the time to read the refusal. */
const LINGER_MILLISECONDS = 5000;

export const PROBLEM_TYPE = 'application/problem+json';

export function sendWhole({ response }: Exchange, type: string, body: string | Uint8Array, status = 200): void {
  response.writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body) }).end(body);
}

export function sendJson(exchange: Exchange, value: unknown): void {
  sendWhole(exchange, 'application/json; charset=utf-8', JSON.stringify(value));
}

/** Sends chunks at the client's pace. `headers` is asked as late as possible. */
export async function sendChunks(
  exchange: Exchange,
  chunks: AsyncIterable<Uint8Array | string>,
  headers: () => OutgoingHttpHeaders,
): Promise<void> {
  const { response } = exchange;
  const held: Uint8Array[] = [];
  let size = 0;
  for await (let chunk of chunks) {
    if (!response.headersSent) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      held.push(bytes);
      size += bytes.length;
      if (size < HELD_BYTES) continue;
      response.writeHead(200, headers());
      chunk = Buffer.concat(held.splice(0));
    }
    if (!response.write(chunk)) await exchange.waitForClient(response, 'drain');
  }
  if (response.headersSent) response.end();
  else response.writeHead(200, { ...headers(), 'content-length': size }).end(Buffer.concat(held));
}

/** The RFC 9457 form of an error. */
export function problemText({ status, code, message, place }: S3RowsError, requestId?: string): string {
  const title = STATUS_CODES[status] ?? 'Cancelled';
  return JSON.stringify({ type: 'about:blank', title, status, code, detail: message, ...place, requestId });
}

/** Ends a reply that has begun in a way that no client takes for its end. */
function breakOff({ request, response }: Exchange): void {
  // HTTP/1.0 has no last chunk to leave out: there, only a reset differs from the end. TLS and pipes have no reset.
  const { socket } = request;
  if (request.httpVersion === '1.0' && socket.remoteFamily && !request.secure) socket.resetAndDestroy();
  else response.destroy();
}

export function sendFailure(exchange: Exchange, error: S3RowsError): void {
  const { request, response } = exchange;
  if (response.headersSent) return breakOff(exchange);
  if (error.status === 429 || error.status === 503) response.setHeader('retry-after', '1');
  if (error.status === 401) response.setHeader('www-authenticate', 'Bearer realm="s3rows"');
  sendWhole(exchange, PROBLEM_TYPE, problemText(error, exchange.id), error.status);
  request.resume();
  if (!request.complete) setTimeout(() => request.complete || request.socket.destroy(), LINGER_MILLISECONDS).unref();
}
