import { quoted, S3RowsError } from '../core/errors.js';

const literal = (character: string): string =>
  /[\w\u0080-\u{10ffff}]/u.test(character) ? character : `\\x{${character.charCodeAt(0).toString(16)}}`;

/** The regular expression that a SIMILAR TO pattern stands for. */
export function similarToRegex(pattern: string, escape: string | undefined): string {
  let regex = '';
  let escaped = false;
  let inClass = false;
  for (const character of pattern) {
    if (escaped) regex += literal(character);
    else if (character === escape) regex += '';
    else if (inClass) regex += character === '\\' ? '\\\\' : character;
    else if (character === '%') regex += '.*';
    else if (character === '_') regex += '.';
    else regex += '[()|*+?{},'.includes(character) ? character : literal(character);
    if (!escaped && character !== escape) inClass = inClass ? character !== ']' : character === '[';
    escaped = !escaped && character === escape;
  }
  if (escaped) throw new S3RowsError('invalid_value', `The pattern ${quoted(pattern)} ends with its escape character.`);
  return regex;
}
