import { S3RowsError, messageOf, type ErrorCode } from '../core/errors.js';
import type { BucketTarget } from './target.js';

export type Action = 'read' | 'save' | 'delete' | 'list';

/** A failed request, in the terms that the SDK's errors and the socket's have in common. */
export interface Failure {
  /** S3's error code, or the error's name. */
  readonly name: string;
  readonly message: string;
  /** Left out when no whole reply came. */
  readonly status?: number;
  /** The system's code, such as ECONNRESET. */
  readonly code?: string;
  /** The region in which the store says that the bucket is. */
  readonly region?: string;
  /** The reply's Retry-After. */
  readonly retryAfter?: string;
  /** More than 1 when a caller's own client has tried again by itself. */
  readonly attempts: number;
}

interface SdkError {
  readonly name?: string;
  readonly code?: string;
  readonly Region?: string;
  readonly $metadata?: { readonly httpStatusCode?: number; readonly attempts?: number };
  readonly $response?: { readonly headers?: Readonly<Record<string, string>> };
}

const TRANSIENT = ['RequestTimeout', 'RequestTimeTooSkewed', 'ConditionalRequestConflict', 'OperationAborted'];
/** A name that does not resolve and a certificate that is not trusted stay so. */
const LASTING_CODE = /^ENOTFOUND$|^EPROTO$|CERT|^ERR_(?:TLS|SSL|INVALID)|^UNABLE_TO/;

export function failureOf(error: unknown): Failure {
  const { name = 'Error', code, Region, $metadata, $response } = (error ?? {}) as SdkError;
  const status = $metadata?.httpStatusCode;
  return {
    name,
    message: messageOf(error),
    status: status !== undefined && status >= 300 ? status : undefined,
    code,
    region: $response?.headers?.['x-amz-bucket-region'] ?? Region,
    retryAfter: $response?.headers?.['retry-after'],
    attempts: $metadata?.attempts ?? 1,
  };
}

const lacksCredentials = ({ name }: Failure): boolean => /^(?:Credentials|Token)?ProviderError$/.test(name);

export const isExpiry = ({ name }: Failure): boolean => /^(?:ExpiredToken|TokenRefreshRequired)/.test(name);

/** Credentials that were read once may have been rotated since. */
export const mayBeStale = (failure: Failure): boolean =>
  isExpiry(failure) || ['InvalidAccessKeyId', 'InvalidToken', 'SignatureDoesNotMatch'].includes(failure.name);

/** Whether the same request may succeed a little later. */
export function isTransient(failure: Failure): boolean {
  const { name, status, code = '' } = failure;
  if (status === undefined) return !LASTING_CODE.test(code) && !lacksCredentials(failure);
  return (status >= 500 && status !== 501) || status === 408 || status === 429 || TRANSIENT.includes(name);
}

/** Stores quote a request's keys in their messages. */
function redacted(text: string, { source, connection: { credentials }, encryption }: BucketTarget): string {
  const secrets = [
    ...source.secrets,
    ...(typeof credentials === 'object' ? Object.values(credentials) : []),
    encryption.kind === 'customer' && encryption.key.toString('base64'),
  ].filter((secret) => typeof secret === 'string');
  const hidden = secrets.sort((a, b) => b.length - a.length).reduce((rest, one) => rest.replaceAll(one, '***'), text);
  return hidden.split('\n')[0]!.slice(0, 300).replace(/\.$/, '');
}

type Explanation = readonly [code: ErrorCode, reason: string];

function explainEncryption(failure: Failure, target: BucketTarget, action: Action): Explanation | undefined {
  const { name, status, message } = failure;
  if (action !== 'read' || (status !== 400 && status !== 403)) return undefined;
  if (target.encryption.kind !== 'customer') {
    if (status !== 400 || !/server.side.encryption|SSE-C/i.test(message)) return undefined;
    return ['encryption_key_missing', "it is encrypted with SSE-C. Give encryption=>'AES256' and its encryptionkey."];
  }
  if (/not applicable/i.test(message)) {
    return ['encryption_key_wrong', "it is not encrypted with SSE-C, but a key was given. Give encryption=>'none'."];
  }
  if (/secure connection/i.test(message)) return ['invalid_configuration', 'SSE-C needs an https endpoint.'];
  if (name === 'AccessDenied' ? /not authorized/i.test(message) : !/encryption|MD5|SSE/.test(message)) return undefined;
  const otherwise = /^access denied/i.test(message) ? ', or these credentials may not read it' : '';
  return ['encryption_key_wrong', `the encryptionkey is wrong: it is not the one that it was saved with${otherwise}.`];
}

function adviceOnRefusal({ name }: Failure, { source, connection, encryption }: BucketTarget, action: Action): string {
  if (connection.credentials === 'anonymous' && source.options.anonymous) {
    return 'The setting anonymous sends requests unsigned, which only a public bucket takes.';
  }
  if (connection.credentials === 'anonymous') {
    return 'Configured credentials are not sent to another endpoint: give accesskey and secretkey with the call.';
  }
  if (/AccessKey|Signature|Token/.test(name)) return 'Check accesskey, secretkey and sessiontoken.';
  if (name === 'RequestTimeTooSkewed') return "Set this machine's clock.";
  const rights = 'Check the credentials and their rights.';
  if (action === 'read') return `${rights} A missing key is also refused to those who may not list the bucket.`;
  if (action !== 'save' || encryption.kind !== 'customer') return rights;
  return `${rights} A bucket refuses SSE-C until its BlockedEncryptionTypes is NONE.`;
}

function explain(failure: Failure, target: BucketTarget, action: Action): Explanation {
  const { name, status, code, region } = failure;
  const message = redacted(failure.message, target);
  if (lacksCredentials(failure)) {
    const advice = 'Set S3ROWS_ACCESSKEY and S3ROWS_SECRETKEY, or AWS_PROFILE, or give accesskey and secretkey.';
    return ['missing_setting', `no credentials were found (${message}). ${advice}`];
  }
  if (code === 'ETIMEDOUT') {
    const silence = `${target.endpoint} was silent for ${target.limits.storeIdleSeconds} s (the limit storeIdleSeconds)`;
    return ['store_timeout', `${silence}. Check the store and the network, and try again.`];
  }
  if (status === undefined) {
    const cause = code && !message.includes(code) ? `${code} ${message}`.trim() : message;
    const isUntrusted = /CERT|^UNABLE_TO/.test(code ?? '');
    const advice = isUntrusted
      ? 'AWS_CA_BUNDLE names a file of certificates to trust.'
      : 'Check the endpoint and the network.';
    return ['store_failed', `the request to ${target.endpoint} failed (${cause}). ${advice}`];
  }
  if (status === 407) return ['store_failed', 'the proxy refused the request (407). Check its user and password.'];
  const said = `the store answered ${status}${/^Unknown|Error$/.test(name) && name !== 'InternalError' ? '' : ` ${redacted(name, target)} (${message})`}.`;
  if (name === 'NoSuchBucket' || (status === 404 && action === 'list')) {
    return ['bucket_not_found', `there is no such bucket at ${target.endpoint}. Check its name and the endpoint.`];
  }
  if (name === 'NoSuchVersion') return ['object_not_found', 'it has no version with that versionid.'];
  if (status === 404 && name !== 'NoSuchUpload' && !name.startsWith('KMS')) {
    return ['object_not_found', 'the object was not found. Check its key, in which letter case matters.'];
  }
  if (name === 'InvalidObjectState') return ['object_archived', 'it is archived. Restore it first.'];
  if (isExpiry(failure)) return ['credentials_expired', 'the credentials have expired. Renew them.'];
  if (status === 412 || name === 'ConditionalRequestConflict') return ['precondition_failed', said];
  if (status === 401 || status === 403 || name === 'InvalidToken') {
    return ['access_denied', `access was denied: ${said} ${adviceOnRefusal(failure, target, action)}`];
  }
  if (region && status <= 400 && region !== target.connection.region) {
    return [
      'store_failed',
      `the bucket is in the region ${redacted(region, target)}. Set the region and endpoint to it.`,
    ];
  }
  if (status === 400 && !isTransient(failure)) return ['invalid_argument', `${said} Check the call's arguments.`];
  return ['store_failed', `${said} ${isTransient(failure) ? 'Try again later.' : 'Check the endpoint.'}`];
}

/** An error about a request, in the one form that all of them have. */
export function actionError(
  target: BucketTarget & { readonly key?: string },
  action: Action,
  [code, reason]: Explanation,
  cause?: Error,
): S3RowsError {
  const { bucket, key } = target;
  const subject = key === undefined ? `the bucket ${bucket}` : `'${key}' in the bucket ${bucket}`;
  return new S3RowsError(code, `Cannot ${action} ${subject}: ${reason}`, { key }, cause && { cause });
}

/** The SDK's own error leads to its signed request, so the cause is a copy with what tells failures apart. */
export function causeOf(error: unknown, target: BucketTarget): Error {
  const { name = 'Error', code, $metadata } = (error ?? {}) as SdkError;
  const copy = new Error(redacted(messageOf(error), target));
  return Object.assign(copy, { name: redacted(name, target) }, code && { code }, $metadata && { $metadata });
}

export function storeError(error: unknown, target: BucketTarget, action: Action): S3RowsError {
  const failure = failureOf(error);
  const explanation = explainEncryption(failure, target, action) ?? explain(failure, target, action);
  return actionError(target, action, explanation, causeOf(error, target));
}
