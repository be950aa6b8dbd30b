// Decoders by name. Each turns stored bytes into UTF-8, and stops at bytes that are not in its encoding.
import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { ebcdicCharacters } from './ebcdic.js';

export interface Decoded {
  /** Whole characters. */
  readonly utf8: Buffer;
  /** Whether what follows them is not in the encoding. */
  readonly invalid?: boolean;
}

/** Takes the chunks in order, and then undefined. */
export type Decoder = (chunk: Buffer | undefined) => Decoded;

const NOTHING: Buffer = Buffer.alloc(0);
const REPLACEMENT = '\ufffd';

const sequenceLength = (lead: number): number => (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

/** The length of some UTF-8 without a last character that is cut off. */
export function wholeCharacters(bytes: Uint8Array): number {
  for (let start = bytes.length - 1; start >= 0 && start >= bytes.length - 3; start--) {
    if (bytes[start]! >= 0xc0) return start + sequenceLength(bytes[start]!) > bytes.length ? start : bytes.length;
  }
  return bytes.length;
}

function validPrefix(bytes: Buffer): Buffer {
  let end = 0;
  while (bytes[end]! < 0x80 || isUtf8(bytes.subarray(end, end + sequenceLength(bytes[end]!)))) {
    end += sequenceLength(bytes[end]!);
  }
  return bytes.subarray(0, end);
}

function utf8Decoder(): Decoder {
  let rest = NOTHING;
  return (chunk) => {
    if (!chunk) return { utf8: NOTHING, invalid: rest.length > 0 };
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const utf8 = bytes.subarray(0, wholeCharacters(bytes));
    rest = bytes.subarray(utf8.length);
    return isUtf8(utf8) ? { utf8 } : { utf8: validPrefix(utf8), invalid: true };
  };
}

/** For a code page that keeps ASCII and has a character a byte. Several times faster than going through a string. */
function singleByteDecoder(characters: string): Decoder {
  const lengths = Uint8Array.from(characters, (character) =>
    character === REPLACEMENT ? 0 : Buffer.byteLength(character),
  );
  const sequences = Uint32Array.from(characters, (character) => Buffer.from(`${character}\0\0\0`).readUInt32LE());
  return (chunk = NOTHING) => {
    if (isAscii(chunk)) return { utf8: chunk };
    const output = Buffer.allocUnsafe(chunk.length * 3 + 4);
    const source = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    const target = new DataView(output.buffer, output.byteOffset, output.length);
    let size = 0;
    for (let at = 0, end = chunk.length; at < end; at++) {
      for (let four; at + 4 < end && ((four = source.getInt32(at, true)) & 0x80808080) === 0; at += 4, size += 4) {
        target.setInt32(size, four, true);
      }
      const byte = chunk[at]!;
      if (lengths[byte] === 0) return { utf8: output.subarray(0, size), invalid: true };
      target.setUint32(size, sequences[byte]!, true);
      size += lengths[byte]!;
    }
    return { utf8: output.subarray(0, size) };
  };
}

/** Wraps a decoder to strings, which marks what it cannot decode with a character that `fault` matches. */
function stringDecoder(decode: (chunk: Buffer | undefined) => string, fault: RegExp): Decoder {
  let rest = '';
  return (chunk) => {
    let text = rest + decode(chunk);
    rest = chunk && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    if (rest) text = text.slice(0, -1);
    const end = text.search(fault);
    return { utf8: Buffer.from(end < 0 ? text : text.slice(0, end)), invalid: end >= 0 };
  };
}

function utf16Decoder(bigEndian: boolean): Decoder {
  let rest = NOTHING;
  return stringDecoder((chunk) => {
    if (!chunk) return rest.length > 0 ? '\ud800' : '';
    const bytes = Buffer.concat([rest, chunk]);
    const units = bytes.subarray(0, bytes.length & ~1);
    rest = bytes.subarray(units.length);
    return (bigEndian ? units.swap16() : units).toString('utf16le');
  }, /\p{Surrogate}/u);
}

/** Java's names that neither iconv-lite nor the WHATWG standard knows, without case and punctuation. */
const JAVA_NAMES: Readonly<Record<string, string>> = {
  unicodebig: 'utf16be',
  unicodebigunmarked: 'utf16be',
  unicodelittle: 'utf16le',
  unicodelittleunmarked: 'utf16le',
  utf16lebom: 'utf16le',
  unicode: 'utf16',
  ucs2: 'utf16',
  utf8bom: 'utf8',
  utf8sig: 'utf8',
  cp65001: 'utf8',
  euccn: 'gb2312',
  maccentraleurope: 'maccenteuro',
  iso2022jp: 'iso-2022-jp',
};

/** One spelling for the names of an encoding: `utf8` for `UTF-8`, `cp1252` for `MS1252`. */
export function encodingId(name: string): string {
  const id = name
    .toLowerCase()
    .replace(/^x-|[^a-z0-9]/g, '')
    .replace(/^(?:cp|ms|windows|ibm)0*(?=\d+$)/, 'cp');
  return Object.hasOwn(JAVA_NAMES, id) ? JAVA_NAMES[id]! : id;
}

function standardDecoder(id: string): Decoder | undefined {
  try {
    const decoder = new TextDecoder(id);
    return stringDecoder((chunk) => decoder.decode(chunk, { stream: chunk !== undefined }), /\ufffd/);
  } catch {
    return undefined;
  }
}

/** A decoder, or undefined for an unknown name. UTF-16 with no byte order is big-endian, as in Java. */
export async function decoderFor(name: string): Promise<Decoder | undefined> {
  const id = encodingId(name);
  if (id === 'utf8') return utf8Decoder();
  if (/^utf16(?:le|be)?$/.test(id)) return utf16Decoder(id !== 'utf16le');
  const ebcdic = ebcdicCharacters(id);
  if (ebcdic) return stringDecoder((chunk = NOTHING) => Array.from(chunk, (byte) => ebcdic[byte]).join(''), /\ufffd/);
  const { default: iconv } = await import('iconv-lite');
  if (id === 'base64' || id === 'hex' || !iconv.encodingExists(id)) return standardDecoder(id);
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const decoder = iconv.getDecoder(id);
  const alone = [...everyByte].map((byte) => iconv.getDecoder(id).write(Buffer.of(byte)));
  if (alone.every((text, byte) => text.length === 1 && (byte > 127 || text.charCodeAt(0) === byte))) {
    return singleByteDecoder(alone.join(''));
  }
  return stringDecoder((chunk) => (chunk ? decoder.write(chunk) : (decoder.end() ?? '')), /\ufffd|\p{Surrogate}/u);
}
