import { fastXml } from '../core/xml-document.js';
import type { ListQuery, Page } from './listing.js';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Control characters become references, as in S3's own replies: a parser would turn a bare CR into LF. */
const escapeText = (text: string): string =>
  text.replace(/[&<>\p{Cc}\u2028]/gu, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);

/** A document as S3 writes it. An array repeats its element, `@_name` is an attribute, and undefined is left out. */
export function s3Xml(root: Readonly<Record<string, object>>): string {
  const builder = new (fastXml().XMLBuilder)({
    ignoreAttributes: false,
    processEntities: false,
    tagValueProcessor: (_, value) => escapeText(String(value)),
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build(root)}`;
}

/** A page as S3's ListBucketResult. `encodingType` says that the caller has URL-encoded its keys. */
export const listingXml = (bucket: string, query: ListQuery, page: Page, encodingType?: 'url'): string =>
  s3Xml({
    ListBucketResult: {
      '@_xmlns': 'http://s3.amazonaws.com/doc/2006-03-01/',
      Name: bucket,
      Prefix: query.prefix ?? '',
      ContinuationToken: query.nexttoken || undefined,
      NextContinuationToken: page.nexttoken,
      KeyCount: page.objects.length + page.folders.length,
      MaxKeys: query.maxkeys ?? 1000,
      Delimiter: query.delimiter || undefined,
      EncodingType: encodingType,
      IsTruncated: page.nexttoken !== undefined,
      Contents: page.objects.map(({ key, lastModified, etag, size, storageClass }) => ({
        Key: key,
        LastModified: lastModified?.toISOString(),
        ETag: etag,
        Size: size,
        StorageClass: storageClass,
      })),
      CommonPrefixes: page.folders.map((folder) => ({ Prefix: folder })),
    },
  });
