// The HTTP side of the embedded store: path-style requests, whose signatures are not checked.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../core/errors.js';
import { s3Xml } from '../listing-xml.js';
import { emptyBucket, Refusal, type Bucket, type Reply, type StoreRequest } from './buckets.js';
import { deleteObjects, listObjects } from './keys.js';
import { deleteObject, getObject, putObject } from './objects.js';
import { abortUpload, completeUpload, createUpload, listUploads, uploadPart } from './uploads.js';

type Operations = Readonly<Record<string, (request: StoreRequest) => Reply>>;

/** By the method and, if the request has one of these, the parameter that names the operation. */
const OF_BUCKET: Operations = {
  GET: listObjects,
  HEAD: () => ({}),
  PUT: () => ({}),
  'GET uploads': listUploads,
  'POST delete': deleteObjects,
};
const OF_OBJECT: Operations = {
  GET: getObject,
  HEAD: getObject,
  PUT: putObject,
  DELETE: deleteObject,
  'POST uploads': createUpload,
  'PUT uploadId': uploadPart,
  'POST uploadId': completeUpload,
  'DELETE uploadId': abortUpload,
};
const NAMING_PARAMETERS = ['uploads', 'uploadId', 'delete', 'acl', 'tagging', 'versions', 'location', 'policy'];

/** The AWS SDKs send a stream as chunks, each after a line with its length in hexadecimal. */
function withoutChunks(body: Buffer): Buffer {
  const chunks: Buffer[] = [];
  for (let at = 0; ;) {
    const start = body.indexOf('\r\n', at) + 2;
    const length = parseInt(body.toString('latin1', at, start), 16);
    if (!(length > 0)) return Buffer.concat(chunks);
    chunks.push(body.subarray(start, start + length));
    at = start + length + 2;
  }
}

function unpacked(message: IncomingMessage, body: Buffer): Pick<StoreRequest, 'headers' | 'body'> {
  const { 'content-encoding': encodings = '', ...others } = message.headers as StoreRequest['headers'];
  const own = encodings.replace(/,? *aws-chunked,? */, '');
  const isChunked = others['x-amz-content-sha256']?.startsWith('STREAMING-');
  return {
    headers: { ...others, ...(own && { 'content-encoding': own }) },
    body: isChunked ? withoutChunks(body) : body,
  };
}

function answer(buckets: Map<string, Bucket>, message: IncomingMessage, body: Buffer): Reply {
  // A web page can point a name of its own at this address.
  if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(message.headers.host ?? ''))
    throw new Refusal(403, 'AccessDenied', 'The embedded store answers only as 127.0.0.1.');
  const [, name = '', path = '', search] = /^\/([^/?]*)\/?([^?]*)\??(.*)$/s.exec(message.url ?? '') ?? [];
  const key = decodeURIComponent(path);
  const query = new URLSearchParams(search);
  const wanted = [message.method, ...NAMING_PARAMETERS.filter((parameter) => query.has(parameter))].join(' ');
  const operation = (key ? OF_OBJECT : OF_BUCKET)[wanted];
  if (!name || !operation || 'x-amz-copy-source' in message.headers)
    throw new Refusal(501, 'NotImplemented', 'The embedded store does not have this operation.');
  if (wanted === 'PUT' && !key && !buckets.has(name)) buckets.set(name, emptyBucket(name));
  const bucket = buckets.get(name);
  if (!bucket) throw new Refusal(404, 'NoSuchBucket', 'There is no such bucket.');
  return operation({ bucket, key, query, ...unpacked(message, body) });
}

function refusalOf(error: unknown): Reply {
  const { status, code } = error instanceof Refusal ? error : { status: 400, code: 'InvalidRequest' };
  return { status, body: s3Xml({ Error: { Code: code, Message: messageOf(error) } }) };
}

export function replyTo(buckets: Map<string, Bucket>, message: IncomingMessage): Promise<Reply> {
  return buffer(message)
    .then((body) => answer(buckets, message, body))
    .catch(refusalOf);
}

export async function respond(
  buckets: Map<string, Bucket>,
  message: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { status = 200, headers, body = '' } = await replyTo(buckets, message);
  const length = status === 204 || status === 304 ? {} : { 'content-length': Buffer.byteLength(body) };
  response.writeHead(status, { 'content-type': 'application/xml', ...headers, ...length }).end(body);
}
