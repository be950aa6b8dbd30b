import { S3RowsError } from '../core/errors.js';

export interface EncryptionSettings {
  readonly encryption?: string;
  readonly encryptionkey?: string;
}

export type Encryption =
  | { readonly kind: 'none' }
  | { readonly kind: 'customer'; readonly key: Buffer }
  | { readonly kind: 'kms'; readonly keyId?: string };

const KINDS = new Map<string, Encryption['kind']>([
  ['aes256', 'customer'],
  ['aes-256', 'customer'],
  ['aws:kms', 'kms'],
  ['aws-kms', 'kms'],
  ['none', 'none'],
]);

function kindOf({ encryption, encryptionkey }: EncryptionSettings): Encryption['kind'] {
  if (encryption === undefined) return encryptionkey === undefined ? 'none' : 'customer';
  const kind = KINDS.get(encryption.toLowerCase());
  // The value is not shown: a positional call that is off by one puts a key here.
  if (!kind) throw new S3RowsError('invalid_argument', 'encryption must be AES256 (SSE-C), aws:kms (SSE-KMS) or none.');
  return kind;
}

/** Always bytes, since the SDK guesses whether a string is base64. */
function customerKey(text: string): Buffer {
  const key = Buffer.from(text, /^[\w+/-]{43}=?$/.test(text) ? 'base64' : 'utf8');
  if (key.length === 32) return key;
  throw new S3RowsError(
    'encryption_key_malformed',
    `encryptionkey must be 32 bytes in base64 (44 characters) or 32 ASCII characters, but has ${text.length} characters.`,
  );
}

/** Refuses settings that no call could use. The key may still come with each call. */
export function checkEncryption(settings: EncryptionSettings): void {
  if (kindOf(settings) === 'customer' && settings.encryptionkey !== undefined) customerKey(settings.encryptionkey);
}

/** A call's encryption. A configured key serves only its own kind: an SSE-C key is never sent as a KMS key's id. */
export function encryptionOf(call: EncryptionSettings, configured: EncryptionSettings): Encryption {
  const usual = kindOf(configured);
  const kind = call.encryption !== undefined || usual === 'none' ? kindOf(call) : usual;
  const key = call.encryptionkey ?? (kind === usual ? configured.encryptionkey : undefined);
  if (kind === 'kms') return { kind, keyId: key };
  if (kind === 'none') {
    if (call.encryptionkey === undefined) return { kind };
    throw new S3RowsError('invalid_argument', "encryption=>'none' takes no encryptionkey. Leave out one of them.");
  }
  if (key !== undefined) return { kind, key: customerKey(key) };
  const message = 'Encryption AES256 is SSE-C, which needs a key. Give encryptionkey or set S3ROWS_ENCRYPTIONKEY.';
  throw new S3RowsError('encryption_key_missing', message);
}

/** What every read, write and part of an SSE-C object carries. The SDK takes the key as bytes, despite its types. */
export function customerKeyInput(encryption: Encryption): { SSECustomerAlgorithm?: string; SSECustomerKey?: string } {
  if (encryption.kind !== 'customer') return {};
  return { SSECustomerAlgorithm: 'AES256', SSECustomerKey: encryption.key as unknown as string };
}

/** What the request that creates an SSE-KMS object carries. S3 refuses it on any other. */
export function kmsInput(encryption: Encryption): { ServerSideEncryption?: 'aws:kms'; SSEKMSKeyId?: string } {
  return encryption.kind === 'kms' ? { ServerSideEncryption: 'aws:kms', SSEKMSKeyId: encryption.keyId } : {};
}
