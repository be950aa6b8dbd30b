import { quoted } from '../../core/errors.js';
import type { DataType, Value } from '../../core/types.js';
import type { FunctionDefinition, Signature } from '../definition.js';
import { bothEngines, fail, signature } from '../signature.js';
import { attributeText, checkedName, checkedText, contentText, schemaText, withoutDeclaration } from './xml-text.js';

export function content(value: Value, type: DataType): string {
  if (value === null) return '';
  return type === 'xml' ? withoutDeclaration(value as string) : contentText(schemaText(value, type));
}

/** The pairs of a name and a value that is not null, from `start` up to `end`. */
function namedValues(
  values: readonly Value[],
  types: readonly DataType[],
  start: number,
  end: number,
): [name: string, value: Exclude<Value, null>, type: DataType][] {
  const pairs: ReturnType<typeof namedValues> = [];
  for (let at = start; at < end; at += 2) {
    const value = values[at + 1] ?? null;
    if (value !== null) pairs.push([checkedName(String(values[at])), value, types[at + 1]!]);
  }
  return pairs;
}

function element(values: readonly Value[], types: readonly DataType[]): string {
  const name = checkedName(values[0] as string);
  const contentStart = 2 + 2 * (values[1] as number);
  const pairs = namedValues(values, types, 2, contentStart);
  if (new Set(pairs.map(([key]) => key)).size < pairs.length)
    fail(`The element ${name} has two attributes of one name.`);
  const attributes = pairs.map(([key, value, type]) => ` ${key}="${attributeText(schemaText(value, type))}"`);
  const children = values.slice(contentStart).map((value, index) => content(value, types[contentStart + index]!));
  return `<${name}${attributes.join('')}>${children.join('')}</${name}>`;
}

function forest(values: readonly Value[], types: readonly DataType[]): string | null {
  const pairs = namedValues(values, types, 0, values.length);
  return pairs.map(([name, value, type]) => `<${name}>${content(value, type)}</${name}>`).join('') || null;
}

function concatenation(values: readonly Value[]): string | null {
  return values.every((value) => value === null) ? null : values.map((value) => content(value, 'xml')).join('');
}

function comment(text: string): string {
  if (/--|-$/.test(text)) fail(`An XML comment cannot hold -- or end with -, as ${quoted(text)} does.`);
  return `<!--${checkedText(text)}-->`;
}

function instruction([name, text = '']: readonly string[]): string {
  if (text.includes('?>')) fail(`A processing instruction cannot hold ?>, as ${quoted(text)} does.`);
  return `<?${checkedName(name!)} ${checkedText(text).replace(/^ +/, '')}?>`;
}

const builder = (
  parameters: Signature['parameters'],
  build: (values: readonly Value[], types: readonly DataType[]) => Value,
): Signature[] => [
  {
    parameters,
    variadic: true,
    returns: 'xml',
    acceptsNull: true,
    evaluate: (values, _, types) => build(values, types),
  },
];

export const XML_BUILDERS: readonly FunctionDefinition[] = [
  {
    name: 'XMLELEMENT',
    syntax: 'XMLELEMENT([NAME] name [, XMLNAMESPACES(...)] [, XMLATTRIBUTES(x [AS name], ...)] [, content, ...])',
    doc: 'An element. Text is escaped, and a null attribute or content is left out.',
    example: {
      sql: "XMLELEMENT(NAME item, XMLATTRIBUTES(7 AS id), 'nuts & bolts')",
      result: '<item id="7">nuts &amp; bolts</item>',
    },
    signatures: builder(['string', 'integer', 'any'], element),
  },
  {
    name: 'XMLFOREST',
    syntax: 'XMLFOREST(x [AS name], ...)',
    doc: 'An element for each value that is not null.',
    example: { sql: "XMLFOREST(1 AS a, 'x' AS b)", result: '<a>1</a><b>x</b>' },
    signatures: builder(['any'], forest),
  },
  {
    name: 'XMLCONCAT',
    syntax: 'XMLCONCAT(xml, ...)',
    doc: 'The XML values joined, with nulls left out.',
    example: { sql: 'XMLCONCAT(XMLFOREST(1 AS a), XMLFOREST(2 AS b))', result: '<a>1</a><b>2</b>' },
    signatures: builder(['xml', 'xml'], concatenation),
  },
  {
    name: 'XMLCOMMENT',
    syntax: 'XMLCOMMENT(text)',
    doc: 'A comment.',
    example: { sql: "XMLCOMMENT('draft')", result: '<!--draft-->' },
    signatures: [signature(['string'], 'xml', { evaluate: ([text]) => comment(text) })],
  },
  {
    name: 'XMLTEXT',
    syntax: 'XMLTEXT(text)',
    doc: 'text, escaped as XML content.',
    example: { sql: "XMLTEXT('a < b')", result: 'a &lt; b' },
    signatures: [signature(['string'], 'xml', { evaluate: ([text]) => contentText(text) })],
  },
  {
    name: 'XMLPI',
    syntax: 'XMLPI([NAME] name [, text])',
    doc: 'A processing instruction.',
    example: { sql: "XMLPI(NAME page, 'break')", result: '<?page break?>' },
    signatures: [
      signature(['string'], 'xml', { evaluate: instruction }),
      signature(['string', 'string'], 'xml', { evaluate: instruction }),
    ],
  },
  {
    name: 'XMLSERIALIZE',
    syntax: 'XMLSERIALIZE([DOCUMENT | CONTENT] xml [AS type])',
    doc: 'The text of an XML value.',
    example: { sql: 'XMLSERIALIZE(XMLFOREST(1 AS a) AS string)', result: '<a>1</a>' },
    signatures: [signature(['xml'], 'clob', bothEngines('{0}'))],
  },
];
