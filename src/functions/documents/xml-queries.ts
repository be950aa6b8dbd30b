import { S3RowsError, messageOf } from '../../core/errors.js';
import type { DataType, Value } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import { byteOrderMark, declaredEncoding, wideEncoding } from '../../tables/input/guess-encoding.js';
import type { FunctionDefinition, Session } from '../definition.js';
import { lazyModule, signature } from '../signature.js';

const xml = lazyModule(() => import('../../tables/xml/query.js'));

const NO_CONTEXT_ITEM = 'XPDY0002';

/** The text of a document that is given as text, or as bytes in the encoding that they announce. */
function documentText(source: string | Uint8Array): string {
  if (typeof source === 'string') return source;
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.length);
  const head = bytes.subarray(0, 1024);
  const encoding = byteOrderMark(head)?.encoding ?? wideEncoding(head) ?? declaredEncoding(head) ?? 'UTF-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new S3RowsError('invalid_encoding', `The XML cannot be read as ${encoding}. Give TO_CHARS its encoding.`);
  }
}

function xmlParse([kind, source, wellFormed]: readonly Value[], { limits }: Session): string {
  const text = documentText(source instanceof Uint8Array ? source : String(source));
  return wellFormed ? text : xml.loaded().parseXml(text, { fragment: kind === 'CONTENT' }, limits);
}

function xmlQuery(values: readonly Value[], { limits }: Session, types: readonly DataType[]): string | null {
  const [query, namespaces, nullOnEmpty, context] = values as [string, string, boolean, string | null];
  const variables = [];
  for (let at = 5; at < values.length; at += 2) {
    const [value = null, type = 'null'] = [values[at], types[at]];
    variables.push({ name: String(values[at - 1]), type, text: value === null ? null : valueText(value, type) });
  }
  try {
    const result = xml.loaded().xmlQuery({ query, namespaces: JSON.parse(namespaces), context, variables }, limits);
    return result ?? (nullOnEmpty ? null : '');
  } catch (error) {
    // A path over a null document is null, as in Teiid.
    if (context === null && messageOf(error).includes(NO_CONTEXT_ITEM)) return null;
    throw error;
  }
}

export const XML_QUERIES: readonly FunctionDefinition[] = [
  {
    name: 'XMLPARSE',
    syntax: 'XMLPARSE(DOCUMENT | CONTENT text [WELLFORMED])',
    doc: 'Text or bytes as an XML value. It is checked unless WELLFORMED is given.',
    example: { sql: "XMLPARSE(CONTENT 'a<b/>')", result: 'a<b/>' },
    prepare: xml.prepare,
    signatures: [{ parameters: ['string', 'any', 'boolean'], returns: 'xml', evaluate: xmlParse }],
  },
  {
    name: 'XPATHVALUE',
    syntax: 'XPATHVALUE(document, path)',
    doc: 'The text of the first node that an XPath finds; null when it finds none.',
    example: { sql: `XPATHVALUE('<a k="v"/>', '/a/@k')`, result: 'v' },
    prepare: xml.prepare,
    unbounded: true,
    signatures: (['string', 'clob', 'xml', 'blob'] as const).map((type) =>
      signature([type, 'string'], 'string', {
        evaluate: ([source, path], { limits }) => xml.loaded().xpathValue(documentText(source), path, limits),
      }),
    ),
  },
  {
    name: 'XMLQUERY',
    syntax: "XMLQUERY([XMLNAMESPACES(...),] 'query' [PASSING x [AS name], ...] [NULL | EMPTY ON EMPTY])",
    doc: "The result of an XQuery. `XMLEXISTS('query' PASSING ...)` tests whether there is any.",
    example: { sql: "XMLQUERY('/a/b[2]' PASSING XMLPARSE(DOCUMENT '<a><b>1</b><b>2</b></a>'))", result: '<b>2</b>' },
    prepare: xml.prepare,
    unbounded: true,
    signatures: [
      {
        parameters: ['string', 'string', 'boolean', 'xml', 'any'],
        variadic: true,
        returns: 'xml',
        acceptsNull: true,
        evaluate: xmlQuery,
      },
    ],
  },
];
