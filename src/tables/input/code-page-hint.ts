// The code page that a little text fits. Statistics need more text than that, and name one at random.

/** For each, one of its common characters. A sample has to be made of those and of ASCII. */
const COMMON_CHARACTERS: readonly (readonly [encoding: string, character: string, sign?: RegExp])[] = [
  ['Shift_JIS', '[\\x81-\\x84\\x87-\\x9f\\xe0-\\xea][\\x40-\\x7e\\x80-\\xfc]', /[\x82\x83\x88-\x98]/],
  ['EUC-JP', '[\\xa1-\\xa5\\xb0-\\xcf][\\xa1-\\xfe]', /[\xa4\xa5][\xa1-\xf6]/],
  ['EUC-KR', '[\\xa1\\xb0-\\xc8][\\xa1-\\xfe]'],
  ['GB18030', '[\\xa1\\xa3\\xb0-\\xd7][\\xa1-\\xfe]'],
  ['Big5', '[\\xa1\\xa4-\\xc6][\\x40-\\x7e\\xa1-\\xfe]'],
  ['windows-1251', '[\\xa8\\xb8\\xc0-\\xff]', /[\xe0-\xff]{3}|[\xc0-\xdf]{3}/],
  ['windows-1253', '[\\xa2\\xb8-\\xba\\xbc\\xbe-\\xd1\\xd3-\\xfe]', /[\xdc-\xfe]{3}/],
];

const HALF_WIDTH_KANA = /^(?:[^\x80-\xff]|[\xa1-\xdf])*$/;

const LATIN_PAGES = ['windows-1250', 'IBM850', 'macintosh'];

/** The Latin code pages in which each of some words, given in Latin-1, is spelt as a word is. */
export async function fittingLatinPages(words: readonly string[]): Promise<string[]> {
  const { default: iconv } = await import('iconv-lite');
  const fits = (encoding: string, word: string): boolean =>
    /[a-z]/i.test(word) && /^\p{Lu}*\p{Ll}*$/u.test(iconv.decode(Buffer.from(word, 'latin1'), encoding));
  return LATIN_PAGES.filter((encoding) => words.every((word) => fits(encoding, word)));
}

/** The code pages that a sample in Latin-1 may be in, the likeliest first. */
export function fittingCodePages(sample: string): string[] {
  return COMMON_CHARACTERS.filter(([encoding, character, sign]) => {
    const rest = sample.replace(new RegExp(character, 'g'), '');
    const isFitting = encoding === 'Shift_JIS' ? HALF_WIDTH_KANA.test(rest) : !/[\x80-\xff]/.test(rest);
    return isFitting && (sign?.test(sample) ?? true);
  }).map(([encoding]) => encoding);
}
