// The rows of a table nearly all have the same markup around different text. So a row that has been parsed is turned
// into a regular expression, which reads the next ones several times faster. It matches only plain text between the
// very same names, and so proves them well-formed; any other row goes to the parser.
import { leafType } from '../../core/types.js';
import type { Cell } from '../cells/index.js';
import type { XmlColumn } from '../specs.js';
import { cellMaker, FOUND } from './cells.js';
import { isElement, XSI_URI, type XmlElement, type XmlNode } from './nodes.js';
import { XMLNS_URI, type XmlAttribute } from './parser/names.js';
import type { StreamPlan } from './plan.js';
import { follow } from './simple-path.js';

/** A cell in which a number stands for the text of that group of the match. */
type CellPattern = null | string | number | readonly CellPattern[];

export interface RowPattern {
  /** Sticky, and starts at the row's `<`. */
  readonly markup: RegExp;
  readonly elements: number;
  /** By column; undefined for one that reads an ancestor. */
  readonly cells: readonly (CellPattern | undefined)[];
}

const MOST_ELEMENTS = 500;
const SPACE = '[ \\t\\n]';
/** Starts what stands for text in a sketch of a row. No document holds this character. */
const MARK = '\0';

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** A row with marks in place of its text, and the pattern of its markup. */
class Sketch {
  source = '';
  elements = 0;
  isPlain = true;
  #groups = 0;

  /** `tested` names the attributes whose values a predicate looks at. */
  constructor(
    private readonly tested: ReadonlySet<string>,
    private readonly quote: string,
  ) {}

  element({ name, attributes, children }: XmlElement): XmlElement {
    this.isPlain &&= ++this.elements <= MOST_ELEMENTS;
    if (!this.isPlain) return { name, attributes, children: [] };
    const tag = escaped(name.qualified);
    this.source += `<${tag}`;
    const sketch = { name, attributes: attributes.map((attribute) => this.#attribute(attribute)) };
    const inner = children.filter(isElement);
    if (inner.length === 0) {
      this.source += `(?:>([^<>&]*)</${tag}>| ?/>)`;
      return { ...sketch, children: [MARK + ++this.#groups] };
    }
    this.source += `>${SPACE}*`;
    const spaced = inner.flatMap((child): XmlNode[] => {
      const element = this.element(child);
      this.source += `${SPACE}*`;
      return [element, MARK];
    });
    this.source += `</${tag}>`;
    return { ...sketch, children: [MARK, ...spaced] };
  }

  #attribute({ name, value }: XmlAttribute): XmlAttribute {
    const { quote } = this;
    const isFixed = name.uri === XMLNS_URI || name.uri === XSI_URI || this.tested.has(name.local);
    // Whether xsi:nil="1" makes a null depends on the element's text.
    if (isFixed && (/["'<&\t\n\r]/.test(value) || (name.local === 'nil' && value === '1'))) this.isPlain = false;
    this.source += `${SPACE}+${escaped(name.qualified)}=${quote}${isFixed ? escaped(value) : `([^${quote}<&\\t\\n]*)`}${quote}`;
    return { name, value: isFixed ? value : MARK + ++this.#groups };
  }
}

function cellPattern(cell: Cell): CellPattern | undefined {
  if (Array.isArray(cell)) {
    const items = cell.map(cellPattern);
    return items.includes(undefined) ? undefined : (items as CellPattern[]);
  }
  if (typeof cell !== 'string') return cell === null ? null : undefined;
  if (!cell.includes(MARK)) return cell;
  return cell.lastIndexOf(MARK) === 0 && cell.length > 1 ? Number(cell.slice(1)) : undefined;
}

export function fillCell(pattern: CellPattern, match: RegExpExecArray): Cell {
  if (typeof pattern === 'number') return match[pattern] ?? '';
  return pattern === null || typeof pattern === 'string' ? pattern : pattern.map((item) => fillCell(item, match));
}

/** Whether a table's cells depend only on a row's markup and on the text of its attributes and innermost elements. */
export function suitsPatterns({ steps, filter, columns: plans }: StreamPlan, columns: readonly XmlColumn[]): boolean {
  const suits = plans.every((plan, index) => {
    if (plan.kind !== 'path' || plan.up > 0) return plan.kind !== 'query';
    const { type, default: fallback } = columns[index]!;
    return (
      plan.path.leaf !== 'text' && !['xml', 'blob', 'varbinary'].includes(leafType(type)) && !fallback?.includes(MARK)
    );
  });
  return suits && !filter && steps.every(({ position }) => position === undefined);
}

/** The pattern of the rows that are like `row`, and quote attributes with `quote`; undefined when it has none. */
export function rowPattern(
  row: XmlElement,
  quote: string,
  plan: StreamPlan,
  columns: readonly XmlColumn[],
): RowPattern | undefined {
  const steps = [...plan.steps, ...plan.columns.flatMap((column) => (column.kind === 'path' ? column.path.steps : []))];
  const tested = steps.flatMap(({ tests }) => tests).filter(({ value }) => value !== undefined);
  const sketch = new Sketch(new Set(tested.map(({ local }) => local)), quote);
  const root = sketch.element(row);
  const cells = plan.columns.map((column, index) => {
    if (column.kind !== 'path') return null;
    if (column.up > 0) return undefined;
    const cell = cellPattern(cellMaker(columns[index]!, FOUND)(follow(root, column.path)));
    sketch.isPlain &&= cell !== undefined;
    return cell;
  });
  return sketch.isPlain ? { markup: new RegExp(sketch.source, 'y'), elements: sketch.elements, cells } : undefined;
}
