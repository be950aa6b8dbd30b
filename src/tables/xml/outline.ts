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
  readonly survey: ColumnSurvey;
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
    nulls?: readonly string[],
  ) {
    this.survey = new ColumnSurvey(nulls);
  }
}

export const isRecord = ({ children, attributes }: Branch): boolean => children.size > 0 || attributes.size > 0;

/** The branches from a root down to this one. */
export const lineOf = (branch: Branch): Branch[] => (branch.parent ? [...lineOf(branch.parent), branch] : []);

/** Its path by local names, which is the same in files whose namespaces differ. */
export const localPath = (branch: Branch): string =>
  lineOf(branch).reduce((path, { name }) => `${path}/${name.local}`, '');

export interface OutlineOptions {
  /** The texts that are null. */
  readonly nulls?: readonly string[];
  /** Only the structure is noted, and no evidence. */
  readonly skipsValues?: boolean;
  /** Nothing is noted after so many elements at this local path. */
  readonly until?: { readonly path: string; readonly count: number };
}

const keyOf = ({ local, uri }: XmlName): string => (uri ? `${local} ${uri}` : local);

export class Outline implements XmlHandler {
  readonly document = new Branch({ qualified: '', local: '', uri: '' }, undefined);
  readonly branches: Branch[] = [];
  readonly scanner: XmlScanner;
  #branch = this.document;
  #text = '';
  #paths = 0;
  #isFull = false;

  constructor(
    source: XmlSource,
    private readonly options: OutlineOptions = {},
  ) {
    this.scanner = new XmlScanner(this, source);
    this.document.count = 1;
  }

  /** The characters of a branch's elements, one that is still open included. */
  lengthOf(branch: Branch): number {
    const isOpen = lineOf(this.#branch).includes(branch);
    return branch.length + (isOpen ? this.scanner.window.offset - branch.start : 0);
  }

  open(name: XmlName, attributes: readonly XmlAttribute[]): void {
    if (this.#isFull) return;
    const parent = this.#branch;
    const isField = attributes.length > 0 && parent.parent?.parent !== undefined && FIELD.test(name.local);
    const fieldName = isField ? attributeOf(attributes, 'name') : undefined;
    const key = fieldName === undefined ? keyOf(name) : `${keyOf(name)}\0${fieldName}`;
    let branch = parent.children.get(key);
    if (!branch) {
      this.#countPath();
      parent.children.set(key, (branch = new Branch(name, parent, fieldName, this.options.nulls)));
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
    if (this.#isFull) return;
    this.#branch.hasText ||= text.trim() !== '';
    if (this.#branch.children.size === 0 && !this.options.skipsValues) this.#text += text;
  }

  close(): void {
    if (this.#isFull) return;
    const branch = this.#branch;
    const { window } = this.scanner;
    if (branch.children.size === 0 && this.#text !== '') branch.survey.add(this.#text, window.line);
    branch.length += window.offset - branch.start + branch.name.qualified.length;
    this.#branch = branch.parent!;
    const { until } = this.options;
    this.#isFull = branch.count === until?.count && localPath(branch) === until.path;
  }

  #addAttribute({ name, value }: XmlAttribute): void {
    if (name.uri === XMLNS_URI || name.uri === XSI_URI) return;
    const { attributes } = this.#branch;
    let attribute = attributes.get(keyOf(name));
    if (!attribute) {
      this.#countPath();
      attributes.set(keyOf(name), (attribute = { name, survey: new ColumnSurvey(this.options.nulls) }));
    }
    if (!this.options.skipsValues) attribute.survey.add(value, this.scanner.window.line);
  }

  #countPath(): void {
    if (++this.#paths <= MOST_PATHS) return;
    const { key, name } = this.scanner.window;
    const message = `There are more than ${MOST_PATHS} different paths in ${name}, too many to infer columns from. Read it with XMLTABLE.`;
    throw new S3RowsError('limit_exceeded', message, { key });
  }
}
