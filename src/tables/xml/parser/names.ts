export const XML_URI = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS_URI = 'http://www.w3.org/2000/xmlns/';

const START =
  'A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\uDC00-\\uDFFF\\u3001-\\uDB7F\\uF900-\\uFDCF\\uFDF0-\\uFFFD';

/** The pattern of a name without a prefix. */
export const LOCAL_NAME = `[${START}][\\u0300-\\u036F${START}.0-9\\u00B7\\u203F\\u2040-]*`;
export const QUALIFIED_NAME = `${LOCAL_NAME}(?::${LOCAL_NAME})?`;

export interface XmlName {
  /** As the document spells it. */
  readonly qualified: string;
  readonly local: string;
  /** Empty for no namespace. */
  readonly uri: string;
}

export interface XmlAttribute {
  readonly name: XmlName;
  readonly value: string;
}

/** The namespaces that one element declares, by prefix, inside those of its ancestors. */
export interface Scope {
  readonly uris: ReadonlyMap<string, string>;
  readonly outer?: Scope;
}

export const OUTERMOST_SCOPE: Scope = { uris: new Map(Object.entries({ xml: XML_URI, xmlns: XMLNS_URI })) };

/** A name as it is spelled, which remembers what it last meant. */
export class Spelling {
  readonly prefix: string;
  readonly local: string;
  /** The name that came after this one last time: in a table, nearly always the one that comes next. */
  follower: Spelling | undefined = undefined;
  readonly #plain: XmlName;
  #scope: Scope | undefined = undefined;
  #meaning: XmlName | undefined = undefined;

  constructor(readonly qualified: string) {
    const colon = qualified.indexOf(':');
    this.prefix = colon < 0 ? '' : qualified.slice(0, colon);
    this.local = qualified.slice(colon + 1);
    this.#plain = { qualified, local: this.local, uri: qualified === 'xmlns' ? XMLNS_URI : '' };
  }

  /** Undefined when the prefix is not declared. */
  asElement(scope: Scope): XmlName | undefined {
    if (scope === this.#scope) return this.#meaning;
    let declaring: Scope | undefined = scope;
    while (declaring && !declaring.uris.has(this.prefix)) declaring = declaring.outer;
    const uri = declaring?.uris.get(this.prefix) ?? '';
    this.#scope = scope;
    if (this.prefix && !uri) this.#meaning = undefined;
    else if (uri !== this.#meaning?.uri) this.#meaning = { qualified: this.qualified, local: this.local, uri };
    return this.#meaning;
  }

  /** The default namespace does not apply to attributes. */
  asAttribute(scope: Scope): XmlName | undefined {
    return this.prefix ? this.asElement(scope) : this.#plain;
  }
}

const NAME = new RegExp(QUALIFIED_NAME, 'y');
const MOST_SPELLINGS = 10_000;

/** Whether `text` has `part` at `at`. For short parts this is quicker than `startsWith`. */
export function hasAt(text: string, part: string, at: number): boolean {
  for (let index = 0; index < part.length; index++) {
    if (text.charCodeAt(at + index) !== part.charCodeAt(index)) return false;
  }
  return true;
}

/** Reads the names in tags, and gives the same object for the same spelling. */
export class Spellings {
  readonly #known = new Map<string, Spelling>();
  #last = new Spelling('');

  read(text: string, at: number): Spelling | undefined {
    const guess = this.#last.follower;
    if (guess !== undefined && hasAt(text, guess.qualified, at)) {
      const next = text.charCodeAt(at + guess.qualified.length);
      if (next === 62 || next === 32 || next === 61 || next === 47) return (this.#last = guess);
    }
    NAME.lastIndex = at;
    if (!NAME.test(text)) return undefined;
    const spelling = this.of(text.slice(at, NAME.lastIndex));
    this.#last.follower = spelling;
    return (this.#last = spelling);
  }

  of(qualified: string): Spelling {
    let spelling = this.#known.get(qualified);
    if (spelling === undefined) {
      if (this.#known.size >= MOST_SPELLINGS) this.#forget();
      // A property's key is a string of its own, which holds no chunk in memory and is compared by address.
      spelling = new Spelling(Object.keys({ [qualified]: true })[0]!);
      this.#known.set(spelling.qualified, spelling);
    }
    return spelling;
  }

  #forget(): void {
    for (const spelling of this.#known.values()) spelling.follower = undefined;
    this.#known.clear();
  }
}
