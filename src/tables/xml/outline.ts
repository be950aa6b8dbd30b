// What a document holds at each path of names, gathered in one read.
import { S3RowsError } from '../../core/errors.js';
import { ColumnSurvey } from '../infer/evidence.js';
import { attributeOf, XSI_URI } from './nodes.js';
import { XMLNS_URI, type XmlAttribute, type XmlName } from './parser/names.js';
import { XmlScanner, type XmlHandler, type XmlSource } from './parser/scanner.js';

const MOST_PATHS = 10_000;
/** Database dumps write `<field name="id">`: there the attribute is the column's name. */
const FIELD = /^(?:field|column|col)$/i;

/** All the elements at one path. */
export class Branch {
  readonly children = new Map<string, Branch>();
  readonly attributes = new Map<string, { readonly name: XmlName; readonly survey: ColumnSurvey }>();
  readonly survey = new ColumnSurvey();
  count = 0;
  /** The characters of them all. */
  length = 0;
  hasText = false;
  /** Some parent has more than one. */
  repeats = false;
  /** The parent's `count` when the latest one started, and where that was. */
  parentCount = 0;
  start = 0;

  constructor(
    readonly name: XmlName,
    readonly parent: Branch | undefined,
    readonly fieldName?: string,
  ) {}
}

const keyOf = ({ local, uri }: XmlName): string => (uri ? `${local} ${uri}` : local);

export class Outline implements XmlHandler {
  readonly document = new Branch({ qualified: '', local: '', uri: '' }, undefined);
  readonly branches: Branch[] = [];
  readonly scanner: XmlScanner;
  #branch = this.document;
  #text = '';
  #paths = 0;

  constructor(source: XmlSource) {
    this.scanner = new XmlScanner(this, source);
    this.document.count = 1;
  }

  open(name: XmlName, attributes: readonly XmlAttribute[]): void {
    const parent = this.#branch;
    const isField = attributes.length > 0 && parent.parent?.parent !== undefined && FIELD.test(name.local);
    const fieldName = isField ? attributeOf(attributes, 'name') : undefined;
    const key = fieldName === undefined ? keyOf(name) : `${keyOf(name)}\0${fieldName}`;
    let branch = parent.children.get(key);
    if (!branch) {
      this.#countPath();
      parent.children.set(key, (branch = new Branch(name, parent, fieldName)));
      this.branches.push(branch);
    }
    branch.repeats ||= branch.parentCount === parent.count;
    branch.parentCount = parent.count;
    branch.count++;
    branch.start = this.scanner.window.offset;
    this.#branch = branch;
    this.#text = '';
    for (const attribute of attributes)
      if (!isField || attribute.name.qualified !== 'name') this.#addAttribute(attribute);
  }

  text(text: string): void {
    this.#branch.hasText ||= text.trim() !== '';
    if (this.#branch.children.size === 0) this.#text += text;
  }

  close(): void {
    const branch = this.#branch;
    const { line, offset } = this.scanner.window;
    if (branch.children.size === 0) branch.survey.add(this.#text, line);
    branch.length += offset - branch.start + branch.name.qualified.length;
    this.#branch = branch.parent!;
  }

  #addAttribute({ name, value }: XmlAttribute): void {
    if (name.uri === XMLNS_URI || name.uri === XSI_URI) return;
    const { attributes } = this.#branch;
    let attribute = attributes.get(keyOf(name));
    if (!attribute) {
      this.#countPath();
      attributes.set(keyOf(name), (attribute = { name, survey: new ColumnSurvey() }));
    }
    attribute.survey.add(value, this.scanner.window.line);
  }

  #countPath(): void {
    if (++this.#paths <= MOST_PATHS) return;
    const { key, name } = this.scanner.window;
    const message = `There are more than ${MOST_PATHS} different paths in ${name}, too many to infer columns from. Read it with XMLTABLE.`;
    throw new S3RowsError('limit_exceeded', message, { key });
  }
}
