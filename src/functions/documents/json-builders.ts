import { S3RowsError } from '../../core/errors.js';
import { isArrayType, isNumeric, itemType, type DataType, type Value } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import type { FunctionDefinition, Signature } from '../definition.js';
import { fail } from '../signature.js';

/** Escapes what Teiid escapes, so that the text is the same and is safe inside an HTML script. */
function jsonString(text: string): string {
  return JSON.stringify(text).replace(/\\u[\da-f]{4}|\\.|[/\x7f-\x9f\u2000-\u20ff]/g, (found) => {
    if (found.length === 2) return found;
    const hex = found.length === 1 ? found.charCodeAt(0).toString(16).padStart(4, '0') : found.slice(2);
    return found === '/' ? '\\/' : `\\u${hex.toUpperCase()}`;
  });
}

function jsonText(value: Value, type: DataType): string {
  if (value === null) return 'null';
  if (isArrayType(type))
    return `[${(value as readonly Value[]).map((item) => jsonText(item, itemType(type))).join(',')}]`;
  if (value instanceof Uint8Array)
    throw new S3RowsError('type_mismatch', "JSON cannot hold bytes. Use TO_CHARS(x, 'BASE64').");
  if (typeof value === 'number' && !Number.isFinite(value)) fail(`JSON has no number ${value}. CAST it to string.`);
  const text = valueText(value, type);
  return type === 'json' || type === 'boolean' || isNumeric(type) ? text : jsonString(text);
}

function jsonObject(texts: readonly string[]): string {
  return `{${texts.map((text, index) => (index % 2 ? `:${text}` : index ? `,${text}` : text)).join('')}}`;
}

const builder = (build: (texts: readonly string[]) => string, variadic = true): Signature[] => [
  {
    parameters: ['any'],
    variadic,
    returns: 'json',
    acceptsNull: true,
    evaluate: (values, _, types) => build(values.map((value, index) => jsonText(value, types[index]!))),
  },
];

export const JSON_BUILDERS: readonly FunctionDefinition[] = [
  {
    name: 'JSONOBJECT',
    syntax: 'JSONOBJECT(x [AS name], ...)',
    doc: 'A JSON object. A json value is nested as it is, and text becomes a string.',
    example: { sql: "JSONOBJECT(1 AS id, 'nut' AS item)", result: '{"id":1,"item":"nut"}' },
    signatures: builder(jsonObject),
  },
  {
    name: 'JSONARRAY',
    syntax: 'JSONARRAY(x, ...)',
    doc: 'A JSON array.',
    example: { sql: "JSONARRAY(1, 'a', NULL)", result: '[1,"a",null]' },
    signatures: builder((texts) => `[${texts.join(',')}]`),
  },
  {
    name: 'JSONVALUE',
    syntax: 'JSONVALUE(x)',
    doc: 'One item of JSONARRAY_AGG.',
    example: { sql: "(SELECT JSONARRAY_AGG(n) FROM (SELECT 'a' AS n) t)", result: '["a"]' },
    hidden: true,
    signatures: builder(([text]) => text!, false),
  },
];
