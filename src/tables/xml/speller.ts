import { lineOf, type Branch, type Outline } from './outline.js';
import { XML_URI, type XmlName } from './parser/names.js';

/** Spells names in paths, and gathers the namespaces that they need. */
export class Speller {
  readonly namespaces = new Map<string, string>();
  readonly #prefixes = new Map<string, string>();

  constructor({ branches }: Outline) {
    if (branches.every(({ name }) => name.uri !== '')) this.namespaces.set('', branches[0]!.name.uri);
  }

  step({ name, fieldName }: Branch): string {
    const test =
      fieldName === undefined ? '' : `[@name="${fieldName.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"]`;
    return (name.uri === this.namespaces.get('') ? name.local : this.prefixed(name)) + test;
  }

  path = (branch: Branch): string => lineOf(branch).reduce((path, step) => `${path}/${this.step(step)}`, '');

  prefixed({ qualified, local, uri }: XmlName): string {
    if (uri === '' || uri === XML_URI) return qualified;
    let prefix = this.#prefixes.get(uri);
    if (prefix === undefined) {
      prefix = qualified.slice(0, -local.length - 1) || 'ns';
      while (this.namespaces.has(prefix)) prefix += this.namespaces.size;
      this.namespaces.set(prefix, uri);
      this.#prefixes.set(uri, prefix);
    }
    return `${prefix}:${local}`;
  }
}
