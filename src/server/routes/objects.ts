import type { OutgoingHttpHeaders } from 'node:http';
import { z } from 'zod';
import type { Backend } from '../../connector/api.js';
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Exchange } from '../exchange.js';
import { LISTING, listObjects, withRow } from '../objects.js';
import { sendChunks, sendJson } from '../reply.js';
import { bodyOf, pathAfter, queryOf } from '../request.js';
import type { Route } from '../route.js';

const PLACE = z.strictObject({
  bucket: z.string().optional().describe('A bucket other than the configured one.'),
  region: z.string().optional().describe("That bucket's region."),
});

const PAGE = PLACE.extend({
  prefix: z.string().optional().describe('Only the keys that start with this.'),
  delimiter: z.string().optional().describe('`/` groups the keys into folders.'),
  maxkeys: z.coerce.number().int().optional().describe('The most entries of the page, up to 1,000.'),
  nexttoken: z.string().optional().describe('The `nexttoken` of the page before.'),
});

const SSE = 'x-amz-server-side-encryption';

const SSE_C_HEADERS = {
  [`${SSE}-customer-algorithm`]: '`AES256`, for SSE-C.',
  [`${SSE}-customer-key`]: 'The SSE-C key: 32 bytes in base64.',
};

function objectOf(exchange: Exchange): Record<string, unknown> {
  return { name: pathAfter(exchange, '/v1/objects/'), ...queryOf(exchange, PLACE) };
}

function encryptionOf({ request }: Exchange): Record<string, unknown> {
  const customerKey = request.get(`${SSE}-customer-key`);
  const algorithm = request.get(`${SSE}-customer-algorithm`);
  if (customerKey ?? algorithm) return { encryption: algorithm ?? 'AES256', encryptionkey: customerKey };
  if (request.get(SSE) !== 'aws:kms') return {};
  return { encryption: 'aws:kms', encryptionkey: request.get(`${SSE}-aws-kms-key-id`) };
}

function conditionsOf({ request }: Exchange): Record<string, unknown> {
  const noneMatch = request.get('if-none-match');
  if (noneMatch !== undefined && noneMatch !== '*') {
    throw new S3RowsError('invalid_argument', 'On a PUT, If-None-Match takes only *. For an ETag, use If-Match.');
  }
  return { ifmatch: request.get('if-match'), overwrite: noneMatch ? false : undefined };
}

/** A stored header is anyone's text, and Node refuses one that is not printable. */
function printable(headers: Readonly<Record<string, unknown>>): OutgoingHttpHeaders {
  const entries = Object.entries(headers).filter(([, value]) => typeof value === 'string' && /^[ -~]+$/.test(value));
  return Object.fromEntries(entries) as OutgoingHttpHeaders;
}

function download(backend: Backend, exchange: Exchange): Promise<void> {
  const { request, response, call: options } = exchange;
  const args = { ...objectOf(exchange), ...encryptionOf(exchange), stream: true };
  return withRow(backend, { procedure: 'getFile', args, options }, async ({ file, etag, size, lastModified }) => {
    const lob = file as Lob;
    const headers = printable({
      etag,
      'last-modified': lastModified && new Date(`${String(lastModified)}Z`).toUTCString(),
      'content-type': lob.source.contentType ?? 'application/octet-stream',
      'content-length': String(size),
      'content-disposition': 'attachment',
      'content-encoding': lob.source.contentEncoding,
    });
    if (request.get('if-none-match')?.includes(String(etag))) response.writeHead(304, printable({ etag })).end();
    else if (request.method === 'HEAD') response.writeHead(200, headers).end();
    else await sendChunks(exchange, lob.stream(options.signal), () => headers);
  });
}

function upload(backend: Backend, exchange: Exchange): Promise<void> {
  const { request, response, call: options } = exchange;
  if (request.get('content-range') !== undefined) {
    throw new S3RowsError('unsupported', 'A PUT replaces the whole object. Send all of it, without Content-Range.');
  }
  const object = objectOf(exchange);
  const args = {
    ...object,
    ...encryptionOf(exchange),
    ...conditionsOf(exchange),
    // curl gives every body the type of a form unless it is told otherwise.
    contenttype: request.is('urlencoded') ? undefined : request.get('content-type'),
    contents: new Lob({
      type: 'blob',
      contentEncoding: request.get('content-encoding'),
      open: () => bodyOf(exchange, backend.limits, 'uploadBytes'),
    }),
  };
  return withRow(backend, { procedure: 'saveFile', args, options }, ({ etag, size }) => {
    if (etag) response.setHeader('etag', String(etag));
    sendJson(exchange, { key: object.name, etag, size: Number(size) });
  });
}

export const objectRoutes = (backend: Backend): Route[] => [
  {
    method: 'GET',
    path: '/v1/objects',
    operation: { id: 'listObjects', tag: 'Objects', summary: 'List a page of objects', query: PAGE, reply: LISTING },
    handle: async (exchange) => sendJson(exchange, await listObjects(backend, queryOf(exchange, PAGE), exchange.call)),
  },
  {
    method: 'GET',
    path: '/v1/objects/{key}',
    operation: {
      id: 'getObject',
      tag: 'Objects',
      summary: "Download an object's bytes",
      query: PLACE,
      headers: { 'if-none-match': 'An ETag: the reply is 304 while the object has it.', ...SSE_C_HEADERS },
      reply: '*/*',
    },
    handle: (exchange) => download(backend, exchange),
  },
  {
    method: 'PUT',
    path: '/v1/objects/{key}',
    operation: {
      id: 'putObject',
      tag: 'Objects',
      summary: 'Save the body as an object, whole or not at all',
      query: PLACE,
      headers: {
        'if-match': 'An ETag: saves only while the object has it.',
        'if-none-match': '`*` saves only if there is no such object.',
        ...SSE_C_HEADERS,
        [SSE]: '`aws:kms`, for SSE-KMS.',
        [`${SSE}-aws-kms-key-id`]: 'The id of the KMS key.',
      },
      body: '*/*',
      reply: z.object({ key: z.string(), etag: z.string(), size: z.int() }),
    },
    handle: (exchange) => upload(backend, exchange),
  },
  {
    method: 'DELETE',
    path: '/v1/objects/{key}',
    operation: { id: 'deleteObject', tag: 'Objects', summary: 'Delete an object, if it exists', query: PLACE },
    async handle(exchange) {
      if (exchange.request.get('if-match') !== undefined) {
        throw new S3RowsError('unsupported', 'A DELETE cannot be conditional. Leave out If-Match.');
      }
      const call = { procedure: 'deleteFile', args: objectOf(exchange), options: exchange.call };
      await withRow(backend, call, () => exchange.response.writeHead(204).end());
    },
  },
];
