// Values and names as XML text.
import { S3RowsError, quoted } from '../../core/errors.js';
import { isArrayType, isFloating, type DataType, type Value } from '../../core/types.js';
import { floatingText } from '../../core/value-text.js';
import { fail } from '../signature.js';

const NAME_START =
  'A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}';
const NAME_PART = `\\u0300-\\u036f${NAME_START}.0-9\\xb7\\u203f\\u2040\\-`;
const LOCAL_NAME = `[${NAME_START}][${NAME_PART}]*`;
const QUALIFIED_NAME = new RegExp(`^(?:${LOCAL_NAME}:)?${LOCAL_NAME}$`, 'u');
const NOT_IN_NAME = new RegExp(`^[^${NAME_START}]|^[xX](?=[mM][lL])|_(?=x)|[^${NAME_PART}]`, 'gu');
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

const hexOf = (character: string): string => character.codePointAt(0)!.toString(16);

export function checkedName(name: string): string {
  if (QUALIFIED_NAME.test(name)) return name;
  throw new S3RowsError('invalid_argument', `${quoted(name)} is not an XML name. Give another with AS or NAME.`);
}

/** Any text as a name, by SQL/XML's rule: `a b` becomes `a_x0020_b`. */
export const escapedName = (text: string): string =>
  checkedName(text.replace(NOT_IN_NAME, (character) => `_x${hexOf(character).toUpperCase().padStart(4, '0')}_`));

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
