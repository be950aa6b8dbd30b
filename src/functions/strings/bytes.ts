import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { S3RowsError, quoted } from '../../core/errors.js';
import type { FunctionDefinition, Operand } from '../definition.js';
import { bothEngines, fail, lazyModule, signature } from '../signature.js';
import { roomInEngine } from './lengths.js';

const iconv = lazyModule(async () => (await import('iconv-lite')).default);

const BYTE_ORDER_MARK = '\ufeff';
const BLOCK_BYTES = 16;

/** The encodings that write bytes as text, not text as bytes. */
const NOTATIONS: Readonly<Record<string, { encoding: BufferEncoding; pattern: RegExp; groupSize: number }>> = {
  HEX: { encoding: 'hex', pattern: /^[\da-f]*$/i, groupSize: 2 },
  BASE64: { encoding: 'base64', pattern: /^[\w+/-]*=?=?$/, groupSize: 4 },
};

function knownEncoding(name: string): string {
  if (iconv.loaded().encodingExists(name)) return name;
  const message = `The encoding ${quoted(name)} is not known. Use HEX, BASE64 or a character set such as UTF-8.`;
  throw new S3RowsError('invalid_argument', message);
}

function toBytes(text: string, name: string, lossy = false): Uint8Array {
  const upper = name.toUpperCase();
  const notation = NOTATIONS[upper];
  if (notation) {
    const digits = text.replace(/[\r\n]/g, '');
    const valid = notation.pattern.test(digits) && digits.length % notation.groupSize === 0;
    return valid ? Buffer.from(digits, notation.encoding) : fail(`TO_BYTES cannot read ${quoted(text)} as ${upper}.`);
  }
  if (upper === 'UTF-8-BOM') return Buffer.from(BYTE_ORDER_MARK + text);
  // Java writes UTF-16 with the high byte first, after a byte order mark.
  if (upper === 'UTF-16') return iconv.loaded().encode(text && BYTE_ORDER_MARK + text, 'UTF-16BE');
  const bytes = iconv.loaded().encode(text, knownEncoding(name));
  if (lossy || iconv.loaded().decode(bytes, name, { stripBOM: false }) === text) return bytes;
  return fail(
    `TO_BYTES cannot write ${quoted(text)} in ${name}. Use UTF-8, or pass true to write ? for what it lacks.`,
  );
}

function toChars(bytes: Uint8Array, name: string, lossy = false): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const upper = name.toUpperCase();
  if (upper === 'HEX') return buffer.toString('hex').toUpperCase();
  if (upper === 'BASE64') return buffer.toString('base64');
  const encoding = upper === 'UTF-8-BOM' ? 'UTF-8' : knownEncoding(name);
  const options = { stripBOM: upper === 'UTF-8-BOM' || upper === 'UTF-16', defaultEncoding: 'utf16be' } as const;
  const text = iconv.loaded().decode(buffer, encoding, options);
  // The replacement character is a fault unless the bytes spell it.
  const spelled = (): boolean =>
    /^UTF/.test(upper) && buffer.includes(iconv.loaded().encode(text, encoding, { addBOM: false }));
  // iconv-lite drops half a UTF-16 unit without a trace.
  const cut = /^UTF-?16/.test(upper) && buffer.length % 2 === 1;
  if (lossy || (!cut && (!text.includes('\ufffd') || spelled()))) return text;
  throw new S3RowsError('invalid_encoding', `TO_CHARS was given bytes that are not ${name}. Name their encoding.`);
}

const byEncoding =
  (sql: Readonly<Record<string, string>>) =>
  ([, encoding]: readonly Operand[]): string | undefined =>
    sql[String(encoding!.constant).toUpperCase()];

function hash(name: string, algorithm: string, start: string, spark: string): FunctionDefinition {
  const body = algorithm === 'sha512' ? {} : { duckdb: `unhex(${algorithm}({0}))` };
  return {
    name,
    syntax: `${name}(value)`,
    doc: `The ${algorithm.toUpperCase().replace('SHA', 'SHA-')} digest of bytes, or of text in UTF-8.`,
    example: { sql: `LEFT(CAST(TO_CHARS(${name}('abc'), 'HEX') AS string), 8)`, result: start },
    signatures: (['string', 'varbinary', 'clob', 'blob'] as const).map((type) =>
      signature([type], 'varbinary', {
        spark: `unhex(${spark})`,
        ...('duckdb' in body ? body : { evaluate: ([value]) => createHash(algorithm).update(value).digest() }),
      }),
    ),
  };
}

/** Teiid fills a key with zeros to whole blocks. */
function aesKey(key: Uint8Array): [algorithm: string, key: Buffer] {
  if (key.length === 0 || key.length > 2 * BLOCK_BYTES) fail(`An AES key has 1 to 32 bytes, not ${key.length}.`);
  const length = Math.ceil(key.length / BLOCK_BYTES) * BLOCK_BYTES;
  return [`aes-${length * 8}-cbc`, Buffer.concat([key], length)];
}

function encrypt([data, key]: readonly [Uint8Array, Uint8Array]): Uint8Array {
  const vector = randomBytes(BLOCK_BYTES);
  const cipher = createCipheriv(...aesKey(key), vector);
  return Buffer.concat([vector, cipher.update(data), cipher.final()]);
}

function decrypt([data, key]: readonly [Uint8Array, Uint8Array]): Uint8Array {
  const [algorithm, fullKey] = aesKey(key);
  try {
    const cipher = createDecipheriv(algorithm, fullKey, data.subarray(0, BLOCK_BYTES));
    return Buffer.concat([cipher.update(data.subarray(BLOCK_BYTES)), cipher.final()]);
  } catch {
    return fail('AES_DECRYPT was given the wrong key, or bytes that AES_ENCRYPT did not make.');
  }
}

const AES_EXAMPLE = {
  sql: "TO_CHARS(AES_DECRYPT(AES_ENCRYPT(X'CAFE', MD5('key')), MD5('key')), 'HEX')",
  result: 'CAFE',
};

export const BYTES: readonly FunctionDefinition[] = [
  {
    name: 'TO_BYTES',
    syntax: 'TO_BYTES(text, encoding [, lossy])',
    doc: 'text as bytes in a character set or `UTF-8-BOM`, or the bytes that `HEX` or `BASE64` text spells. A character that the set lacks is an error unless lossy is true.',
    example: { sql: "TO_CHARS(TO_BYTES('é', 'ISO-8859-1'), 'HEX')", result: 'E9' },
    prepare: iconv.prepare,
    signatures: [
      signature(['clob', 'string'], 'blob', {
        duckdb: byEncoding({ 'UTF-8': 'encode({0})' }),
        spark: byEncoding({ 'UTF-8': "encode({0}, 'UTF-8')" }),
        evaluate: (values) => toBytes(...values),
      }),
      signature(['clob', 'string', 'boolean'], 'blob', { evaluate: (values) => toBytes(...values) }),
    ],
  },
  {
    name: 'TO_CHARS',
    syntax: 'TO_CHARS(bytes, encoding [, lossy])',
    doc: 'bytes read in a character set, or written as `HEX` or `BASE64`. Invalid bytes are an error unless lossy is true.',
    example: { sql: "TO_CHARS(X'6869', 'BASE64')", result: 'aGk=' },
    prepare: iconv.prepare,
    signatures: [
      signature(['blob', 'string'], 'clob', {
        shortcuts: {
          duckdb: (operands, limits) => {
            const bytes = `CASE WHEN octet_length({0}) * 2 <= ${roomInEngine('duckdb', limits.documentBytes)} THEN {0} END`;
            return byEncoding({ HEX: `hex(${bytes})`, BASE64: `to_base64(${bytes})` })(operands);
          },
        },
        spark: byEncoding({ HEX: 'hex({0})', BASE64: "regexp_replace(base64({0}), '[^A-Za-z0-9+/=]', '')" }),
        evaluate: (values) => toChars(...values),
      }),
      signature(['blob', 'string', 'boolean'], 'clob', { evaluate: (values) => toChars(...values) }),
    ],
  },
  hash('MD5', 'md5', '90015098', 'md5({0})'),
  hash('SHA1', 'sha1', 'A9993E36', 'sha1({0})'),
  hash('SHA2_256', 'sha256', 'BA7816BF', 'sha2({0}, 256)'),
  hash('SHA2_512', 'sha512', 'DDAF35A1', 'sha2({0}, 512)'),
  {
    name: 'OCTET_LENGTH',
    syntax: 'OCTET_LENGTH(value)',
    doc: 'The number of bytes, or of those of text in UTF-8.',
    example: { sql: "OCTET_LENGTH('é')", result: '2' },
    signatures: [
      signature(['string'], 'integer', { duckdb: 'strlen({0})', spark: 'octet_length({0})' }),
      signature(['blob'], 'integer', bothEngines('octet_length({0})')),
    ],
  },
  {
    name: 'AES_ENCRYPT',
    syntax: 'AES_ENCRYPT(bytes, key)',
    doc: 'bytes encrypted with AES in CBC mode, after a random 16-byte vector. The result is not authenticated.',
    example: AES_EXAMPLE,
    varies: 'row',
    signatures: [signature(['varbinary', 'varbinary'], 'varbinary', { evaluate: encrypt })],
  },
  {
    name: 'AES_DECRYPT',
    syntax: 'AES_DECRYPT(bytes, key)',
    doc: 'The bytes that AES_ENCRYPT was given.',
    example: AES_EXAMPLE,
    signatures: [signature(['varbinary', 'varbinary'], 'varbinary', { evaluate: decrypt })],
  },
];
