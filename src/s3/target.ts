import { S3RowsError, quoted } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { accessPointOf } from './access-point.js';
import type { Connection } from './clients.js';
import { encryptionOf, type Encryption, type EncryptionSettings } from './encryption.js';
import { escapeKey } from './http-handler.js';
import { addressOf, parseObjectUrl, type ObjectAddress } from './object-url.js';
import type { ProcedureContext } from './procedure.js';
import { missingKeyPart } from './source-options.js';
import type { Source } from './source.js';

/** The arguments by which a call overrides the source's settings. */
export interface Overrides extends EncryptionSettings {
  readonly bucket?: string;
  readonly region?: string;
  readonly accesskey?: string;
  readonly secretkey?: string;
  readonly sessiontoken?: string;
}

/** A bucket, and all that a request to it needs. */
export interface BucketTarget {
  readonly source: Source;
  readonly limits: Limits;
  readonly connection: Connection;
  /** The store's base URL, by which the cache knows it. */
  readonly endpoint: string;
  readonly bucket: string;
  readonly encryption: Encryption;
  readonly requesterPays: boolean;
}

export interface ObjectTarget extends BucketTarget {
  readonly key: string;
  /** Left out for the current version. */
  readonly versionId?: string;
}

const MAX_KEY_BYTES = 1024;
/** What a compatible store takes when it has no regions. */
const ANY_REGION = 'us-east-1';

/** A region becomes part of a host name, so nothing else may pass for one. */
export const isRegion = (text: string): boolean => /^[a-z\d][a-z\d-]{0,62}$/i.test(text);

const awsDomain = (region: string): string => (region.startsWith('cn-') ? 'amazonaws.com.cn' : 'amazonaws.com');

function checkedBucket(bucket: string | undefined, context: ProcedureContext): string {
  if (bucket === undefined) {
    const message = 'No bucket is set. Give the bucket argument or option, or --bucket, or set S3ROWS_BUCKET.';
    throw new S3RowsError('missing_setting', message);
  }
  if (!/^[a-z\d][\w.-]{0,254}$/i.test(bucket) && !accessPointOf(bucket)) {
    const message = `${quoted(bucket)} is not a bucket's name, which has only letters, digits, dots and hyphens, nor an access point's ARN.`;
    throw new S3RowsError('invalid_argument', message);
  }
  if (context.allowsBucket(bucket)) return bucket;
  throw new S3RowsError('forbidden', `The bucket ${bucket} is not among the allowed buckets.`);
}

function checkedRegion(region: string | undefined): string {
  if (region === undefined) {
    const message =
      'No region is set. Give the region argument or option, or --region, or set S3ROWS_REGION or AWS_REGION.';
    throw new S3RowsError('missing_setting', message);
  }
  if (isRegion(region)) return region;
  throw new S3RowsError('invalid_argument', 'region must be a name such as us-east-1: letters, digits and hyphens.');
}

function keysIn({ accesskey, secretkey, sessiontoken }: Overrides): Connection['credentials'] | undefined {
  const missing = missingKeyPart({ accesskey, secretkey, sessiontoken });
  if (missing) {
    const message = `${missing} is missing. A call that brings its own credentials gives both accesskey and secretkey.`;
    throw new S3RowsError('invalid_argument', message);
  }
  if (!accesskey || !secretkey) return undefined;
  if (/[^ -~]/.test(accesskey + (sessiontoken ?? ''))) {
    const message = 'accesskey or sessiontoken holds a line break or another character that no key has.';
    throw new S3RowsError('invalid_argument', message);
  }
  return { accessKeyId: accesskey, secretAccessKey: secretkey, sessionToken: sessiontoken };
}

function credentialsOf(args: Overrides, { options }: Source, isElsewhere: boolean): Connection['credentials'] {
  const own = keysIn(args);
  if (own) return own;
  // Configured secrets go to the configured store alone.
  if (isElsewhere || options.anonymous) return 'anonymous';
  return keysIn(options) ?? 'configured';
}

/** A caller's own client sends every request, so a call cannot ask for what only another client could do. */
function checkOwnClient(args: Overrides, region: string | undefined, address: ObjectAddress | undefined): void {
  const asked = {
    accesskey: args.accesskey !== undefined,
    region: (args.region ?? region) !== region,
    endpoint: address?.elsewhere !== undefined,
  };
  const [name] = Object.entries(asked).find(([, differs]) => differs) ?? [];
  if (name === undefined) return;
  const message = `${name} cannot be changed for one call, since the connector has its own S3Client. Use another connector.`;
  throw new S3RowsError('invalid_argument', message);
}

async function locate(args: Overrides, context: ProcedureContext, address?: ObjectAddress): Promise<BucketTarget> {
  const { source, limits } = context;
  const bucket = checkedBucket(address?.bucket ?? args.bucket ?? source.options.bucket, context);
  const elsewhere = address?.elsewhere;
  const configured = elsewhere ? {} : source.options;
  const encryption = encryptionOf(args, configured);
  const credentials = credentialsOf(args, source, elsewhere !== undefined);
  const store = await source.store();
  if (source.options.client) checkOwnClient(args, store.region, address);
  const endpoint = elsewhere?.endpoint ?? store.endpoint;
  const accessPoint = accessPointOf(bucket);
  const stated = accessPoint?.region ?? address?.region ?? args.region ?? store.region;
  const region = checkedRegion(stated ?? (endpoint && ANY_REGION));
  return {
    source,
    limits,
    connection: {
      endpoint,
      bucketInHost: elsewhere?.bucketInHost,
      accessPoint: accessPoint && true,
      region,
      credentials,
    },
    endpoint: endpoint ?? `https://s3.${awsDomain(region)}`,
    bucket,
    encryption,
    requesterPays: configured.requesterpays ?? false,
  };
}

/** How every request names its bucket. */
export function bucketInput({ bucket, requesterPays }: BucketTarget): { Bucket: string; RequestPayer?: 'requester' } {
  return { Bucket: bucket, RequestPayer: requesterPays ? 'requester' : undefined };
}

export const locateBucket = (args: Overrides, context: ProcedureContext): Promise<BucketTarget> =>
  locate(args, context);

/** Refuses text that is no key's beginning. `subject` is the argument's name. */
export function checkKeyText(text: string, subject: string): void {
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_KEY_BYTES) {
    const message = `${subject} ${quoted(text)} has ${bytes} bytes of UTF-8, and a key has at most 1,024.`;
    throw new S3RowsError('invalid_argument', message);
  }
  if (/\p{Surrogate}/u.test(text)) {
    throw new S3RowsError('invalid_argument', `${subject} holds half of a surrogate pair, which UTF-8 cannot write.`);
  }
}

/** The object with a key in a bucket. */
export function objectIn(bucket: BucketTarget, key: string): ObjectTarget {
  checkKeyText(key, 'name');
  // AWS takes these as they are. Other stores, and proxies before them, resolve them to another key or to the bucket.
  if (bucket.connection.endpoint && /(?:^|\/)\.\.?(?:\/|$)|^\/+$/.test(key)) {
    const message = `The key ${quoted(key)} has a '.' or '..' segment or only slashes, which this store may take for another key. Use another name.`;
    throw new S3RowsError('invalid_argument', message, { key });
  }
  return { ...bucket, key };
}

/** The object that a call names, by `name` or by its own `endpoint`. */
export async function locateObject(
  args: Overrides & { readonly name: string; readonly endpoint?: string; readonly versionid?: string },
  context: ProcedureContext,
): Promise<ObjectTarget> {
  const versionId = args.versionid;
  if (args.endpoint === undefined) return { ...objectIn(await locate(args, context), args.name), versionId };
  const url = parseObjectUrl(args.endpoint);
  if (!context.allowsEndpoint(url)) {
    const message = `The endpoint ${quoted(url.href)} is not under any of the allowed endpoints. Leave it out, or have it allowed.`;
    throw new S3RowsError('forbidden', message);
  }
  const { source } = context;
  const address = addressOf(url, (await source.store()).endpoint, args.bucket ?? source.options.bucket);
  return { ...objectIn(await locate(args, context, address), address.key), versionId };
}

export function urlOf({ connection: { endpoint, bucketInHost, region }, bucket, key }: ObjectTarget): string {
  const path = escapeKey(key);
  const accessPoint = accessPointOf(bucket);
  if (accessPoint) {
    const base = endpoint ?? `https://s3-accesspoint.${region}.${awsDomain(region)}`;
    return `${base.replace('://', `://${accessPoint.label}.`)}/${path}`;
  }
  if (endpoint) return bucketInHost ? `${endpoint}/${path}` : `${endpoint}/${bucket}/${path}`;
  const host = `s3.${region}.${awsDomain(region)}`;
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}/${path}` : `https://${host}/${bucket}/${path}`;
}
