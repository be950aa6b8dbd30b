import type { IncomingHttpHeaders } from 'node:http';

/** Amazon's, Ceph's, MinIO's, Cloudflare's and Google's: they write a new version beside the old, and then switch. */
const ISOLATING_SERVER = /^(?:AmazonS3|Ceph|MinIO|cloudflare|UploadServer)/i;
const MULTIPART_ETAG = /^"?[\da-f]{32}-\d+"?$/;

/**
 * Whether a reply's bytes are all of one version, even if the object is being replaced. An object of parts is not one
 * file that a later write could overwrite in place, except on LocalStack, which joins them into one.
 */
export function isolatesReads(headers: IncomingHttpHeaders): boolean {
  const server = String(headers.server);
  if ('x-localstack' in headers || server.startsWith('TwistedWeb')) return false;
  return ISOLATING_SERVER.test(server) || MULTIPART_ETAG.test(headers.etag ?? '');
}
