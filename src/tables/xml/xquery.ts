// XPath and XQuery, by fontoxpath. It has no function that reads a file or the network.
import { createRequire } from 'node:module';
import type { Options } from 'fontoxpath';
import type { Element, Node } from 'slimdom';
import { messageOf, quoted, S3RowsError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { isFloating, isIntegral } from '../../core/types.js';
import type { XmlVariable } from '../specs.js';
import { DomBuilder, escapeText, isDomElement, isNode, markupOf, nodeFactory, stringValue } from './dom.js';
import { saysNil, XSI_URI } from './nodes.js';
import { scanXml, type XmlSource } from './parser/scanner.js';

let library: typeof import('fontoxpath') | undefined;
const fontoxpath = (): typeof import('fontoxpath') => (library ??= createRequire(import.meta.url)('fontoxpath'));

/** One item of a result. Dates, durations and their like are given as their text. */
export type Item = Node | string | number | boolean;
export type Namespaces = Readonly<Record<string, string>>;
export type Variables = Readonly<Record<string, unknown>>;

const PROLOG = /^(?:\s*(?:xquery|declare)\s(?:"[^"]*"|'[^']*'|[^;'"])*;)*/;
const PLAIN = 'node() or . instance of xs:boolean or . instance of xs:double';

/** The declarations before a query's body. */
export const prologOf = (query: string): string => PROLOG.exec(query)![0];

function optionsFor(namespaces: Namespaces = {}): Options {
  return {
    language: fontoxpath().evaluateXPath.XQUERY_3_1_LANGUAGE,
    namespaceResolver: (prefix) => (Object.hasOwn(namespaces, prefix) && namespaces[prefix]) || null,
    nodesFactory: nodeFactory() as unknown as Options['nodesFactory'],
    xmlSerializer: { serializeToString: (node) => markupOf(node as Node) },
    logger: { trace: () => {} },
  };
}

/** The line of fontoxpath's message that has the W3C's code, without its list of every token that could come next. */
function reasonOf(error: unknown): string {
  const message = messageOf(error);
  const reason = /\b[A-Z]{4}\d{4}\b.*/.exec(message)?.[0] ?? message.split('\n')[0]!;
  if (reason.startsWith('XPST0003')) {
    const column = /at <>:(\d+):(\d+)/.exec(message);
    return `it is not XPath or XQuery${column ? ` from line ${column[1]}, column ${column[2]}` : ''} (XPST0003).`;
  }
  return reason.slice(0, 300) + (reason.startsWith('XPST0081') ? ' Declare it in XMLNAMESPACES.' : '');
}

const isStatic = (error: unknown): boolean => /\bX[PQ]ST\d{4}\b/.test(messageOf(error));

const badPath = (query: string, error: unknown): S3RowsError =>
  new S3RowsError('invalid_query', `The path ${quoted(query)} is wrong: ${reasonOf(error)}`, { value: query });

/** A query's syntax tree, in XQueryX. */
export function syntaxOf(query: string): Element {
  try {
    return fontoxpath().parseScript<Element>(query, { ...optionsFor(), annotateAst: false }, nodeFactory());
  } catch (error) {
    throw badPath(query, error);
  }
}

export type Query = (context: Item | null, variables: Variables) => Item[];

/** With `asText`, a number that is not a double comes as its text, which tells the two apart. */
export function compileQuery(query: string, namespaces?: Namespaces, asText = true): Query {
  const prolog = prologOf(query);
  const kept = asText ? PLAIN : `${PLAIN} or . instance of xs:decimal`;
  const wrapped = `${prolog}(${query.slice(prolog.length)}\n) ! (if (. instance of ${kept}) then . else string(.))`;
  const options = optionsFor(namespaces);
  const { evaluateXPath } = fontoxpath();
  return (context, variables) => {
    try {
      return evaluateXPath(wrapped, context, null, variables, evaluateXPath.ALL_RESULTS_TYPE, options) as Item[];
    } catch (error) {
      if (!isStatic(error)) throw new S3RowsError('evaluation_failed', `${quoted(query)} failed: ${reasonOf(error)}`);
      syntaxOf(query);
      throw badPath(query, error);
    }
  };
}

/** Refuses bad syntax and unknown prefixes, functions and variables, without running the query. */
export function checkQuery(query: string, namespaces: Namespaces | undefined, names: readonly string[]): void {
  syntaxOf(query);
  const prolog = prologOf(query);
  const idle = `${prolog}if (false()) then (${query.slice(prolog.length)}\n) else ()`;
  try {
    const variables = Object.fromEntries(names.map((name) => [name, null]));
    fontoxpath().evaluateXPath(idle, null, null, variables, undefined, optionsFor(namespaces));
  } catch (error) {
    if (isStatic(error)) throw badPath(query, error);
  }
}

export function documentOf(text: string, source: XmlSource): Node {
  const builder = new DomBuilder();
  scanXml(text, builder, source);
  return builder.finish();
}

function variableValue({ type, text }: XmlVariable, limits: Limits): unknown {
  if (text === null) return null;
  if (type === 'xml') return documentOf(text, { limits, fragment: true });
  if (type === 'boolean') return text === 'true';
  const typed = (name: string, value: number | Date): unknown =>
    fontoxpath().createTypedValueFactory(name)(value, fontoxpath().domFacade);
  if (isIntegral(type) && Math.abs(Number(text)) < 2 ** 31) return typed('xs:integer', Number(text));
  if (isIntegral(type) || type === 'bigdecimal') return typed('xs:decimal', Number(text));
  if (isFloating(type)) return typed('xs:double', Number(text));
  if (type === 'date') return typed('xs:date', new Date(`${text}T00:00:00Z`));
  if (type === 'time') return typed('xs:time', new Date(`1970-01-01T${text}Z`));
  return type === 'timestamp' ? typed('xs:dateTime', new Date(`${text.replace(' ', 'T')}Z`)) : text;
}

export function bindVariables(variables: readonly XmlVariable[] = [], limits: Limits): Variables {
  return Object.fromEntries(variables.map((variable) => [variable.name, variableValue(variable, limits)]));
}

/** An item's text; null for an element that `xsi:nil` marks. */
export function itemText(item: Item): string | null {
  if (!isNode(item)) return String(item);
  const text = stringValue(item);
  return isDomElement(item) && saysNil(item.getAttributeNS(XSI_URI, 'nil'), text) ? null : text;
}

/** A sequence as XML, with a space between two values that are not nodes. */
export function sequenceMarkup(items: readonly Item[]): string {
  const pieces = items.map((item, index) =>
    isNode(item) ? markupOf(item) : (index > 0 && !isNode(items[index - 1]) ? ' ' : '') + escapeText(String(item)),
  );
  return pieces.join('');
}
