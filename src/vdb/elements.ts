// The elements of a vdb.xml, each of which knows its line.
import type { Limits } from '../core/limits.js';
import { parseXmlDocument, type XmlElement } from '../core/xml-document.js';
import { faultAt, type Fault, type Findings } from './findings.js';
import type { Draft, Property } from './model.js';
import { fillPlaceholders, type Environment } from './placeholders.js';

/** One file as it is read into a draft. */
export interface Loading {
  readonly file: string;
  readonly draft: Draft;
  readonly findings: Findings;
  readonly env: Environment;
  readonly limits: Limits;
  /** Reads another VDB into the draft, by its name. */
  importVdb(name: string, withRoles: boolean, fault: Fault): void;
}

export interface Element extends Omit<XmlElement, 'children'> {
  readonly children: readonly Element[];
  readonly fault: Fault;
}

/** The root element, with the placeholders of its attributes filled. */
export function parseElements(xml: string, loading: Loading): Element {
  const { file } = loading;
  function placed(element: XmlElement): Element {
    const fault = faultAt(file, element.line);
    const own = Object.entries(element.attributes).filter(([name]) => !/^(?:xmlns|xsi:)/.test(name));
    const filled = own.map(([name, value]) => [name, fillPlaceholders(value, loading, () => fault)]);
    return { ...element, attributes: Object.fromEntries(filled), children: element.children.map(placed), fault };
  }
  return placed(parseXmlDocument(xml, (reason, line) => faultAt(file, line)(`The XML is malformed: ${reason}.`)));
}

/** Notes every attribute and child that is not named. */
export function allowOnly(
  { findings }: Loading,
  { name, attributes, children, fault }: Element,
  allowed: { readonly attributes?: readonly string[]; readonly children?: readonly string[] },
): void {
  for (const attribute of Object.keys(attributes).filter((each) => !allowed.attributes?.includes(each)))
    findings.fail(fault(`The attribute ${attribute} of <${name}> is not supported.`, 'unsupported'));
  for (const child of children.filter((each) => !allowed.children?.includes(each.name)))
    findings.fail(child.fault(`<${child.name}> in <${name}> is not supported.`, 'unsupported'));
}

export function requiredAttribute({ name, attributes, fault }: Element, attribute: string): string {
  const value = attributes[attribute];
  if (!value) throw fault(`<${name}> needs the attribute ${attribute}.`);
  return value;
}

export const childrenOf = (element: Element, name: string): Element[] =>
  element.children.filter((child) => child.name === name);

/** Reads each child of a name. One that is faulty is noted and left out. */
export const readEach = <Result>(
  { findings }: Loading,
  element: Element,
  name: string,
  read: (child: Element) => Result,
): Result[] => childrenOf(element, name).flatMap((child) => findings.attempt(() => read(child)) ?? []);

export const propertiesOf = (loading: Loading, element: Element): Property[] =>
  readEach(loading, element, 'property', (property) => {
    const { attributes, text, fault } = property;
    allowOnly(loading, property, { attributes: ['name', 'value'] });
    const value = attributes.value ?? fillPlaceholders(text.trim(), loading, () => fault);
    return { name: requiredAttribute(property, 'name'), value, fault };
  });
