// The encodings that Spark reads: UTF-8, and any of one byte a character that starts with ASCII.
import type { Lob } from '../../core/lob.js';
import { REFUSAL_MARK } from '../../dialects/spark.js';
import { string } from '../../dialects/spark/text.js';
import { decoderFor, encodingId } from '../../tables/input/encodings.js';
import { refusal } from './errors.js';

const ASCII = 128;

/** A character for each byte of a value. Spark's functions of text would replace the bytes that are not UTF-8. */
export const asLatin1 = (value: string): string => `decode(CAST(${value} AS BINARY), 'ISO-8859-1')`;

export const fromLatin1 = (text: string): string => `CAST(encode(${text}, 'ISO-8859-1') AS STRING)`;

/** The character of each byte, as our own decoder reads it. One that has none becomes a NUL, for which a text is refused. */
async function charactersOf(encoding: string): Promise<string[]> {
  const characters: string[] = [];
  for (let byte = 0; byte < 256; byte++) {
    const { utf8, invalid } = (await decoderFor(encoding))?.(Buffer.of(byte)) ?? {};
    characters.push(invalid ? '\0' : (utf8?.toString() ?? ''));
  }
  return characters;
}

/** Gives the SQL for the text of a value that holds bytes of these objects. */
export async function decoderOf(lobs: readonly Lob[]): Promise<(value: string) => string> {
  const names = new Map(lobs.map(({ source: { encoding = 'UTF-8' } }) => [encodingId(encoding), encoding]));
  if (names.size > 1) throw refusal('objects of several encodings in one table function');
  if (names.has('utf8')) return (value) => value;
  const encoding = [...names.values()][0]!;
  const characters = await charactersOf(encoding);
  const latin1 = characters.map((_, byte) => String.fromCharCode(byte));
  if (characters.some((text, byte) => (byte < ASCII ? text !== latin1[byte] : text.length !== 1)))
    throw refusal(`the encoding ${encoding}: it reads UTF-8, and those of one byte a character that start with ASCII`);
  // Spark's translate takes a NUL for no character at all.
  const [from, to] = [latin1, characters].map((all) => string(all.slice(ASCII).join('').replaceAll('\0', '\x01')));
  // Hadoop drops a byte-order mark unseen, and that would overrule the encoding.
  const doubt = `raise_error(${string(`${REFUSAL_MARK}text that is said to be ${encoding} and reads as UTF-8`)})`;
  return (value) => {
    const decoded = `translate(${asLatin1(value)}, ${from}, ${to})`;
    const isWide = `octet_length(${value}) > length(${value})`;
    return `CASE WHEN NOT is_valid_utf8(${value}) THEN ${decoded} WHEN ${isWide} THEN ${doubt} ELSE ${value} END`;
  };
}
