import { STATUS_CODES, type OutgoingHttpHeaders } from 'node:http';
import { S3RowsError } from '../core/errors.js';
import type { Exchange } from './exchange.js';

/** Until this much is ready nothing is sent, so a small reply goes out in one write or fails with its own status. */
const HELD_BYTES = 64 * 1024;

/** HTTP/1.0 ends a reply of unknown length by closing, just as a failure does, so such a reply is held whole. */
const HELD_WHOLE_BYTES = 32 * 1024 * 1024;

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
  const { request, response } = exchange;
  const canStream = request.httpVersion !== '1.0' || 'content-length' in headers();
  const held: Uint8Array[] = [];
  let size = 0;
  for await (let chunk of chunks) {
    if (!response.headersSent) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      held.push(bytes);
      size += bytes.length;
      if (size < (canStream ? HELD_BYTES : HELD_WHOLE_BYTES)) continue;
      if (!canStream) {
        const message = 'The result is too long for HTTP/1.0. Use HTTP/1.1; in nginx, set proxy_http_version 1.1.';
        throw new S3RowsError('limit_exceeded', message);
      }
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

export function sendFailure(exchange: Exchange, error: S3RowsError): void {
  const { request, response } = exchange;
  // The reply then lacks its last chunk, or some of its stated length, which no client takes for its end.
  if (response.headersSent) return void response.destroy();
  if (error.status === 429 || error.status === 503) response.setHeader('retry-after', '1');
  if (error.status === 401) response.setHeader('www-authenticate', 'Bearer realm="s3rows"');
  sendWhole(exchange, PROBLEM_TYPE, problemText(error, exchange.id), error.status);
  request.resume();
  if (!request.complete) setTimeout(() => request.complete || request.socket.destroy(), LINGER_MILLISECONDS).unref();
}
