import { S3RowsError } from '../core/errors.js';

/** The object that a call's own `endpoint` names. */
export interface ObjectAddress {
  readonly bucket: string;
  readonly key: string;
  /** The region that an AWS host names. */
  readonly region?: string;
  /** Set when the object is not in the configured store. */
  readonly elsewhere?: { readonly endpoint: string; readonly bucketInHost: boolean };
}

const AWS_HOST = /^(?:(.+)\.)?s3(?:[.-](?:dualstack\.)?([a-z]{2}(?:-[a-z]+)+-\d+))?\.amazonaws\.com(?:\.cn)?$/;

function invalid(problem: string): S3RowsError {
  const message = `endpoint ${problem}. It is the object's whole URL, such as https://host/bucket/key.`;
  return new S3RowsError('invalid_argument', message);
}

/** Refuses a URL that parsing would change, so that the one checked against the allow-list is the one requested. */
export function parseObjectUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw invalid('is not an http or https URL');
  if (url.username || url.password || /[?#]/.test(text)) throw invalid('cannot hold a user, a query or a fragment');
  if (/[\\\p{Cc}]| $/u.test(text)) throw invalid('holds a character that must be percent-encoded');
  if (/(?:\/|%2f)(?:\.|%2e){1,2}(?:\/|%2f|$)/i.test(text)) throw invalid("cannot hold a '.' or '..' segment");
  return url;
}

function split(path: string, bucketInHost?: string): { bucket: string; key: string } {
  const segments = path.split('/').slice(1);
  const bucket = bucketInHost ?? segments.shift();
  const key = segments.join('/');
  if (!bucket || !key) throw invalid('names no object');
  try {
    return { bucket, key: decodeURIComponent(key) };
  } catch {
    throw invalid('has a % that does not start UTF-8 in percent-encoding');
  }
}

/**
 * @param storeEndpoint The configured base URL; AWS when left out.
 * @param statedBucket The call's or the configured bucket, by which a host that names a bucket is known.
 */
export function addressOf(url: URL, storeEndpoint?: string, statedBucket?: string): ObjectAddress {
  if (storeEndpoint && url.href.startsWith(`${storeEndpoint}/`)) return split(url.href.slice(storeEndpoint.length));
  const aws = AWS_HOST.exec(url.host);
  const namesBucket = statedBucket !== undefined && url.hostname.startsWith(`${statedBucket}.`);
  const hostBucket = aws ? aws[1] : namesBucket ? statedBucket : undefined;
  const address = { ...split(url.pathname, hostBucket), region: aws?.[2] };
  if (aws && !storeEndpoint) return address;
  return { ...address, elsewhere: { endpoint: url.origin, bucketInHost: hostBucket !== undefined } };
}
