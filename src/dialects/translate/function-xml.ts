import { S3RowsError, messageOf, quoted } from '../../core/errors.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { attributeOf } from '../../tables/xml/nodes.js';
import type { XmlAttribute } from '../../tables/xml/parser/names.js';
import { scanXml } from '../../tables/xml/parser/scanner.js';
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

function textOf(attributes: readonly XmlAttribute[], name: string, count: number): string {
  const text = attributeOf(attributes, 'value')?.trim() ?? '';
  const known = parseTemplate(text).slots.every((index) => index >= 0 && index < count);
  return known
    ? text
    : refuse(`gives ${name} the text ${quoted(text)}, which names an argument past its paramcount of ${count}`);
}

function functionOf(attributes: readonly XmlAttribute[]): CustomFunction {
  const name = attributeOf(attributes, 'name')?.toUpperCase() || refuse('has a FUNCTION with no name');
  const written = attributeOf(attributes, 'paramcount') ?? '';
  const count = /^\d+$/.test(written) ? Number(written) : refuse(`needs a whole number as the paramcount of ${name}`);
  return { name, count, fallback: textOf(attributes, name, count), texts: new Map() };
}

function elementsOf(xml: string): { tag: string; attributes: readonly XmlAttribute[] }[] {
  const elements: ReturnType<typeof elementsOf> = [];
  const ignore = (): void => {};
  try {
    const open = ({ local }: { local: string }, attributes: readonly XmlAttribute[]): void =>
      void elements.push({ tag: local.toUpperCase(), attributes: [...attributes] });
    scanXml(xml.replace(/^\ufeff/, ''), { open, close: ignore, text: ignore }, { limits: DEFAULT_LIMITS });
  } catch (error) {
    refuse(`is not well-formed: ${messageOf(error).replace(/\.$/, '')}`);
  }
  return elements;
}

/** The functions of a `function.xml`. Those of type AnyParam are Java classes, so the catalog's own stay in force. */
export function parseFunctionXml(xml: string): CustomFunction[] {
  const functions: CustomFunction[] = [];
  let skipping = false;
  for (const { tag, attributes } of elementsOf(xml)) {
    if (tag === 'FUNCTIONS') skipping = attributeOf(attributes, 'type') === 'AnyParam';
    if (skipping) continue;
    if (tag === 'FUNCTION') functions.push(functionOf(attributes));
    if (tag !== 'INFO') continue;
    const { name, count, texts } = functions.at(-1) ?? refuse('has an INFO outside any FUNCTION');
    const type = attributeOf(attributes, 'dbtype') || refuse(`has an INFO with no dbtype under ${name}`);
    texts.set(type.toUpperCase(), textOf(attributes, name, count));
  }
  return functions;
}
