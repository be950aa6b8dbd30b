import type { TextWindow } from '../../document/text-window.js';
import { QUALIFIED_NAME } from './names.js';

const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const REFERENCE = new RegExp(`&(#\\d+|#x[\\dA-Fa-f]+|${QUALIFIED_NAME});`, 'y');
const NAMED_REFERENCES = new RegExp(`&(${QUALIFIED_NAME});`, 'g');
/** Entities within entities are expanded by recursion, so their depth is bounded whatever the limits say. */
const DEEPEST_ENTITY = 200;

const isCharacter = (code: number): boolean =>
  code < 32
    ? code === 9 || code === 10 || code === 13
    : code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff && code !== 0xfffe && code !== 0xffff);

/** The references of one document: characters, XML's five entities, and those of the internal DTD. */
export class Entities {
  declared: ReadonlyMap<string, string | null> = new Map();
  #lengths: Map<string, number> | undefined;
  #spent = 0;

  constructor(private readonly window: TextWindow) {}

  /** What stands between the `&` at `at` and its `;`. */
  referenceAt(text: string, at: number): string {
    REFERENCE.lastIndex = at;
    const name = REFERENCE.exec(text)?.[1];
    if (name === undefined) throw this.window.malformed('XML', "an '&' stands alone. Write it as &amp;.");
    return name;
  }

  /** The character that a reference stands for; undefined for an entity of the DTD. */
  character(name: string): string | undefined {
    if (name[0] !== '#') return PREDEFINED.get(name);
    const code = Number(`0${name.slice(1)}`);
    if (!isCharacter(code)) throw this.window.malformed('XML', `&${name}; is not a character that XML allows.`);
    return String.fromCodePoint(code);
  }

  /** An entity's markup. A reference in the document itself is `outermost`, and pays for all that it expands to. */
  replacement(name: string, outermost: boolean): string {
    if (outermost && (this.#spent += this.#length(name, [])) > this.window.limits.entityLength) {
      throw this.window.tooLarge('entityLength', `The expansion of &${name};`);
    }
    const text = this.declared.get(name);
    if (text === undefined) {
      const fix = 'Write the character itself, or declare it in the document; an external DTD is never loaded.';
      throw this.window.malformed('XML', `the entity &${name}; is not declared. ${fix}`);
    }
    if (text === null) {
      const problem = `&${name}; is an external entity, which is never loaded. Put its text in the document.`;
      throw this.window.malformed('XML', problem);
    }
    return text.replace(/&(#\d+|#x[\dA-Fa-f]+);/g, (_, reference: string) => this.character(reference)!);
  }

  /** An attribute's value from its text as written. */
  attributeValue(written: string, outermost = true): string {
    if (written.includes('<')) throw this.window.malformed('XML', "an attribute holds a '<'. Write it as &lt;.");
    const text = written.replace(/[\t\n\r]/g, ' ');
    let value = '';
    let from = 0;
    for (let at; (at = text.indexOf('&', from)) >= 0;) {
      const name = this.referenceAt(text, at);
      value += text.slice(from, at);
      value += this.character(name) ?? this.attributeValue(this.replacement(name, outermost), false);
      from = at + name.length + 2;
    }
    return value + text.slice(from);
  }

  #length(name: string, within: readonly string[]): number {
    if (PREDEFINED.has(name)) return 0;
    let length = (this.#lengths ??= new Map()).get(name);
    if (length !== undefined) return length;
    if (within.includes(name) || within.length > DEEPEST_ENTITY) {
      throw this.window.malformed('XML', `the entity &${name}; refers to itself, or lies too deep in others.`);
    }
    const text = typeof this.declared.get(name) === 'string' ? this.replacement(name, false) : '';
    length = text.length;
    for (const [, inner] of text.matchAll(NAMED_REFERENCES)) length += this.#length(inner!, [...within, name]);
    this.#lengths.set(name, length);
    return length;
  }
}
