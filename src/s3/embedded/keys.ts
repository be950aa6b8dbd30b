// Requests for many of a bucket's keys.
import { parseXmlDocument } from '../../core/xml-document.js';
import { escapeUri } from '../http-handler.js';
import { listingXml, s3Xml } from '../listing-xml.js';
import type { ListedObject } from '../listing.js';
import { Refusal, type Bucket, type Reply, type StoreRequest } from './buckets.js';

const MAX_KEYS = 1000;

/** The keys under a prefix in byte order, each cut after its next delimiter. */
function entriesOf({ objects }: Bucket, prefix: string, delimiter: string): Buffer[] {
  const names = new Set<string>();
  for (const key of objects.keys()) {
    const end = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
    if (key.startsWith(prefix)) names.add(end < 0 ? key : key.slice(0, end + delimiter.length));
  }
  return [...names].map((name) => Buffer.from(name)).sort(Buffer.compare);
}

export function listObjects({ bucket, query }: StoreRequest): Reply {
  const [prefix, delimiter] = [query.get('prefix') ?? '', query.get('delimiter') ?? ''];
  const token = query.get('continuation-token') ?? undefined;
  const maxkeys = Math.min(MAX_KEYS, Number(query.get('max-keys') ?? MAX_KEYS));
  const after = token ? Buffer.from(token, 'base64url') : Buffer.from(query.get('start-after') ?? '');
  const encodingType = query.get('encoding-type') === 'url' ? 'url' : undefined;
  const encode = encodingType ? escapeUri : String;
  const rest = entriesOf(bucket, prefix, delimiter).filter((entry) => entry.compare(after) > 0);
  const objects: ListedObject[] = [];
  const folders: string[] = [];
  for (const name of rest.slice(0, maxkeys).map(String)) {
    const isFolder = delimiter !== '' && name.includes(delimiter, prefix.length);
    const stored = isFolder ? undefined : bucket.objects.get(name);
    if (stored) objects.push({ ...stored, key: encode(name), size: stored.bytes.length, storageClass: 'STANDARD' });
    else folders.push(encode(name));
  }
  const nexttoken = rest.length > maxkeys ? rest[maxkeys - 1]?.toString('base64url') : undefined;
  const echoed = { prefix: encode(prefix), delimiter: encode(delimiter), maxkeys, nexttoken: token };
  return { body: listingXml(bucket.name, echoed, { objects, folders, nexttoken }, encodingType) };
}

export function deleteObjects({ bucket, body }: StoreRequest): Reply {
  const { children } = parseXmlDocument(body.toString(), (reason) => new Refusal(400, 'MalformedXML', reason));
  const keys = children.flatMap((object) => object.children.filter(({ name }) => name === 'Key'));
  for (const { text } of keys) bucket.objects.delete(text);
  return { body: s3Xml({ DeleteResult: { Deleted: keys.map(({ text }) => ({ Key: text })) } }) };
}
