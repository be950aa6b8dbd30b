// Small XML documents that are read whole, such as VDB files and function.xml. Objects go through tables/xml.
import { createRequire } from 'node:module';
import type * as FastXml from 'fast-xml-parser';
import { messageOf } from './errors.js';

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlElement[];
  /** Its own text and CDATA. A comment leaves its line breaks, so that lines can be counted. */
  readonly text: string;
  readonly line: number;
  /** The line on which the text starts. */
  readonly textLine: number;
}

/** With `preserveOrder`, a node is its name with its children, beside its attributes and its place. */
type ParsedNode = Readonly<Record<string | symbol, unknown>>;

const ATTRIBUTES = ':@';
const TEXT = '#text';
const COMMENT = '#comment';
const START_TAG = /<(?:[^>"']|"[^"]*"|'[^']*')*>/y;

const PARSER_OPTIONS = {
  preserveOrder: true,
  captureMetaData: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  commentPropName: COMMENT,
  trimValues: false,
  parseTagValue: false,
  // Only this option turns character references on. A list of our own keeps HTML's names out.
  htmlEntities: { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" } as unknown as boolean,
};

/** Loaded on first use, since most commands read no XML. */
export const fastXml = (): typeof FastXml => createRequire(import.meta.url)('fast-xml-parser') as typeof FastXml;

const nameOf = (node: ParsedNode): string => Object.keys(node).find((key) => key !== ATTRIBUTES) ?? '';
const childrenOf = (node: ParsedNode): ParsedNode[] => node[nameOf(node)] as ParsedNode[];
const isElement = (node: ParsedNode): boolean => !/^[#?]/.test(nameOf(node));

function textOf(node: ParsedNode): string {
  if (nameOf(node) === TEXT) return node[TEXT] as string;
  return nameOf(node) === COMMENT ? childrenOf(node).map(textOf).join('').replace(/[^\n]/g, '') : '';
}

/** Counts the lines up to offsets that never go back. */
function lineCounter(xml: string): (offset: number) => number {
  let line = 1;
  let next = xml.indexOf('\n');
  return (offset) => {
    for (; next >= 0 && next < offset; next = xml.indexOf('\n', next + 1)) line++;
    return line;
  };
}

function treeOf(root: ParsedNode, xml: string): XmlElement {
  const place = fastXml().XMLParser.getMetaDataSymbol() as symbol;
  const lineAt = lineCounter(xml);
  function element(node: ParsedNode): XmlElement {
    const { startIndex = 0 } = node[place] as FastXml.XMLMetaData;
    START_TAG.lastIndex = startIndex;
    const startTag = START_TAG.exec(xml)?.[0] ?? '';
    const written = Object.entries((node[ATTRIBUTES] ?? {}) as Record<string, string>);
    return {
      name: nameOf(node),
      attributes: Object.fromEntries(written.map(([name, value]) => [name, value.replace(/[\t\n]/g, ' ')])),
      line: lineAt(startIndex),
      textLine: lineAt(startIndex + startTag.length),
      text: childrenOf(node).map(textOf).join(''),
      children: childrenOf(node).filter(isElement).map(element),
    };
  }
  return element(root);
}

/** The root element. `malformed` makes the error for a document that is not well-formed. */
export function parseXmlDocument(written: string, malformed: (reason: string, line: number) => Error): XmlElement {
  const { XMLParser, XMLValidator } = fastXml();
  const xml = written.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) throw malformed(verdict.err.msg.replace(/\.$/, ''), verdict.err.line);
  let nodes: ParsedNode[];
  try {
    nodes = new XMLParser(PARSER_OPTIONS).parse(xml) as ParsedNode[];
  } catch (error) {
    throw malformed(messageOf(error).replace(/\.$/, ''), 1);
  }
  const [root, second] = nodes.filter(isElement);
  if (!root || second) throw malformed('a document has one root element', 1);
  return treeOf(root, xml);
}
