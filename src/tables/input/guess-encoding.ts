// Works out the encoding of a file that nobody stated one for.
import { isUtf8 } from 'node:buffer';
import { fittingCodePages, fittingLatinPages } from './code-page-hint.js';
import { wholeCharacters } from './encodings.js';

const MARKS = [
  ['UTF-32LE', Buffer.of(0xff, 0xfe, 0, 0)],
  ['UTF-32BE', Buffer.of(0, 0, 0xfe, 0xff)],
  ['UTF-16LE', Buffer.of(0xff, 0xfe)],
  ['UTF-16BE', Buffer.of(0xfe, 0xff)],
  ['UTF-8', Buffer.of(0xef, 0xbb, 0xbf)],
] as const;

/** The byte-order mark that a file starts with. */
export function byteOrderMark(head: Buffer): { encoding: string; length: number } | undefined {
  const found = MARKS.find(([, mark]) => mark.equals(head.subarray(0, mark.length)));
  return found && { encoding: found[0], length: found[1].length };
}

/** UTF-16 or UTF-32 with no mark, told by where the zero bytes of its ASCII characters fall. */
export function wideEncoding(head: Buffer): string | undefined {
  const zeros = [0, 0, 0, 0];
  const units = head.length >> 2;
  for (let at = 0; at < units * 4; at++) if (head[at] === 0) zeros[at & 3]!++;
  const [first, second, third, fourth] = zeros.map((count) => count / units) as [number, number, number, number];
  if (fourth === 1 && third > 0.5 && first < 0.5) return 'UTF-32LE';
  if (first === 1 && second > 0.5 && fourth < 0.5) return 'UTF-32BE';
  const [even, odd] = [(first + third) / 2, (second + fourth) / 2];
  if (Math.max(even, odd) < 0.1 || Math.max(even, odd) * units < 1) return undefined;
  const encoding = odd > even * 4 ? 'UTF-16LE' : even > odd * 4 ? 'UTF-16BE' : undefined;
  // A few NULs in text of one byte a letter may fall on one side too, but then its line ends have no zero beside them.
  const hasBareLineEnd = /[^\0]\n[^\0]/.test(head.toString('latin1'));
  return hasBareLineEnd && Math.max(even, odd) < 0.4 ? undefined : encoding;
}

/** The encoding that an XML declaration names, unless it is a wide one, which a declaration readable as ASCII is not in. */
export function declaredEncoding(head: Buffer): string | undefined {
  const name = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/.exec(head.toString('latin1'))?.[1];
  return name === undefined || /^(?:utf|ucs|unicode|(?:us-)?ascii)/i.test(name) ? undefined : name;
}

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const WORD = /[A-Za-z\x80-\x9f\xa1-\xff]+/g;
const LETTER = 'A-Za-z\\x8a\\x8c\\x8e\\x9a\\x9c\\x9e\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\xff';
/** What other code pages look like when read as Windows-1252. */
const NOT_WESTERN = new RegExp(
  [
    '[\\x81\\x8d\\x8f\\x90\\x9d]',
    '[\\x80-\\xff]{4}',
    '^[\\xc0-\\xff][\\x80-\\xff]+$',
    `[${LETTER}][\\x82-\\x84\\x86-\\x89\\x8b\\x93\\x94\\x98\\x9b\\x9f\\xa1-\\xac\\xaf\\xb1\\xb3\\xb6\\xb8\\xb9\\xbc-\\xbf][${LETTER}]`,
    `^[\\x83\\x86-\\x89\\xa3\\xa5\\xaf\\xb3\\xb9][${LETTER}]{2}`,
  ].join('|'),
);
const SHIFT_JIS_KANA = /[\x81-\x9f][\x40-\xfc](?:\x82[\x9f-\xf1]|\x83[\x40-\x96])/;
const CONFIDENT = 35;

/** `encoding` is what to read the file as; without it the file is in doubt, and `likely` is for the message. */
export interface EncodingGuess {
  readonly encoding?: string;
  readonly likely?: readonly string[];
  readonly mixed?: boolean;
}

async function guessCodePage(words: readonly string[], text: string): Promise<EncodingGuess> {
  const { analyse } = await import('chardet');
  const sample = Buffer.from([...new Set(words)].join(' '), 'latin1');
  const matches = analyse(sample).filter(({ name }) => !/^(?:UTF|ASCII|ISO-8859-1$|windows-1252)/.test(name));
  const [best, next] = matches;
  const isClear = best && sample.length >= 64 && best.confidence >= Math.max(CONFIDENT, (next?.confidence ?? 0) * 1.5);
  if (isClear) return { encoding: best.name };
  const fitting = fittingCodePages(text);
  // No other code page puts kana into these bytes, so a few of them are proof.
  if (fitting[0] === 'Shift_JIS' && SHIFT_JIS_KANA.test(text)) return { encoding: 'Shift_JIS' };
  const likely = [...(await fittingLatinPages(words)), ...fitting];
  return { likely: likely.length > 0 || !best || best.confidence <= 10 ? likely : [best.name] };
}

/** The encoding of a sample that holds bytes outside ASCII. `isWhole` says that the file ends with the sample. */
export async function guessEncoding(sample: Buffer, isWhole: boolean): Promise<EncodingGuess> {
  const whole = sample.subarray(0, wholeCharacters(sample));
  if (isUtf8(isWhole ? sample : whole)) return { encoding: 'UTF-8' };
  const isOutsideAscii = (text: string): boolean => /[\x80-\xff]/.test(text);
  const words = (sample.toString('latin1').match(/[A-Za-z\x80-\xff]+/g) ?? []).filter(isOutsideAscii);
  const inUtf8 = words.filter((word) => !isOutsideAscii(word.replace(UTF8_SEQUENCE, '')));
  if (inUtf8.length > words.length / 4) return { mixed: true };
  const spaced = words.flatMap((word) => word.match(WORD) ?? []).filter(isOutsideAscii);
  const foreign = spaced.filter((word) => NOT_WESTERN.test(word));
  if (foreign.length > spaced.length / 8)
    return guessCodePage(
      words,
      sample.toString('latin1', 0, isWhole ? undefined : sample.lastIndexOf(0x0a) + 1 || undefined),
    );
  return inUtf8.some((word) => word.length > 4) ? { mixed: true } : { encoding: 'windows-1252' };
}
