/** Whether a path has a wildcard. Brackets and braces are ordinary characters. */
export const isGlob = (path: string): boolean => /[*?]/.test(path);

/** The text before the first wildcard, with which every match starts. */
export const globPrefix = (pattern: string): string => /^[^*?]*/.exec(pattern)![0];

/** `**` as a whole folder of the pattern, which also stands for no folder at all. */
const FOLDERS = '**/';

function tokensOf(pattern: string): string[] {
  const tokens = pattern.match(/(?<=^|\/)\*{2,}\/|\*+|./gsu) ?? [];
  return tokens.map((token) => token.replace(/\*{3,}/, '**'));
}

/** Which beginnings of the key match once `token` is added, given those that matched without it. */
function advance(matched: Uint8Array, token: string, key: readonly string[]): Uint8Array {
  const next = new Uint8Array(matched.length);
  let earlier = 0;
  for (let length = 0; length < matched.length; length++) {
    const last = key[length - 1];
    if (token === '*' && last === '/') earlier = 0;
    earlier |= matched[length]!;
    if (token === FOLDERS) next[length] = last === '/' ? earlier : matched[length]!;
    else if (token[0] === '*') next[length] = earlier;
    else if (token === '?' ? last !== '/' : last === token) next[length] = matched[length - 1] ?? 0;
  }
  return next;
}

/**
 * A test of keys: `*` and `?` match within a folder, `**` across folders. It takes at most the pattern's length
 * times the key's, where a regular expression could take exponential time.
 */
export function globMatcher(pattern: string): (key: string) => boolean {
  const prefix = globPrefix(pattern);
  const tokens = tokensOf(pattern).slice([...prefix].length);
  return (key) => {
    if (!key.startsWith(prefix)) return false;
    const rest = [...key.slice(prefix.length)];
    let matched: Uint8Array = new Uint8Array(rest.length + 1).fill(1, 0, 1);
    for (const token of tokens) {
      matched = advance(matched, token, rest);
      if (!matched.includes(1)) return false;
    }
    return matched[rest.length] === 1;
  };
}
