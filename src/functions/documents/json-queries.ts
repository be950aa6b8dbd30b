import { S3RowsError } from '../../core/errors.js';
import { isNumber, isObject, type Json } from '../../tables/json/value.js';
import type { FunctionDefinition, Session, Signature } from '../definition.js';
import { lazyModule, signature } from '../signature.js';
import { checkLength } from '../strings/lengths.js';
import { contentText, escapedName } from './xml-text.js';

export const json = lazyModule(() => import('../../tables/json/query.js'));

const SOURCE_TYPES = ['clob', 'blob', 'json'] as const;
const XSI = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

function documentText(source: string | Uint8Array): string {
  try {
    return typeof source === 'string' ? source : new TextDecoder('utf-8', { fatal: true }).decode(source);
  } catch {
    throw new S3RowsError('invalid_encoding', 'The JSON is not UTF-8. Give TO_CHARS its encoding.');
  }
}

function jsonParse([source, wellFormed]: readonly [string | Uint8Array, boolean], { limits }: Session): string {
  const text = documentText(source);
  if (!wellFormed) json.loaded().parseJson(text, limits);
  return text;
}

/** An array is its items, each an element of the array's name; it has an element of its own only where it has no name. */
function elementOf(name: string, value: Json, count: (name: string) => void, attributes = ''): string {
  count(name);
  const members = (key: string, item: Json): string =>
    [item]
      .flat()
      .map((each) => elementOf(key, each, count))
      .join('');
  const start = `<${name}${attributes}`;
  if (value === null) return `${start} xsi:nil="true"/>`;
  if (typeof value === 'string') return `${start}>${contentText(value)}</${name}>`;
  if (typeof value === 'boolean') return `${start} xsi:type="boolean">${value}</${name}>`;
  if (isNumber(value)) return `${start} xsi:type="decimal">${value.text}</${name}>`;
  const children = isObject(value)
    ? [...value].map(([key, item]) => members(escapedName(key), item)).join('')
    : members(name, value);
  return children ? `${start}>${children}</${name}>` : `${start}/>`;
}

function jsonToXml([root, source]: readonly [string, string | Uint8Array], { limits }: Session): string {
  const value = json.loaded().parseJson(documentText(source), limits);
  // A name is written twice for each item of its array, so the XML may be far longer than the JSON.
  let length = 0;
  const count = (name: string): void => checkLength(limits, 'documentBytes', 'JSONTOXML', (length += 2 * name.length));
  return `<?xml version='1.0' encoding='UTF-8'?>${elementOf(escapedName(root), value, count, XSI)}`;
}

function pathSignatures(name: 'jsonPathValue' | 'jsonQuery', returns: 'string' | 'json'): Signature[] {
  const evaluate = (
    [text, path, lenient = false]: readonly [string, string, boolean?],
    { limits }: Session,
  ): string | null => json.loaded()[name](text, path, lenient, limits);
  return (['clob', 'json'] as const).flatMap((type) => [
    signature([type, 'string'], returns, { evaluate }),
    signature([type, 'string', 'boolean'], returns, { evaluate }),
  ]);
}

export const JSON_QUERIES: readonly FunctionDefinition[] = [
  {
    name: 'JSONPARSE',
    syntax: 'JSONPARSE(text, wellformed)',
    doc: 'text as a json value. It is checked unless wellformed is true.',
    example: { sql: `JSONARRAY(JSONPARSE('{"a":1}', false))`, result: '[{"a":1}]' },
    prepare: json.prepare,
    signatures: SOURCE_TYPES.map((type) => signature([type, 'boolean'], 'json', { evaluate: jsonParse })),
  },
  {
    name: 'JSONPATHVALUE',
    syntax: 'JSONPATHVALUE(json, path [, nullLeafOnMissing])',
    doc: 'The first value that a JSON path finds, as text. A missing last member is an error unless nullLeafOnMissing is true.',
    example: { sql: `JSONPATHVALUE('{"a":["x","y"]}', '$.a[1]')`, result: 'y' },
    prepare: json.prepare,
    unbounded: true,
    signatures: pathSignatures('jsonPathValue', 'string'),
  },
  {
    name: 'JSONQUERY',
    syntax: 'JSONQUERY(json, path [, nullLeafOnMissing])',
    doc: 'What a JSON path finds, as JSON; an array for a path that can find several values.',
    example: { sql: `JSONQUERY('[{"a":1},{"a":2}]', '$[*].a')`, result: '[1,2]' },
    prepare: json.prepare,
    unbounded: true,
    signatures: pathSignatures('jsonQuery', 'json'),
  },
  {
    name: 'JSONTOXML',
    syntax: 'JSONTOXML(root, json)',
    doc: 'JSON as an XML document: a member is an element, repeated for an array.',
    example: { sql: `XPATHVALUE(JSONTOXML('r', '{"a":[5,6]}'), '/r/a[2]')`, result: '6' },
    prepare: json.prepare,
    signatures: SOURCE_TYPES.map((type) => signature(['string', type], 'xml', { evaluate: jsonToXml })),
  },
];
