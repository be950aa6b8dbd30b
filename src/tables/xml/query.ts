// SQL's XML functions. They are synchronous, and take whole documents as text.
import { limitError, type Limits } from '../../core/limits.js';
import { remembered } from '../../core/remembered.js';
import type { XmlVariable } from '../specs.js';
import { scanXml } from './parser/scanner.js';
import {
  bindVariables,
  compileQuery,
  documentOf,
  itemText,
  sequenceMarkup,
  syntaxOf,
  type Item,
  type Namespaces,
} from './xquery.js';

interface XmlQuery {
  readonly query: string;
  /** URIs by prefix; the empty prefix is the default namespace. */
  readonly namespaces?: Namespaces;
  /** The document that is the context item. */
  readonly context: string | null;
  readonly variables?: readonly XmlVariable[];
}

const ignore = (): void => {};
const checkSyntax = remembered((query) => void syntaxOf(query));

function run({ query, namespaces, context, variables }: XmlQuery, fragment: boolean, limits: Limits): Item[] {
  checkSyntax(query);
  if (context !== null && context.length > limits.documentBytes) throw limitError(limits, 'documentBytes', 'The XML');
  const document = context === null ? null : documentOf(context, { limits, fragment });
  return compileQuery(query, namespaces)(document, bindVariables(variables, limits));
}

/** XMLPARSE: gives back `text` if it is a well-formed document, or with `fragment` well-formed content. */
export function parseXml(text: string, { fragment }: { readonly fragment?: boolean }, limits: Limits): string {
  scanXml(text, { open: ignore, close: ignore, text: ignore }, { limits, fragment });
  return text;
}

/** XPATHVALUE: the text of the first item that `path` finds; null when there is none, or `xsi:nil` marks it. */
export function xpathValue(documentText: string, path: string, limits: Limits): string | null {
  const [first] = run({ query: path, context: documentText }, false, limits);
  return first === undefined ? null : itemText(first);
}

/** XMLQUERY: the result as XML; null when it is empty. */
export function xmlQuery(query: XmlQuery, limits: Limits): string | null {
  const items = run(query, true, limits);
  return items.length === 0 ? null : sequenceMarkup(items);
}
