import { isAscii } from 'node:buffer';
import { S3RowsError, quoted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import type { ReadContext } from '../specs.js';
import { ByteStream } from './byte-stream.js';
import { decoderFor, encodingId } from './encodings.js';
import { fileName, sentence } from './file-name.js';
import { byteOrderMark, declaredEncoding, guessEncoding, wideEncoding } from './guess-encoding.js';
import {
  SIGNATURE_BYTES,
  binaryFormat,
  hadoopPacking,
  looksBinary,
  notText,
  officeDocumentError,
  type BinaryFormat,
} from './sniff.js';
import { unpack, wholeBytes } from './unpack.js';

export interface DecodeOptions {
  /** Obey the `encoding` of an XML declaration, when the caller stated none and the file has no mark. */
  readonly xmlDeclaration?: boolean;
  /** The bytes are a split of a file that starts as UTF-8. No split may guess a code page of its own. */
  readonly split?: { readonly first: boolean };
  /** Hears that the text is not the stored bytes, which are packed or in another encoding. */
  onConverted?(): void;
}

/** The bytes, from the first one outside ASCII, that decide an encoding. */
const SAMPLE_BYTES = 32 * 1024;
/** The bytes in which an Office file is searched for what kind it is. */
const OFFICE_BYTES = 4 * 1024 * 1024;
const CTRL_Z = 0x1a;

/** A file on its way to UTF-8. */
interface Decoding {
  readonly bytes: ByteStream;
  readonly key: string | undefined;
  readonly context: ReadContext;
}

function askForEncoding(key: string | undefined, fault: string, likely: readonly string[] = []): S3RowsError {
  const examples = (likely.length > 0 ? likely : ['windows-1252']).map((encoding) => `encoding=>'${encoding}'`);
  const message = `${fileName(key)} ${fault}. Save it as UTF-8, or name its encoding, as in ${examples.join(' or ')}.`;
  return new S3RowsError('invalid_encoding', sentence(message), { key });
}

function warnOfEncoding({ key, context }: Decoding, encoding: string, reason: string): void {
  context.warn({ code: 'encoding', detail: sentence(`${fileName(key)} was read as ${encoding}, ${reason}.`) });
}

async function binaryError(format: BinaryFormat, { bytes, key }: Decoding): Promise<S3RowsError> {
  const isOffice = format === 'workbook' || format === 'zip';
  const document = isOffice ? officeDocumentError(await bytes.peek(OFFICE_BYTES), key) : undefined;
  return document ?? notText(format, key);
}

/** The encoding that the caller or the file's first bytes give. */
async function announcedEncoding(
  decoding: Decoding,
  stated: string | undefined,
  options: DecodeOptions,
): Promise<string | undefined> {
  const head = await decoding.bytes.peek(SIGNATURE_BYTES);
  const format = binaryFormat(head) ?? hadoopPacking(head, decoding.key);
  if (format) throw await binaryError(format, decoding);
  const mark = byteOrderMark(head);
  if (mark) {
    // A program that adds a mark to whatever it saves leaves two.
    for (let at = 0; byteOrderMark(head.subarray(at))?.encoding === mark.encoding; at += mark.length)
      decoding.bytes.skip(mark.length);
    if (stated !== undefined && !encodingId(mark.encoding).startsWith(encodingId(stated))) {
      warnOfEncoding(decoding, mark.encoding, `as its byte-order mark says, and not as ${stated}`);
    }
    return mark.encoding;
  }
  const wide = wideEncoding(head);
  if (stated !== undefined) return wide && encodingId(wide).startsWith(encodingId(stated)) ? wide : stated;
  if (wide) warnOfEncoding(decoding, wide, 'though it has no byte-order mark. If that is wrong, set encoding');
  else if (looksBinary(head)) throw notText(undefined, decoding.key);
  return wide ?? (options.xmlDeclaration ? declaredEncoding(head) : undefined);
}

/** Gives the bytes up to the first one outside ASCII, and returns the encoding of the rest, if there is any. */
async function* passAscii(decoding: Decoding): AsyncGenerator<Buffer, string | undefined> {
  const { bytes, key } = decoding;
  let before = '';
  for await (const chunk of bytes) {
    const ascii = isAscii(chunk)
      ? chunk
      : chunk.subarray(
          0,
          chunk.findIndex((byte) => byte > 127),
        );
    before = (before + ascii.subarray(-16).toString()).slice(-16);
    yield ascii;
    if (ascii === chunk) continue;
    bytes.unread(chunk.subarray(ascii.length));
    const sample = await bytes.peek(SAMPLE_BYTES);
    const withWordStart = Buffer.concat([Buffer.from(before), sample]);
    const { encoding, likely, mixed } = await guessEncoding(withWordStart, sample.length < SAMPLE_BYTES);
    // Read as UTF-8, a mixed file fails at its first stray byte, which is the place to name.
    if (mixed || encoding === 'UTF-8') return 'UTF-8';
    if (!encoding) throw askForEncoding(key, 'is not UTF-8, and its code page cannot be told for sure', likely);
    warnOfEncoding(decoding, encoding, 'because it is not UTF-8. If its letters look wrong, set encoding');
    return encoding;
  }
  return undefined;
}

async function* transcode({ bytes, key }: Decoding, encoding: string): AsyncGenerator<Buffer> {
  const decode = await decoderFor(encoding);
  if (!decode) {
    const message = `The encoding ${quoted(encoding)} is unknown. Use a name such as UTF-8, UTF-16LE, windows-1252 or Shift_JIS.`;
    throw new S3RowsError('invalid_argument', message, { key });
  }
  for (let more = true; more;) {
    const chunk = await bytes.read();
    const { utf8, invalid } = decode(chunk);
    yield utf8;
    if (invalid) throw askForEncoding(key, `has bytes that are not ${encoding}`);
    more = chunk !== undefined;
  }
}

async function* decoded(lob: Lob, context: ReadContext, options: DecodeOptions): AsyncGenerator<Buffer> {
  const { split, onConverted } = options;
  const isInside = split !== undefined && !split.first;
  const stored = isInside ? lob.stream(context.signal) : unpack(lob, context, onConverted);
  const decoding = { bytes: new ByteStream(stored), key: lob.source.key, context };
  try {
    const announced = isInside ? undefined : await announcedEncoding(decoding, lob.source.encoding, options);
    const encoding = announced ?? (split ? 'UTF-8' : yield* passAscii(decoding));
    if (encoding === undefined) return;
    if (encodingId(encoding) !== encodingId('UTF-8')) onConverted?.();
    yield* transcode(decoding, encoding);
  } finally {
    await decoding.bytes.close();
  }
}

/**
 * A LOB's text as valid UTF-8, in chunks of whole characters: unpacked, and without a byte-order mark or a final
 * Ctrl-Z. Where it has bytes that are not in its encoding, all the text before them comes ahead of the error.
 */
export async function* decodeUtf8(lob: Lob, context: ReadContext, options: DecodeOptions = {}): AsyncGenerator<Buffer> {
  let heldCtrlZ = false;
  for await (const chunk of decoded(lob, context, options)) {
    if (chunk.length === 0) continue;
    if (heldCtrlZ) yield Buffer.of(CTRL_Z);
    heldCtrlZ = chunk.at(-1) === CTRL_Z;
    if (chunk.length > Number(heldCtrlZ)) yield heldCtrlZ ? chunk.subarray(0, -1) : chunk;
  }
}

/** Small enough that the rows of one piece die young, and that LIMIT stops soon. */
const PIECE_BYTES = 64 * 1024;

/** The text of {@link decodeUtf8}, in pieces of whole characters. */
export async function* decodeText(lob: Lob, context: ReadContext, options?: DecodeOptions): AsyncGenerator<string> {
  for await (const chunk of decodeUtf8(lob, context, options)) {
    for (let start = 0, end; start < chunk.length; start = end) {
      for (end = start + PIECE_BYTES; ((chunk[end] ?? 0) & 0xc0) === 0x80;) end++;
      yield chunk.toString('utf8', start, end);
    }
  }
}

/** A LOB's whole text, within the limit documentBytes. */
export async function readText(lob: Lob, context: ReadContext, options?: DecodeOptions): Promise<string> {
  return (await wholeBytes(decodeUtf8(lob, context, options), lob.source.key, context)).toString();
}
