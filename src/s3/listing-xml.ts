import type { ListQuery, Page } from './listing.js';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Control characters become references, as in S3's own replies: a parser would turn a bare CR into LF. */
const escapeText = (text: string): string =>
  text.replace(/[&<>\p{Cc}\u2028]/gu, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);

function elements(values: Readonly<Record<string, string | number | boolean | undefined>>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : `<${name}>${escapeText(String(value))}</${name}>`))
    .join('');
}

/** A page as S3's ListBucketResult. `encodingType` says that the caller has URL-encoded its keys. */
export function listingXml(bucket: string, query: ListQuery, page: Page, encodingType?: 'url'): string {
  const heading = elements({
    Name: bucket,
    Prefix: query.prefix ?? '',
    ContinuationToken: query.nexttoken || undefined,
    NextContinuationToken: page.nexttoken,
    KeyCount: page.objects.length + page.folders.length,
    MaxKeys: query.maxkeys ?? 1000,
    Delimiter: query.delimiter || undefined,
    EncodingType: encodingType,
    IsTruncated: page.nexttoken !== undefined,
  });
  const contents = page.objects.map(
    ({ key: Key, lastModified, etag: ETag, size: Size, storageClass: StorageClass }) => {
      const fields = { Key, LastModified: lastModified?.toISOString(), ETag, Size, StorageClass };
      return `<Contents>${elements(fields)}</Contents>`;
    },
  );
  const folders = page.folders.map((Prefix) => `<CommonPrefixes>${elements({ Prefix })}</CommonPrefixes>`);
  return (
    '<?xml version="1.0" encoding="UTF-8"?>\n<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">' +
    `${heading}${contents.join('')}${folders.join('')}</ListBucketResult>`
  );
}
