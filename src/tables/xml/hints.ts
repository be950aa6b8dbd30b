// Says why a path found nothing, when the document has a name very like one in the path.
import { quoted } from '../../core/errors.js';
import type { CellRow } from '../cells/index.js';
import { fileName } from '../input/index.js';
import { isComputed, type ReadContext, type XmlSpec } from '../specs.js';
import { QUALIFIED_NAME, type XmlAttribute, type XmlName } from './parser/names.js';
import { uriOf } from './simple-path.js';
import type { Namespaces } from './xquery.js';

/** The elements at a document's start whose names are noted. */
const NOTED_ELEMENTS = 20_000;
const NAMES = new RegExp(`"[^"]*"|'[^']*'|([@$]|\\*:)?(${QUALIFIED_NAME})(\\s*[(:])?`, 'g');

export class Hints {
  readonly #elements = new Set<XmlName>();
  readonly #attributes = new Set<XmlName>();
  #noted = 0;
  #anyRow = false;
  #emptyColumns: number[];

  constructor(private readonly spec: XmlSpec) {
    this.#emptyColumns = spec.columns.flatMap((column, index) => (isComputed(column) ? [] : [index]));
  }

  noteElement(name: XmlName, attributes: readonly XmlAttribute[]): void {
    if (this.#noted >= NOTED_ELEMENTS) return;
    this.#noted++;
    this.#elements.add(name);
    for (const attribute of attributes) this.#attributes.add(attribute.name);
  }

  noteRows(rows: readonly CellRow[]): void {
    this.#anyRow ||= rows.length > 0;
    this.#emptyColumns = this.#emptyColumns.filter((index) =>
      rows.every(({ cells }) => cells[index] === (this.spec.columns[index]!.default ?? null)),
    );
  }

  /** Call after the last row. */
  warn(key: string | undefined, context: ReadContext): void {
    const { query, columns, namespaces = {} } = this.spec;
    const say = (code: string, finding: string, reason: string | undefined): void => {
      if (reason) context.warn({ code, detail: `${finding} in ${fileName(key)}. ${reason}` });
    };
    if (!this.#anyRow) return say('no_rows', `${quoted(query)} found no rows`, this.#nearMiss(query, namespaces));
    for (const index of this.#emptyColumns) {
      const { name, path = name } = columns[index]!;
      say('missing_column', `Column ${name} found nothing`, this.#nearMiss(path, namespaces) ?? this.#fromRoot(path));
    }
  }

  #fromRoot(path: string): string | undefined {
    const [root] = this.#elements;
    if (!root || /^\/(?:[^/:]*:)?([^/[]*)/.exec(path)?.[1] !== root.local) return undefined;
    return "In a column's path a leading / is the row. Use .. or root() to leave it.";
  }

  #nearMiss(path: string, namespaces: Namespaces): string | undefined {
    for (const [, mark, qualified, call] of path.matchAll(NAMES)) {
      if (!qualified || call || (mark && mark !== '@')) continue;
      const [local = '', prefix = ''] = qualified.split(':').reverse();
      const uri = mark && !prefix ? '' : uriOf(prefix, namespaces);
      const like = (names: Set<XmlName>): XmlName[] =>
        [...names].filter((name) => name.local.toLowerCase() === local.toLowerCase());
      const alike = like(mark ? this.#attributes : this.#elements);
      if (uri === undefined || alike.some((name) => name.local === local && name.uri === uri)) continue;
      const elsewhere = alike.find((name) => name.local === local);
      if (elsewhere?.uri === '')
        return `There ${local} is in no namespace. Leave out its prefix, or the DEFAULT namespace.`;
      if (elsewhere) {
        const fix = `Declare it, as in XMLNAMESPACES(DEFAULT '${elsewhere.uri}') or with a prefix, or write *:${local}.`;
        return `There ${local} is in the namespace ${elsewhere.uri}. ${fix}`;
      }
      if (alike[0]) return `There the name is spelled ${alike[0].local}, and case matters in a path.`;
      const [attribute] = mark ? [] : like(this.#attributes);
      if (attribute) return `There ${attribute.local} is an attribute. Write PATH '@${attribute.qualified}'.`;
    }
    return undefined;
  }
}
