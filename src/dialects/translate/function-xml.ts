import { S3RowsError, quoted } from '../../core/errors.js';
import { parseXmlDocument, type XmlElement } from '../../core/xml-document.js';
import { parseTemplate } from './template.js';

/** A FUNCTION element. */
export interface CustomFunction {
  readonly name: string;
  readonly count: number;
  /** For the databases that have no text of their own; may be empty. */
  readonly fallback: string;
  /** By database type. */
  readonly texts: Map<string, string>;
}

function refuse(reason: string): never {
  throw new S3RowsError('invalid_configuration', `function.xml ${reason}.`);
}

function textOf(attributes: XmlElement['attributes'], name: string, count: number): string {
  const text = attributes.value?.trim() ?? '';
  const known = parseTemplate(text).slots.every((index) => index >= 0 && index < count);
  return known
    ? text
    : refuse(`gives ${name} the text ${quoted(text)}, which names an argument past its paramcount of ${count}`);
}

function functionOf(attributes: XmlElement['attributes']): CustomFunction {
  const name = attributes.name?.toUpperCase() || refuse('has a FUNCTION with no name');
  const written = attributes.paramcount ?? '';
  const count = /^\d+$/.test(written) ? Number(written) : refuse(`needs a whole number as the paramcount of ${name}`);
  return { name, count, fallback: textOf(attributes, name, count), texts: new Map() };
}

const inDocumentOrder = (element: XmlElement): XmlElement[] => [element, ...element.children.flatMap(inDocumentOrder)];

/** The functions of a `function.xml`. Those of type AnyParam are Java classes, so the catalog's own stay in force. */
export function parseFunctionXml(xml: string): CustomFunction[] {
  const functions: CustomFunction[] = [];
  let skipping = false;
  const root = parseXmlDocument(xml, (reason, line) => refuse(`is not well-formed in line ${line}: ${reason}`));
  for (const { name: written, attributes } of inDocumentOrder(root)) {
    const tag = written.replace(/^.*:/, '').toUpperCase();
    if (tag === 'FUNCTIONS') skipping = attributes.type === 'AnyParam';
    if (skipping) continue;
    if (tag === 'FUNCTION') functions.push(functionOf(attributes));
    if (tag !== 'INFO') continue;
    const { name, count, texts } = functions.at(-1) ?? refuse('has an INFO outside any FUNCTION');
    const type = attributes.dbtype || refuse(`has an INFO with no dbtype under ${name}`);
    texts.set(type.toUpperCase(), textOf(attributes, name, count));
  }
  return functions;
}
