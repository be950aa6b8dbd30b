import type { TextWindow } from '../../document/text-window.js';
import type { Doctype } from './doctype.js';
import type { Entities } from './entities.js';
import {
  hasAt,
  OUTERMOST_SCOPE,
  Spellings,
  XML_URI,
  XMLNS_URI,
  type Scope,
  type Spelling,
  type XmlAttribute,
  type XmlName,
} from './names.js';

const NO_ATTRIBUTES: readonly XmlAttribute[] = [];
const FEW_ATTRIBUTES = 16;
const [TAB, LINE_FEED, SPACE, QUOTE, AMPERSAND, APOSTROPHE, SLASH, LESS, EQUALS, GREATER] =
  Buffer.from('\t\n "&\'/<=>');

function skipSpace(text: string, at: number): number {
  let code = text.charCodeAt(at);
  while (code === SPACE || code === LINE_FEED || code === TAB) code = text.charCodeAt(++at);
  return at;
}

function repeatedName(attributes: readonly XmlAttribute[]): XmlName | undefined {
  if (attributes.length > FEW_ATTRIBUTES) {
    const seen = new Set<string>();
    return attributes.find(({ name }) => seen.size === seen.add(`${name.local} ${name.uri}`).size)?.name;
  }
  for (let later = 1; later < attributes.length; later++) {
    const { name } = attributes[later]!;
    for (let earlier = 0; earlier < later; earlier++) {
      const other = attributes[earlier]!.name;
      if (other.local === name.local && other.uri === name.uri) return name;
    }
  }
  return undefined;
}

/** Reads start and end tags, and keeps the open elements with their namespaces. */
export class Tags {
  /** The latest start tag. */
  name: XmlName = { qualified: '', local: '', uri: '' };
  attributes = NO_ATTRIBUTES;
  selfClosing = false;
  defaults: Doctype['defaults'] | undefined = undefined;
  /** The open elements' names, outermost first. */
  readonly open: string[] = [];
  scope = OUTERMOST_SCOPE;
  readonly #outerScopes: Scope[] = [];
  readonly #spellings = new Spellings();
  /** The attributes of the tag that is being read: the first `#count` of each list. */
  readonly #names: Spelling[] = [];
  readonly #values: string[] = [];
  #count = 0;

  constructor(
    private readonly window: TextWindow,
    private readonly entities: Entities,
  ) {}

  /** Opens the element whose `<` is at `start`, and gives the position after its tag. */
  readStart(text: string, start: number): number {
    const spelling = this.#spellings.read(text, start + 1);
    if (spelling === undefined) throw this.#fault("a '<' starts no tag. In text, write it as &lt;.");
    let at = start + 1 + spelling.qualified.length;
    this.#count = 0;
    this.selfClosing = false;
    if (text.charCodeAt(at) !== GREATER) at = this.#readAttributes(text, at, spelling.qualified);
    if (this.defaults !== undefined) this.#addDefaults(spelling.qualified);
    if (this.open.push(spelling.qualified) > this.window.limits.xmlDepth) {
      throw this.window.tooLarge('xmlDepth', 'The nesting');
    }
    this.#outerScopes.push(this.scope);
    this.attributes = this.#count === 0 ? NO_ATTRIBUTES : this.#resolveAttributes();
    this.name = spelling.asElement(this.scope) ?? this.#undeclared(spelling);
    if (spelling.prefix === 'xmlns') throw this.#fault('an element cannot have the prefix xmlns.');
    return at + 1;
  }

  /** Checks the end tag whose `<` is at `start`, and gives the position after it. `floor` elements must stay open. */
  readEnd(text: string, start: number, floor: number): number {
    const expected = this.open.length > floor ? this.open[this.open.length - 1] : undefined;
    if (expected !== undefined && hasAt(text, expected, start + 2)) {
      const at = skipSpace(text, start + 2 + expected.length);
      if (text.charCodeAt(at) === GREATER) return at + 1;
    }
    if (!text.includes('>', start) && !text.includes('<', start + 1)) throw this.#cutOff();
    const found = `</${this.#spellings.read(text, start + 2)?.qualified ?? ''}>`;
    throw this.#fault(expected ? `found ${found} where </${expected}> should be.` : `${found} closes nothing.`);
  }

  close(): void {
    this.open.pop();
    this.scope = this.#outerScopes.pop()!;
  }

  /** Gives the position of the tag's `>`. */
  #readAttributes(text: string, from: number, element: string): number {
    for (;;) {
      let at = skipSpace(text, from);
      const code = text.charCodeAt(at);
      if (code === GREATER) return at;
      this.selfClosing = code === SLASH && text.charCodeAt(at + 1) === GREATER;
      if (this.selfClosing) return at + 1;
      const name = at > from ? this.#spellings.read(text, at) : undefined;
      if (name !== undefined) at = skipSpace(text, at + name.qualified.length);
      const named = name !== undefined && text.charCodeAt(at) === EQUALS;
      if (named) at = skipSpace(text, at + 1);
      const quote = text.charCodeAt(at);
      if (!named || (quote !== QUOTE && quote !== APOSTROPHE)) {
        if (at + 1 >= text.length && quote !== LESS) throw this.#cutOff();
        throw this.#fault(`the tag <${element}> is broken. Write each attribute as name="value", and end with '>'.`);
      }
      this.#names[this.#count] = name;
      from = this.#readValue(text, at + 1, quote);
    }
  }

  #readValue(text: string, start: number, quote: number): number {
    let plain = true;
    let at = start;
    for (let code; (code = text.charCodeAt(at)) !== quote; at++) {
      if (at >= text.length) throw this.#cutOff();
      if (code === LESS) throw this.#fault("an attribute holds a '<', or lacks its closing quote. Write '<' as &lt;.");
      if (code === AMPERSAND || code < 32) plain = false;
    }
    if (at - start > this.window.limits.fieldLength) throw this.window.tooLarge('fieldLength', 'An attribute');
    const written = text.slice(start, at);
    this.#values[this.#count++] = plain ? written : this.entities.attributeValue(written);
    return at + 1;
  }

  #addDefaults(element: string): void {
    const given = new Set(this.#names.slice(0, this.#count).map(({ qualified }) => qualified));
    for (const [name, written] of this.defaults?.get(element) ?? []) {
      if (given.has(name)) continue;
      this.#names[this.#count] = this.#spellings.of(name);
      this.#values[this.#count++] = this.entities.attributeValue(written);
    }
  }

  #resolveAttributes(): XmlAttribute[] {
    let uris: Map<string, string> | undefined;
    for (let index = 0; index < this.#count; index++) {
      const { prefix, local, qualified } = this.#names[index]!;
      if (prefix !== 'xmlns' && qualified !== 'xmlns') continue;
      const [declared, uri] = [prefix && local, this.#values[index]!];
      const reserved = declared === 'xmlns' || uri === XMLNS_URI || (declared === 'xml') !== (uri === XML_URI);
      if (reserved || (declared && !uri)) throw this.#fault(`${qualified} cannot be declared as "${uri}".`);
      (uris ??= new Map()).set(declared, uri);
    }
    if (uris) this.scope = { uris, outer: this.scope };
    const attributes = new Array<XmlAttribute>(this.#count);
    for (let index = 0; index < this.#count; index++) {
      const spelling = this.#names[index]!;
      const name = spelling.asAttribute(this.scope) ?? this.#undeclared(spelling);
      attributes[index] = { name, value: this.#values[index]! };
    }
    const repeated = repeatedName(attributes);
    if (repeated) throw this.#fault(`the attribute ${repeated.qualified} is given twice.`);
    return attributes;
  }

  #undeclared({ prefix, qualified }: Spelling): never {
    throw this.#fault(`the prefix of ${qualified} is not declared. The document needs an xmlns:${prefix} attribute.`);
  }

  #cutOff(): Error {
    return this.#fault('the text ends inside a tag. The file may be cut off.');
  }

  #fault(problem: string): Error {
    return this.window.malformed('XML', problem);
  }
}
