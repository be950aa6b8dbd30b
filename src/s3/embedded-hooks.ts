// What S3 does and fauxqs does not: conditional writes, SSE-C's checks, Content-Encoding, large bodies and listings
// in byte order. Nothing here waits between a check and the write, so a conditional write is atomic.
import type { IncomingHttpHeaders } from 'node:http';
import type { BuildAppOptions, buildApp } from 'fauxqs';
import { escapeUri } from './http-handler.js';
import { listingXml } from './listing-xml.js';
import type { ListedObject } from './listing.js';

export type MemoryStore = NonNullable<BuildAppOptions['stores']>['s3Store'];

type Fields = Readonly<Record<string, string | undefined>>;
type StoredObject = ReturnType<MemoryStore['getObject']>;
type Refusal = readonly [status: number, code: string, message: string];

const KEY_DIGEST = 'x-amz-server-side-encryption-customer-key-md5';
/** The request headers that an object keeps and its replies repeat. fauxqs keeps only metadata. */
const KEPT_HEADERS = ['content-encoding', KEY_DIGEST];
const MAX_KEYS = 1000;

function find(store: MemoryStore, bucket: string, key: string): StoredObject | undefined {
  try {
    return store.getObject(bucket, key);
  } catch {
    return undefined;
  }
}

function refuseWrite(headers: IncomingHttpHeaders, stored: StoredObject | undefined): Refusal | undefined {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers;
  if (!stored) return ifMatch ? [404, 'NoSuchKey', 'There is no such key.'] : undefined;
  const holds = ifNoneMatch !== '*' && (ifMatch ?? stored.etag) === stored.etag;
  return holds ? undefined : [412, 'PreconditionFailed', 'A condition does not hold.'];
}

/** As LocalStack does, it checks the key and does not encrypt. */
function refuseRead(headers: IncomingHttpHeaders, stored: StoredObject): Refusal | undefined {
  const [given, needed] = [headers[KEY_DIGEST], stored.metadata[KEY_DIGEST]];
  if (given === needed) return undefined;
  if (!given) return [400, 'InvalidRequest', 'The object was stored with Server Side Encryption and needs its key.'];
  if (!needed) return [400, 'InvalidRequest', 'The encryption parameters are not applicable to this object.'];
  return [403, 'AccessDenied', 'The encryption key is not that of the object.'];
}

function listing(store: MemoryStore, bucket: string, query: Fields): string {
  const { prefix = '', delimiter, 'continuation-token': token } = query;
  const maxkeys = Math.min(MAX_KEYS, Number(query['max-keys'] ?? MAX_KEYS));
  const after = token ? Buffer.from(token, 'base64url') : Buffer.from(query['start-after'] ?? '');
  const encodingType = query['encoding-type'] === 'url' ? 'url' : undefined;
  const encode = encodingType ? escapeUri : String;
  const all = store.listObjects(bucket, { prefix, delimiter, maxKeys: Infinity });
  const rest = [...all.objects, ...all.commonPrefixes]
    .map((entry) => ({ entry, bytes: Buffer.from(typeof entry === 'string' ? entry : entry.key) }))
    .filter(({ bytes }) => bytes.compare(after) > 0)
    .sort((a, b) => a.bytes.compare(b.bytes));
  const objects: ListedObject[] = [];
  const folders: string[] = [];
  for (const { entry } of rest.slice(0, maxkeys)) {
    if (typeof entry === 'string') folders.push(encode(entry));
    else objects.push({ ...entry, key: encode(entry.key), size: entry.contentLength, storageClass: 'STANDARD' });
  }
  const nexttoken = rest.length > maxkeys ? rest[maxkeys - 1]?.bytes.toString('base64url') : undefined;
  const echoed = { prefix: encode(prefix), delimiter: encode(delimiter ?? ''), maxkeys, nexttoken: token };
  return listingXml(bucket, echoed, { objects, folders, nexttoken }, encodingType);
}

export function addS3Behaviour(app: ReturnType<typeof buildApp>, store: MemoryStore): void {
  // A parser that takes the raw stream has no size limit.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, body, done) => {
    body.toArray().then((chunks: Buffer[]) => done(null, Buffer.concat(chunks)), done);
  });

  app.addHook('preHandler', (request, reply, proceed) => {
    const { method, headers } = request;
    const { bucket = '', '*': key } = request.params as Fields;
    const query = request.query as Fields;
    const answer = (status: number, xml: string): void => void reply.code(status).type('application/xml').send(xml);
    const stored = key ? find(store, bucket, key) : undefined;
    let refusal: Refusal | undefined;
    if (!['127.0.0.1', 'localhost'].includes(request.hostname)) {
      // A web page can point a name of its own at this address.
      refusal = [403, 'AccessDenied', 'The embedded store answers only as 127.0.0.1.'];
    } else if (!store.hasBucket(bucket)) {
      return proceed();
    } else if (method === 'GET' && !key && query['list-type'] === '2') {
      return answer(200, listing(store, bucket, query));
    } else if (key && (method === 'PUT' || method === 'POST')) {
      request.body ??= Buffer.alloc(0);
      for (const name of KEPT_HEADERS)
        if (headers[name] !== 'aws-chunked') headers[`x-amz-meta-${name}`] = headers[name];
      refusal = refuseWrite(headers, stored);
    } else if (stored && method !== 'DELETE') {
      refusal = refuseRead(headers, stored);
      for (const name of refusal ? [] : KEPT_HEADERS)
        if (stored.metadata[name]) reply.header(name, stored.metadata[name]);
    }
    if (!refusal) return proceed();
    const [status, code, message] = refusal;
    answer(status, `<Error><Code>${code}</Code><Message>${message}</Message></Error>`);
  });
}
