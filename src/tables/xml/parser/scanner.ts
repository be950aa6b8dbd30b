// A non-validating XML 1.0 parser with namespaces. It is our own because it is twice as fast as saxes, and expands a
// DOCTYPE's entities, which saxes does not. A property test holds the two equal.
import type { S3RowsError } from '../../../core/errors.js';
import type { Limits } from '../../../core/limits.js';
import { TextWindow } from '../../document/text-window.js';
import { declarationEnd, parseDoctype } from './doctype.js';
import { Entities } from './entities.js';
import { LOCAL_NAME, type Scope, type XmlAttribute, type XmlName } from './names.js';
import { Tags } from './tags.js';

export interface XmlHandler {
  open(name: XmlName, attributes: readonly XmlAttribute[]): void;
  close(): void;
  /** A whole text node, with its CDATA sections and references. */
  text(text: string): void;
  /** A comment, or with a target a processing instruction. */
  remark?(data: string, target?: string): void;
  /** May take the whole element at the window's `at`, if it can prove that well-formed. Gives its length, or 0. */
  shortcut?(): number;
}

export interface XmlSource {
  readonly limits: Limits;
  readonly key?: string;
  /** Allows several roots, and text around them. */
  readonly fragment?: boolean;
  /** Words the error for a fault, in place of its line and column. */
  readonly errorFor?: (problem: string) => S3RowsError;
}

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;
const INSTRUCTION = new RegExp(`^(${LOCAL_NAME})(?:[ \\t\\n]+([^]*))?$`);
const NOT_SPACE = /[^ \t\n]/;
const [BANG, SLASH, LESS, QUESTION] = Buffer.from('!/<?');

function find(text: string, part: string, from: number): number {
  const at = text.indexOf(part, from);
  return at < 0 ? text.length : at;
}

/** Takes a document in pieces of any size, and tells a handler what it holds. */
export class XmlScanner {
  /** Its `line` is that of the tag that the handler is being told of. */
  readonly window: TextWindow;
  readonly #entities: Entities;
  readonly #tags: Tags;
  #arrived = '';
  #afterReturn = false;
  #characters = '';
  #stage: 'start' | 'prolog' | 'declared' | 'rooted' = 'start';
  #entityDepth = 0;

  constructor(
    private readonly handler: XmlHandler,
    private readonly source: XmlSource,
  ) {
    this.window = new TextWindow('the XML', source.key, source.limits, source.errorFor);
    this.#entities = new Entities(this.window);
    this.#tags = new Tags(this.window, this.#entities);
  }

  /** The namespaces inside the innermost open element. */
  get scope(): Scope {
    return this.#tags.scope;
  }

  get depth(): number {
    return this.#tags.open.length;
  }

  write(piece: string): void {
    if (piece === '') return;
    const fresh = this.#afterReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    this.#afterReturn = piece.endsWith('\r');
    const text = fresh.includes('\r') ? fresh.replace(/\r\n?/g, '\n') : fresh;
    const forbidden = text.search(FORBIDDEN);
    if (forbidden >= 0) return this.#refuseCharacter(text, forbidden);
    this.#arrived += text;
    // An unfinished token is tried again only when there is twice as much, which keeps a long one linear.
    if (this.#arrived.length >= this.window.text.length - this.window.at) this.#scanArrived(false);
  }

  /** Scans all that was written, which has to end with an end tag. Tells whether what follows could be read alone. */
  settle(): boolean {
    const { window } = this;
    window.advance(this.#arrived);
    this.#arrived = '';
    window.at = this.#scan(window.text, window.text.length, false);
    return window.at === window.text.length && this.#tags.defaults === undefined;
  }

  end(): void {
    this.#scanArrived(true);
    const open = this.#tags.open.at(-1);
    if (open !== undefined) throw this.#fault(`the text ends before </${open}>. The file may be cut off.`);
    if (this.#stage !== 'rooted' && !this.source.fragment) throw this.#fault('there is no root element.');
    this.#flush();
  }

  #refuseCharacter(text: string, at: number): never {
    this.#arrived += text.slice(0, at);
    this.#scanArrived(false);
    this.window.at = this.window.text.length;
    const code = text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0');
    throw this.#fault(`the character U+${code} is not allowed in XML. Take it out, or check the encoding.`);
  }

  #scanArrived(final: boolean): void {
    const { window } = this;
    window.advance(this.#arrived);
    this.#arrived = '';
    // No tag holds a '<', so all that starts before the last one is whole, but for comments and their like.
    window.at = this.#scan(window.text, final ? window.text.length : window.text.lastIndexOf('<'), final);
    const { fieldLength, lineLength } = window.limits;
    if (window.text.length - window.at > fieldLength + lineLength) throw window.tooLarge('fieldLength', 'The text');
  }

  /** Scans the document's own text, or an entity's, up to `stop`, and gives the position that it reached. */
  #scan(text: string, stop: number, final: boolean): number {
    const { window, handler } = this;
    const tags = this.#tags;
    const outermost = this.#entityDepth === 0;
    const floor = outermost ? 0 : tags.open.length;
    let ampersand = -1;
    let brackets = -1;
    let at = 0;
    while (at < stop) {
      if (outermost) window.at = at;
      if (text.charCodeAt(at) !== LESS) {
        const end = find(text, '<', at);
        if (ampersand < at) ampersand = find(text, '&', at);
        if (brackets < at) brackets = find(text, ']]>', at);
        if (brackets < end) throw this.#fault("text holds ']]>'. Write the '>' as &gt;.");
        if (tags.open.length === 0 && !this.source.fragment) this.#skipOutside(text.slice(at, end));
        else if (ampersand < end) this.#expand(text.slice(at, end));
        else this.#characters += text.slice(at, end);
        at = end;
        continue;
      }
      const kind = text.charCodeAt(at + 1);
      if (kind === BANG || kind === QUESTION) {
        const end = this.#scanSpecial(text, at, final);
        if (end < 0) break;
        at = end;
        continue;
      }
      this.#flush();
      if (kind === SLASH) at = tags.readEnd(text, at, floor);
      else {
        if (tags.open.length === 0) this.#startRoot();
        const taken = outermost && tags.defaults === undefined ? (handler.shortcut?.() ?? 0) : 0;
        at += taken;
        if (taken > 0) continue;
        at = tags.readStart(text, at);
        handler.open(tags.name, tags.attributes);
        if (!tags.selfClosing) continue;
      }
      tags.close();
      handler.close();
    }
    return at;
  }

  #startRoot(): void {
    if (this.#stage === 'rooted' && !this.source.fragment) {
      throw this.#fault('there is a second root element. XMLPARSE(CONTENT ...) reads several.');
    }
    this.#stage = 'rooted';
  }

  #skipOutside(text: string): void {
    const at = text.search(NOT_SPACE);
    if (at < 0) return;
    this.window.at += at;
    if (this.#stage !== 'start') throw this.#fault('there is text outside the root element.');
    throw this.#fault(`it does not start with '<'. ${/[[{]/.test(text[at]!) ? 'JSONTABLE' : 'TEXTTABLE'} may read it.`);
  }

  #expand(text: string): void {
    const start = this.window.at;
    const outermost = this.#entityDepth === 0;
    let from = 0;
    for (let at; (at = text.indexOf('&', from)) >= 0;) {
      if (outermost) this.window.at = start + at;
      const name = this.#entities.referenceAt(text, at);
      const character = this.#entities.character(name);
      this.#characters += text.slice(from, at) + (character ?? '');
      if (character === undefined) this.#scanEntity(name, this.#entities.replacement(name, outermost));
      from = at + name.length + 2;
    }
    this.#characters += text.slice(from);
  }

  #scanEntity(name: string, markup: string): void {
    const depth = this.#tags.open.length;
    this.#entityDepth++;
    this.#scan(markup, markup.length, true);
    this.#entityDepth--;
    if (this.#tags.open.length !== depth) throw this.#fault(`the entity &${name}; leaves an element open.`);
  }

  /** A comment, CDATA section, processing instruction or DOCTYPE. Gives its end, or -1 when that has not arrived. */
  #scanSpecial(text: string, at: number, final: boolean): number {
    const opener = ['<!--', '<![CDATA[', '<?', '<!DOCTYPE'].find((start) => text.startsWith(start, at));
    if (!opener) throw this.#fault("'<!' starts no comment, CDATA section or DOCTYPE.");
    const closer = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' }[opener] ?? '';
    const end = closer ? text.indexOf(closer, at + opener.length) : declarationEnd(text, at);
    if (end < 0 && final) throw this.#fault(`'${opener}' is never closed. The file may be cut off.`);
    if (end < 0) return -1;
    const inside = text.slice(at + opener.length, end);
    if (opener === '<?') this.#instruction(inside);
    else if (opener === '<!--') this.#comment(inside);
    else if (opener === '<!DOCTYPE') this.#doctype(opener + inside);
    else if (this.#tags.open.length > 0 || this.source.fragment) this.#characters += inside;
    else throw this.#fault('there is a CDATA section outside the root element.');
    if (this.#stage === 'start') this.#stage = 'prolog';
    return end + closer.length;
  }

  #comment(data: string): void {
    if (data.includes('--') || data.endsWith('-')) throw this.#fault("a comment holds '--'.");
    this.#flush();
    this.handler.remark?.(data);
  }

  #instruction(inside: string): void {
    const [, target, data = ''] = INSTRUCTION.exec(inside) ?? [];
    if (!target) throw this.#fault("'<?' is not followed by a name.");
    if (target.toLowerCase() !== 'xml') {
      this.#flush();
      this.handler.remark?.(data, target);
    } else if (this.#stage !== 'start' && !(this.source.fragment && this.#tags.open.length === 0)) {
      throw this.#fault('the XML declaration is not at the start. XMLPARSE(CONTENT ...) reads joined documents.');
    }
  }

  #doctype(text: string): void {
    if (this.#stage === 'declared' || this.#stage === 'rooted') throw this.#fault('a DOCTYPE is out of place.');
    this.#stage = 'declared';
    const { entities, defaults } = parseDoctype(text, this.window);
    this.#entities.declared = entities;
    if (defaults.size > 0) this.#tags.defaults = defaults;
  }

  #flush(): void {
    const text = this.#characters;
    if (text.length === 0) return;
    if (text.length > this.window.limits.fieldLength) throw this.window.tooLarge('fieldLength', 'The text');
    this.#characters = '';
    this.handler.text(text);
  }

  #fault(problem: string): Error {
    return this.window.malformed('XML', problem);
  }
}

/** Scans a document that is in memory. */
export function scanXml(text: string, handler: XmlHandler, source: XmlSource): void {
  const scanner = new XmlScanner(handler, source);
  scanner.write(text.startsWith('\uFEFF') ? text.slice(1) : text);
  scanner.end();
}
