import type { TextWindow } from '../../document/text-window.js';
import { QUALIFIED_NAME } from './names.js';

/** What the internal subset of a DOCTYPE declares. Nothing outside the document is ever read. */
export interface Doctype {
  /** Each entity's text as written, or null for an external one. */
  readonly entities: Map<string, string | null>;
  /** The default values of attributes as written, by element and attribute. */
  readonly defaults: Map<string, Map<string, string>>;
}

const LITERAL = `"[^"]*"|'[^']*'`;
const EXTERNAL = `(?:SYSTEM|PUBLIC\\s+(?:${LITERAL}))\\s+(?:${LITERAL})`;
const HEAD = new RegExp(`^<!DOCTYPE\\s+${QUALIFIED_NAME}(?:\\s+${EXTERNAL})?\\s*(?:\\[([^]*)\\]\\s*)?>$`);
const ENTITY = new RegExp(
  `^<!ENTITY\\s+(%\\s+)?(${QUALIFIED_NAME})\\s+(?:(${LITERAL})|${EXTERNAL}(?:\\s+NDATA\\s+[^\\s>]+)?)\\s*>$`,
);
const ATTRIBUTE_LIST = new RegExp(`^<!ATTLIST\\s+(${QUALIFIED_NAME})`);
const ATTRIBUTE = new RegExp(
  `\\s+(${QUALIFIED_NAME})\\s+(?:[A-Z]+|(?:NOTATION\\s+)?\\([^)]*\\))\\s+(?:#REQUIRED|#IMPLIED|(?:#FIXED\\s+)?(${LITERAL}))`,
  'gy',
);
const SPACE_OR_REFERENCE = new RegExp(`\\s+|%${QUALIFIED_NAME};`, 'y');
const CLOSERS: Readonly<Record<string, string>> = { '"': '"', "'": "'", '<!--': '-->', '<?': '?>' };

/** The position after the `>` that ends the declaration at `start`, or -1 when the text ends first. */
export function declarationEnd(text: string, start: number): number {
  const marks = /["'>]|<!--|<\?|</g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark; (mark = marks.exec(text)?.[0]);) {
    const closer = CLOSERS[mark];
    if (closer) {
      const end = text.indexOf(closer, marks.lastIndex);
      if (end < 0) break;
      marks.lastIndex = end + closer.length;
    } else depth += mark === '<' ? 1 : -1;
    if (depth <= 0) return marks.lastIndex;
  }
  return -1;
}

function declare(declaration: string, { entities, defaults }: Doctype): boolean {
  const entity = ENTITY.exec(declaration);
  if (entity) {
    const [, parameter, name = '', literal] = entity;
    if (!parameter && !entities.has(name)) entities.set(name, literal?.slice(1, -1) ?? null);
    return true;
  }
  const [head, element] = ATTRIBUTE_LIST.exec(declaration) ?? [];
  if (!head || !element) return /^<(?:!ELEMENT\s|!NOTATION\s|!--|\?)/.test(declaration);
  const values = defaults.get(element) ?? new Map<string, string>();
  for (const [, name = '', literal] of declaration.slice(head.length).matchAll(ATTRIBUTE)) {
    if (literal && !values.has(name)) defaults.set(element, values.set(name, literal.slice(1, -1)));
  }
  return true;
}

/** Reads a whole `<!DOCTYPE ...>`. */
export function parseDoctype(text: string, window: TextWindow): Doctype {
  const head = HEAD.exec(text);
  if (!head) throw window.malformed('XML', 'the DOCTYPE cannot be read. Correct it, or take it out.');
  const doctype: Doctype = { entities: new Map(), defaults: new Map() };
  const subset = head[1] ?? '';
  for (let at = 0; at < subset.length;) {
    SPACE_OR_REFERENCE.lastIndex = at;
    const skipped = SPACE_OR_REFERENCE.test(subset);
    const end = skipped ? SPACE_OR_REFERENCE.lastIndex : declarationEnd(subset, at);
    if (end < 0 || (!skipped && !declare(subset.slice(at, end), doctype))) {
      throw window.malformed('XML', 'a declaration in the DOCTYPE cannot be read. Correct it, or take it out.');
    }
    at = end;
  }
  return doctype;
}
