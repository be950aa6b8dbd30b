// Parses the rows of a sheet's XML. A test holds it equal to the `xlsx` package, which needs the whole sheet in memory.
import { quoted } from '../../../core/errors.js';
import type { Cell, CellRow } from '../../cells/index.js';
import { attributeOf } from '../../xml/nodes.js';
import type { XmlAttribute, XmlName } from '../../xml/parser/names.js';
import { unsavedFormula } from '../number-cell.js';
import { columnIndex, columnLetters, MOST_COLUMNS } from '../range.js';
import { cellOf, type Styles } from './cell.js';
import type { ListHandler } from './part-feed.js';
import { RichText } from './rich-text.js';
import type { SharedStrings } from './shared-strings.js';

/** The depths of the elements, from `worksheet` at 1. */
const [SHEET_DATA, ROW, CELL, CONTENT] = [2, 3, 4, 5];

/** A cell that waits for a shared string. */
interface Reference {
  readonly cells: (Cell | undefined)[];
  readonly line: number;
  readonly column: number;
  readonly index: string;
}

export class SheetParser implements ListHandler {
  /** The number of the latest row. */
  line = 0;
  readonly #rows: CellRow[] = [];
  readonly #references: Reference[] = [];
  readonly #inline = new RichText();
  #depth = 0;
  #data: XmlName | undefined = undefined;
  #cells: (Cell | undefined)[] = [];
  #column = -1;
  /** The open cell: its `t` and `s` attributes, the child that is open, and the text of `v` and `f`. */
  #type: string | undefined = undefined;
  #style = 0;
  #child = '';
  #value: string | undefined = undefined;
  #formula: string | undefined = undefined;

  constructor(
    private readonly styles: Styles,
    private readonly errorFor: (problem: string) => Error,
  ) {}

  get list(): XmlName | undefined {
    return this.#depth === SHEET_DATA ? this.#data : undefined;
  }

  /** The rows that have been completed. */
  async take(strings: SharedStrings): Promise<CellRow[]> {
    const references = this.#references.splice(0);
    await strings.load(references.reduce((count, { index }) => Math.max(count, Number(index) + 1 || 0), 0));
    for (const { cells, line, column, index } of references) {
      const number = Number(index);
      const text = Number.isInteger(number) && number >= 0 ? strings.table.at(number) : undefined;
      if (text === undefined) {
        throw this.errorFor(
          `cell ${columnLetters(column)}${line} refers to the string ${quoted(index)}, which is not there.`,
        );
      }
      if (text !== '') cells[column] = text;
    }
    return this.#rows.splice(0).filter(({ cells }) => cells.length > 0);
  }

  open(name: XmlName, attributes: readonly XmlAttribute[]): void {
    const { local } = name;
    const depth = ++this.#depth;
    if (depth === SHEET_DATA) this.#data = local === 'sheetData' ? name : undefined;
    if (!this.#data || depth <= SHEET_DATA) return;
    if (depth === ROW) this.#openRow(attributeOf(attributes, 'r'));
    else if (depth === CELL) this.#openCell(local, attributes);
    else if (depth === CONTENT) this.#openContent(local);
    else this.#inline.open(local);
  }

  text(text: string): void {
    if (!this.#data || this.#depth < CONTENT) return;
    if (this.#child === 'v') this.#value = text;
    else if (this.#child === 'f') this.#formula = text;
    else this.#inline.text(text);
  }

  close(): void {
    const depth = this.#depth--;
    if (!this.#data) return;
    if (depth > CONTENT) this.#inline.close();
    else if (depth === CELL) this.#closeCell();
    else if (depth === ROW) this.#rows.push({ line: this.line, cells: this.#cells });
  }

  #openRow(number: string | undefined): void {
    const line = number === undefined ? this.line + 1 : Number(number);
    if (!Number.isSafeInteger(line) || line < 1) throw this.errorFor(`a row has the number ${quoted(number ?? '')}.`);
    this.line = line;
    this.#cells = [];
    this.#column = -1;
  }

  #openCell(name: string, attributes: readonly XmlAttribute[]): void {
    this.#type = this.#value = this.#formula = undefined;
    if (name !== 'c') return;
    this.#style = 0;
    this.#column++;
    for (const { name, value } of attributes) {
      if (name.qualified === 'r') this.#column = columnIndex(value);
      else if (name.qualified === 't') this.#type = value;
      else if (name.qualified === 's') this.#style = Number(value);
    }
    if (this.#column < 0 || this.#column >= MOST_COLUMNS) throw this.errorFor('a cell has no column.');
  }

  #openContent(name: string): void {
    this.#child = name;
    if (name === 'v') this.#value = '';
    else if (name === 'f') this.#formula = '';
    else if (name === 'is') this.#type = 'inlineStr';
  }

  #closeCell(): void {
    if (this.#type === 's' && this.#value) {
      this.#references.push({ cells: this.#cells, line: this.line, column: this.#column, index: this.#value });
      return;
    }
    const cell = this.#cell();
    if (cell !== null) this.#cells[this.#column] = cell;
  }

  #cell(): Cell {
    const value = this.#value;
    const type = this.#type;
    if (type === 'inlineStr') return this.#inline.take() || value || null;
    if (value !== undefined && (value !== '' || type === 'str')) return cellOf(value, type, this.#style, this.styles);
    return this.#formula === undefined ? null : unsavedFormula(this.#formula);
  }
}
