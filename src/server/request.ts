// What a request says: its path, its query string and its body.
import type { z } from 'zod';
import { S3RowsError, throwIfAborted } from '../core/errors.js';
import { limitError, type Limits } from '../core/limits.js';
import type { Exchange } from './exchange.js';
import { parseJson, validated } from './json.js';

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new S3RowsError('invalid_argument', 'The URL is not percent-encoded UTF-8. Write a % sign as %25.');
  }
}

/** The rest of the path after `prefix`, decoded once and otherwise as it was sent, `//` and `..` included. */
export function pathAfter({ request: { url } }: Exchange, prefix: string): string {
  return percentDecoded(url.slice(url.indexOf(prefix) + prefix.length).split('?', 1)[0] ?? '');
}

export function queryOf<Schema extends z.ZodObject>({ request: { url } }: Exchange, schema: Schema): z.output<Schema> {
  const start = url.indexOf('?');
  const pairs = start < 0 ? [] : new URLSearchParams(url.slice(start));
  return validated(schema, Object.fromEntries(pairs), 'the query string');
}

/** The body as it arrives. The iteration ends normally only after the last byte that the client announced. */
export async function* bodyOf(
  exchange: Exchange,
  limits: Limits,
  limit: 'bodyBytes' | 'uploadBytes',
): AsyncGenerator<Uint8Array> {
  const { request, signal } = exchange;
  if (request.readableDidRead) {
    const message = 'Other middleware has read the request body. Mount the s3rows router before any body parser.';
    throw new S3RowsError('invalid_configuration', message);
  }
  const announced = Number(request.headers['content-length'] ?? 0);
  for (let size = 0; ;) {
    throwIfAborted(signal);
    const chunk = request.read() as Buffer | null;
    size += chunk?.length ?? 0;
    if (Math.max(size, announced) > limits[limit]) throw limitError(limits, limit, 'The request body');
    if (chunk) yield chunk;
    else if (request.complete && !request.readableAborted) return;
    else await exchange.waitForClient(request, 'readable');
  }
}

const UTF_8 = new TextDecoder('utf-8', { fatal: true });

function decoded(bytes: Uint8Array): string {
  try {
    return UTF_8.decode(bytes);
  } catch {
    throw new S3RowsError('invalid_argument', 'The request body is not UTF-8. Send uncompressed JSON in UTF-8.');
  }
}

async function parsedBody(exchange: Exchange, limits: Limits): Promise<unknown> {
  const { request } = exchange;
  const isJson = request.is(['json', '+json']);
  if (isJson && request.readableDidRead && request.body) return request.body;
  const chunks: Uint8Array[] = [];
  for await (const chunk of bodyOf(exchange, limits, 'bodyBytes')) {
    if (!isJson) throw new S3RowsError('unsupported_media_type', 'Send JSON, with "Content-Type: application/json".');
    chunks.push(chunk);
  }
  return chunks.length === 0 ? {} : parseJson(decoded(Buffer.concat(chunks)), 'The request body');
}

/** The JSON body. No body at all counts as `{}`. */
export async function jsonOf<Schema extends z.ZodObject>(
  exchange: Exchange,
  limits: Limits,
  schema: Schema,
): Promise<z.output<Schema>> {
  return validated(schema, await parsedBody(exchange, limits), 'the request body');
}
