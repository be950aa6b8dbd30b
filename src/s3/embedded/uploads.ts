// Multipart uploads.
import { randomUUID } from 'node:crypto';
import { parseXmlDocument } from '../../core/xml-document.js';
import { s3Xml } from '../listing-xml.js';
import { md5, objectOf, Refusal, type Reply, type StoredObject, type StoreRequest, type Upload } from './buckets.js';
import { checkDigest, checkWrite, keptHeaders } from './objects.js';

const LEAST_PART_BYTES = 5 * 1024 * 1024;

function uploadOf({ bucket, query }: StoreRequest): Upload & { readonly id: string } {
  const id = query.get('uploadId') ?? '';
  const upload = bucket.uploads.get(id);
  if (!upload) throw new Refusal(404, 'NoSuchUpload', 'There is no such upload.');
  return { ...upload, id };
}

export function createUpload(request: StoreRequest): Reply {
  const { bucket, key } = request;
  const id = randomUUID();
  bucket.uploads.set(id, { key, headers: keptHeaders(request), parts: new Map() });
  return { body: s3Xml({ InitiateMultipartUploadResult: { Bucket: bucket.name, Key: key, UploadId: id } }) };
}

export function uploadPart(request: StoreRequest): Reply {
  checkDigest(request);
  const part = objectOf(request.body, {});
  uploadOf(request).parts.set(Number(request.query.get('partNumber')), part);
  return { headers: { etag: part.etag } };
}

function namedParts({ body }: StoreRequest, upload: Upload): StoredObject[] {
  const { children } = parseXmlDocument(body.toString(), (reason) => new Refusal(400, 'MalformedXML', reason));
  return children.map((element, index) => {
    const number = Number(element.children.find(({ name }) => name === 'PartNumber')?.text);
    const part = upload.parts.get(number);
    if (!part) throw new Refusal(400, 'InvalidPart', `Part ${number} was not uploaded.`);
    if (part.bytes.length < LEAST_PART_BYTES && index < children.length - 1)
      throw new Refusal(400, 'EntityTooSmall', `Part ${number} is too small.`);
    return part;
  });
}

export function completeUpload(request: StoreRequest): Reply {
  const { bucket, key } = request;
  const upload = uploadOf(request);
  checkWrite(request);
  const parts = namedParts(request, upload);
  const digests = parts.map(({ etag }) => Buffer.from(etag.replaceAll('"', ''), 'hex'));
  const etag = `${md5(Buffer.concat(digests)).toString('hex')}-${parts.length}`;
  const stored = objectOf(Buffer.concat(parts.map(({ bytes }) => bytes)), upload.headers, etag);
  bucket.objects.set(key, stored);
  bucket.uploads.delete(upload.id);
  return { body: s3Xml({ CompleteMultipartUploadResult: { Bucket: bucket.name, Key: key, ETag: stored.etag } }) };
}

export function abortUpload(request: StoreRequest): Reply {
  request.bucket.uploads.delete(uploadOf(request).id);
  return { status: 204 };
}

export function listUploads({ bucket, query }: StoreRequest): Reply {
  const open = [...bucket.uploads].filter(([, { key }]) => key.startsWith(query.get('prefix') ?? ''));
  const uploads = open.map(([id, { key }]) => ({ Key: key, UploadId: id }));
  return { body: s3Xml({ ListMultipartUploadsResult: { Bucket: bucket.name, IsTruncated: false, Upload: uploads } }) };
}
