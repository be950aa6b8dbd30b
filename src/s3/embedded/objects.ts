// Reads and writes of one object. Nothing waits between a check and the write, so a conditional write is atomic.
import { md5, objectOf, Refusal, type Headers, type Reply, type StoredObject, type StoreRequest } from './buckets.js';

const KEY_DIGEST = 'x-amz-server-side-encryption-customer-key-md5';
const KEPT_HEADER = /^(?:content-(?:type|encoding|language|disposition)|cache-control|x-amz-meta-.*)$/;

const noSuchKey = (): Refusal => new Refusal(404, 'NoSuchKey', 'There is no such key.');
const conditionFails = (): Refusal => new Refusal(412, 'PreconditionFailed', 'A condition does not hold.');
const isEtag = (given: string, { etag }: StoredObject): boolean =>
  given === '*' || `"${given.replaceAll('"', '')}"` === etag;

export function keptHeaders({ headers }: StoreRequest): Headers {
  const kept = Object.entries(headers).filter(([name]) => KEPT_HEADER.test(name) || name === KEY_DIGEST);
  return { 'content-type': 'application/octet-stream', ...Object.fromEntries(kept) };
}

export function checkWrite({ bucket, key, headers }: StoreRequest): void {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers;
  const stored = bucket.objects.get(key);
  if (ifMatch && !stored) throw noSuchKey();
  if (stored && (ifNoneMatch === '*' || (ifMatch && !isEtag(ifMatch, stored)))) throw conditionFails();
}

export function checkDigest({ headers, body }: StoreRequest): void {
  const digest = headers['content-md5'];
  if (digest && digest !== md5(body).toString('base64'))
    throw new Refusal(400, 'BadDigest', 'The Content-MD5 is not that of the body.');
}

/** As LocalStack does, it checks the key and does not encrypt. */
function checkCustomerKey(given: string | undefined, stored: StoredObject): void {
  const needed = stored.headers[KEY_DIGEST];
  if (given === needed) return;
  if (!given)
    throw new Refusal(400, 'InvalidRequest', 'The object was stored with Server Side Encryption and needs its key.');
  if (!needed) throw new Refusal(400, 'InvalidRequest', 'The encryption parameters are not applicable to this object.');
  throw new Refusal(403, 'AccessDenied', 'The encryption key is not that of the object.');
}

/** The first and the last byte of a Range header. */
function rangeOf(header: string | undefined, size: number): [number, number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!from && !to) return undefined;
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  if (first >= size) throw new Refusal(416, 'InvalidRange', 'The range starts past the end of the object.');
  return [first, from && to ? Math.min(Number(to), size - 1) : size - 1];
}

export function getObject({ bucket, key, headers: asked }: StoreRequest): Reply {
  const stored = bucket.objects.get(key);
  if (!stored) throw noSuchKey();
  checkCustomerKey(asked[KEY_DIGEST], stored);
  if (!isEtag(asked['if-match'] ?? '*', stored)) throw conditionFails();
  const { bytes, etag, lastModified } = stored;
  const headers = { ...stored.headers, etag, 'last-modified': lastModified.toUTCString(), 'accept-ranges': 'bytes' };
  if (asked['if-none-match'] && isEtag(asked['if-none-match'], stored)) return { status: 304, headers };
  const range = rangeOf(asked.range, bytes.length);
  if (!range) return { headers, body: bytes };
  const [first, last] = range;
  const ranged = { ...headers, 'content-range': `bytes ${first}-${last}/${bytes.length}` };
  return { status: 206, headers: ranged, body: bytes.subarray(first, last + 1) };
}

export function putObject(request: StoreRequest): Reply {
  checkWrite(request);
  checkDigest(request);
  const stored = objectOf(request.body, keptHeaders(request));
  request.bucket.objects.set(request.key, stored);
  return { headers: { etag: stored.etag } };
}

export function deleteObject({ bucket, key }: StoreRequest): Reply {
  bucket.objects.delete(key);
  return { status: 204 };
}
