import { createRequire } from 'node:module';
import type { Attr, Document, DocumentFragment, Element, Node } from 'slimdom';
import type { XmlNode } from './nodes.js';
import type { XmlAttribute, XmlName } from './parser/names.js';
import type { XmlHandler } from './parser/scanner.js';

let library: typeof import('slimdom') | undefined;
let factory: Document | undefined;

// Loaded on first use, and by `require` because SQL's XML functions are synchronous.
const slimdom = (): typeof import('slimdom') => (library ??= createRequire(import.meta.url)('slimdom'));

/** The document that owns the nodes which belong to no other. */
export const nodeFactory = (): Document => (factory ??= new (slimdom().Document)());

export const isNode = (item: unknown): item is Node => item instanceof slimdom().Node;
export const isDomElement = (node: Node): node is Element => node instanceof slimdom().Element;
const isAttribute = (node: Node): node is Attr => node instanceof slimdom().Attr;

function createElement(name: XmlName, attributes: readonly XmlAttribute[]): Element {
  const element = nodeFactory().createElementNS(name.uri || null, name.qualified);
  for (const { name, value } of attributes) element.setAttributeNS(name.uri || null, name.qualified, value);
  return element;
}

function createRemark(data: string, target?: string): Node {
  return target ? nodeFactory().createProcessingInstruction(target, data) : nodeFactory().createComment(data);
}

export function toDom(node: XmlNode): Node {
  if (typeof node === 'string') return nodeFactory().createTextNode(node);
  if (node.name === undefined) return createRemark(node.data, node.target);
  const element = createElement(node.name, node.attributes);
  for (const child of node.children) element.appendChild(toDom(child));
  return element;
}

/** Builds a whole document from a scanner's events. */
export class DomBuilder implements XmlHandler {
  /** A DOM document holds one root and no text, so this is a fragment that poses as a document. */
  readonly #root: DocumentFragment = nodeFactory().createDocumentFragment();
  readonly #open: Node[] = [this.#root];

  /** `onElement` hears of each element as it starts. */
  constructor(
    private readonly onElement?: (element: Element, name: XmlName, attributes: readonly XmlAttribute[]) => void,
  ) {}

  open(name: XmlName, attributes: readonly XmlAttribute[]): void {
    const element = createElement(name, attributes);
    this.onElement?.(element, name, attributes);
    this.#open.push(element);
  }

  // An element joins its parent when it ends, while that has no ancestors for the DOM to check.
  close(): void {
    this.#append(this.#open.pop()!);
  }

  text(text: string): void {
    this.#append(toDom(text));
  }

  remark(data: string, target?: string): void {
    this.#append(createRemark(data, target));
  }

  finish(): Node {
    return Object.defineProperty(this.#root, 'nodeType', { value: slimdom().Node.DOCUMENT_NODE });
  }

  #append(node: Node): void {
    this.#open.at(-1)!.appendChild(node);
  }
}

const isDocument = (node: Node): boolean => node.nodeType === slimdom().Node.DOCUMENT_NODE;

/** A node's string value. */
export function stringValue(node: Node): string {
  if (!isDocument(node)) return node.textContent ?? '';
  const content = node.childNodes.filter((child) => isDomElement(child) || child instanceof slimdom().Text);
  return content.map(stringValue).join('');
}

export const escapeText = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** A node as XML. An attribute, which cannot stand alone, gives its value. */
export function markupOf(node: Node): string {
  if (isDocument(node)) return node.childNodes.map(markupOf).join('');
  if (isAttribute(node)) return escapeText(node.value);
  return new (slimdom().XMLSerializer)().serializeToString(node);
}
