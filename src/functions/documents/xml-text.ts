// Values and names as XML text.
import { S3RowsError, quoted } from '../../core/errors.js';
import { isArrayType, isFloating, type DataType, type Value } from '../../core/types.js';
import { floatingText } from '../../core/value-text.js';
import { LOCAL_NAME, QUALIFIED_NAME } from '../../tables/xml/parser/names.js';
import { fail } from '../signature.js';

const WHOLE_NAME = new RegExp(`^${QUALIFIED_NAME}$`);
const WHOLE_LOCAL_NAME = new RegExp(`^${LOCAL_NAME}$`);
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

const hexOf = (character: string): string => character.codePointAt(0)!.toString(16);

export function checkedName(name: string): string {
  if (WHOLE_NAME.test(name)) return name;
  throw new S3RowsError('invalid_argument', `${quoted(name)} is not an XML name. Give another with AS or NAME.`);
}

/** Any text as a name, by SQL/XML's rule: `a b` becomes `a_x0020_b`. */
export function escapedName(text: string): string {
  const name = text.replace(/^x(?=ml)|_(?=x)|^\d|[^a-z\d_]/giu, (character, at) => {
    const reserved = /[x_]/i.test(character);
    if (!reserved && WHOLE_LOCAL_NAME.test(at === 0 ? character : `a${character}`)) return character;
    return `_x${hexOf(character).toUpperCase().padStart(4, '0')}_`;
  });
  return checkedName(name);
}

export function checkedText(text: string): string {
  const [character] = NOT_IN_XML.exec(text) ?? [];
  if (character === undefined) return text;
  return fail(
    `XML cannot hold the character U+${hexOf(character).padStart(4, '0')} of ${quoted(text)}. REPLACE it first.`,
  );
}

const escaped = (text: string, special: RegExp): string =>
  checkedText(text).replace(special, (character) => ENTITIES[character] ?? `&#x${hexOf(character)};`);

/** `>` is escaped only where it could close `]]`, which may end the text before this one. */
export const contentText = (text: string): string => escaped(text, /[<&\r]|(?<=^|\])>/g);
export const attributeText = (text: string): string => escaped(text, /[<&"\t\n\r]/g);

/** XML that can stand inside other XML. */
export const withoutDeclaration = (xml: string): string => xml.replace(/^\ufeff?<\?xml\s[^>]*\?>/, '');

function doubleText(value: number): string {
  if (Math.abs(value) === Infinity) return value < 0 ? '-INF' : 'INF';
  if (Math.abs(value) >= 1e6)
    return value
      .toExponential()
      .replace(/^(-?\d)e/, '$1.0e')
      .replace('e+', 'E');
  return Math.abs(value) >= 1e-6 ? String(value) : floatingText(value).replace(/\.0$/, '');
}

/** A value as XML Schema writes it. */
export function schemaText(value: Exclude<Value, null>, type: DataType): string {
  if (isArrayType(type))
    throw new S3RowsError('type_mismatch', 'An array cannot be XML content. Take its items with ARRAY_GET.');
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (isFloating(type)) return doubleText(value as number);
  const text = String(value);
  if (type === 'bigdecimal' && text.includes('.')) return text.replace(/\.?0*$/, '');
  return type === 'date' || type === 'time' || type === 'timestamp' ? `${text}Z` : text;
}
