// What a file is, from its first bytes.
import { S3RowsError } from '../../core/errors.js';
import { fileName, sentence } from './file-name.js';

/** The bytes that the functions here look at. */
export const SIGNATURE_BYTES = 1024;

const CONVERT = 'Store its rows as CSV, JSON, XML, Excel or Parquet.';
const REPACK = 'Store it unpacked, or packed with gzip, Zstandard, bzip2 or zip.';

/* eslint-disable no-control-regex -- Signatures are bytes. */
/** Each format's signature in Latin-1, what it is called, and what to do with it. The first match counts. */
const FORMATS = {
  workbook: [
    /^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1|^PK\x03\x04.{26}(?:\[Content_Types\]\.xml|_rels\/\.rels|docProps\/(?:app|core)\.xml|xl\/|mimetypeapplication\/vnd\.oasis)/s,
    'a workbook',
    'Read it with EXCELTABLE.',
  ],
  zip: [/^PK(?:\x03\x04|\x05\x06)/, 'a workbook', 'Read it with EXCELTABLE.'],
  gzip: [/^\x1f\x8b\x08/, 'packed with gzip', REPACK],
  parquet: [/^PAR1[\x00-\x08\x15-\x19]/, 'a Parquet file', "Read it with SELECT * FROM 'its key'."],
  bzip2: [/^BZh\d(?:1AY&SY|\x17rE8P\x90)/, 'packed with bzip2', REPACK],
  zstd: [/^\x28\xb5\x2f\xfd|^[\x50-\x5f]\x2a\x4d\x18/, 'packed with Zstandard', REPACK],
  deflate: [/^x[\x9c\xda]/, 'packed with zlib', REPACK],
  xz: [/^\xfd7zXZ\0/, 'packed with xz', REPACK],
  lzma: [/^\x5d\0\0.\0|^LZIP\x01/s, 'packed with LZMA or lzip', REPACK],
  lz4: [/^\x04\x22\x4d\x18|^\x02\x21\x4c\x18/, 'packed with LZ4', REPACK],
  snappy: [/^\xff\x06\0\0sNaPpY|^\x82SNAPPY\0/, 'packed with Snappy', REPACK],
  lzo: [/^\x89LZO\0/, 'packed with LZO', REPACK],
  compress: [/^\x1f\x9d/, 'packed with compress (.Z)', REPACK],
  archive: [/^7z\xbc\xaf|^Rar!\x1a|^.{257}ustar[\0 ][0 ][0\0]/s, 'a tar, 7z or RAR archive', REPACK],
  pdf: [/^%PDF-\d/, 'a PDF document', CONVERT],
  image: [/^\x89PNG\r\n|^\xff\xd8\xff|^GIF8[79]a.{0,8}[\x00-\x08]/s, 'an image', CONVERT],
  database: [/^SQLite format 3\0|^Obj\x01|^ARROW1\0|^ORC[\x00-\x08]/, 'a SQLite, Avro, Arrow or ORC file', CONVERT],
} as const;
const CONTROLS = /[\x00-\x08\x0e-\x19]/g;
/* eslint-enable no-control-regex */

/** `zip` may still be a workbook whose parts come in an unusual order. */
export type BinaryFormat = keyof typeof FORMATS;

const latin1 = (head: Uint8Array): string => Buffer.from(head.subarray(0, SIGNATURE_BYTES)).toString('latin1');

/** The format that a file's first bytes announce, or undefined for text and for what has no known signature. */
export function binaryFormat(head: Uint8Array): BinaryFormat | undefined {
  const text = latin1(head);
  return (Object.keys(FORMATS) as BinaryFormat[]).find((format) => FORMATS[format][0].test(text));
}

/** The packing of Hadoop's own blocks, which start with their length and have no signature but the file's name. */
export function hadoopPacking(head: Uint8Array, key = ''): BinaryFormat | undefined {
  const extension = head[0] === 0 ? /\.(snappy|lz4|lzo)(?:_deflate)?$/i.exec(key)?.[1] : undefined;
  return extension?.toLowerCase() as BinaryFormat | undefined;
}

const OFFICE_PARTS = ['word/document.xml', 'ppt/presentation.xml', 'opendocument.text', 'opendocument.presentation'];
const OFFICE_STREAMS = ['WordDocument', 'PowerPoint Document'].map((name) => Buffer.from(name, 'utf16le'));

/** The refusal of a document or a presentation, which starts as a workbook does. */
export function officeDocumentError(bytes: Buffer, key: string | undefined): S3RowsError | undefined {
  if (![...OFFICE_PARTS, ...OFFICE_STREAMS].some((part) => bytes.includes(part))) return undefined;
  const message = `${fileName(key)} is a document or a presentation, not text. ${CONVERT}`;
  return new S3RowsError('wrong_format', sentence(message), { key });
}

/** Whether bytes hold more control characters than text of one byte a letter does. Some writers pad with NUL. */
export function looksBinary(head: Uint8Array): boolean {
  const text = latin1(head);
  const controls = text.match(CONTROLS) ?? [];
  return new Set(controls).size > 4 && controls.length > text.length / 25;
}

/** The refusal of a file that is not text, which names what it is. */
export function notText(format: BinaryFormat | undefined, key: string | undefined): S3RowsError {
  const [, name, advice] = format ? FORMATS[format] : ['', 'binary data', `${CONVERT} If it is text, set encoding.`];
  return new S3RowsError('wrong_format', sentence(`${fileName(key)} is ${name}, not text. ${advice}`), { key });
}

/** The format that the start of a decoded text announces; undefined for delimited and other plain text. */
export function markupFormat(text: string): 'html' | 'xml' | 'json' | undefined {
  const start = text.trimStart().slice(0, SIGNATURE_BYTES);
  if (/^(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html[\s>])|^<(?:meta|style)[\s>]/i.test(start)) return 'html';
  if (/^<table[\s>]/i.test(start) && /<t[dh][\s>]/i.test(start)) return 'html';
  if (/^<(?:\?xml|!--|!DOCTYPE|[\p{L}_][^\s<>,;]*(?:\s[^<>]*)?(?:>\s*(?:<|$)|$))/u.test(start)) return 'xml';
  return /^(?:\{\s*(?:"(?:[^"\\]|\\.)*"\s*:|\})|\[\s*(?:[{[]|\]\s*$))/.test(start) ? 'json' : undefined;
}
