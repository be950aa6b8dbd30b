// Streams the rows of a sheet's XML. A test holds it equal to the `xlsx` package, which needs the whole sheet in memory.
import { quoted } from '../../../core/errors.js';
import type { Cell, CellRow } from '../../cells/index.js';
import { attributeOf } from '../../xml/nodes.js';
import type { XmlAttribute, XmlName } from '../../xml/parser/names.js';
import type { XmlSource } from '../../xml/parser/scanner.js';
import { booleanCell, isoCell, numberCell, unsavedFormula, type Display } from '../number-cell.js';
import { columnIndex, columnLetters, MOST_COLUMNS } from '../range.js';
import { damagedWorkbook } from '../workbook.js';
import { XmlRows } from '../xml-rows.js';
import { RichText, unescaped } from './parts.js';

/** What the cells of all sheets refer to. */
export interface SharedParts {
  readonly strings: readonly string[];
  readonly styles: readonly Display[];
  readonly from1904: boolean;
}

/** The depths of the elements, from `worksheet` at 1. */
const [SHEET_DATA, ROW, CELL, CONTENT] = [2, 3, 4, 5];

export class SheetParser extends XmlRows<CellRow> {
  readonly #inline = new RichText();
  #depth = 0;
  #inData = false;
  #line = 0;
  #cells: (Cell | undefined)[] = [];
  #column = -1;
  /** The open cell: its `t` and `s` attributes, the child that is open, and the text of `v` and `f`. */
  #type: string | undefined = undefined;
  #style = 0;
  #child = '';
  #value: string | undefined = undefined;
  #formula: string | undefined = undefined;

  constructor(
    private readonly shared: SharedParts,
    source: XmlSource,
  ) {
    super(source);
  }

  open({ local }: XmlName, attributes: readonly XmlAttribute[]): void {
    const depth = ++this.#depth;
    if (depth === SHEET_DATA) this.#inData = local === 'sheetData';
    if (!this.#inData) return;
    if (depth === ROW) this.#openRow(attributeOf(attributes, 'r'));
    else if (depth === CELL) this.#openCell(local, attributes);
    else if (depth === CONTENT) {
      this.#child = local;
      if (local === 'v') this.#value = '';
      else if (local === 'f') this.#formula = '';
      else if (local === 'is') this.#type = 'inlineStr';
    } else this.#inline.open(local);
  }

  text(text: string): void {
    if (!this.#inData || this.#depth < CONTENT) return;
    if (this.#child === 'v') this.#value = text;
    else if (this.#child === 'f') this.#formula = text;
    else this.#inline.text(text);
  }

  close(): void {
    const depth = this.#depth--;
    if (!this.#inData) return;
    if (depth > CONTENT) this.#inline.close();
    else if (depth === CELL) {
      const cell = this.#cell();
      if (cell !== null) this.#cells[this.#column] = cell;
    } else if (depth === ROW && this.#cells.length > 0) this.rows.push({ line: this.#line, cells: this.#cells });
  }

  #openRow(number: string | undefined): void {
    this.#line = number === undefined ? this.#line + 1 : Number(number);
    if (!Number.isSafeInteger(this.#line) || this.#line < 1)
      throw damagedWorkbook(this.source.key, `a row has the number ${quoted(number!)}`);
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
    if (this.#column < 0 || this.#column >= MOST_COLUMNS)
      throw damagedWorkbook(this.source.key, `a cell of row ${this.#line} has no column`);
  }

  #cell(): Cell {
    const value = this.#value;
    const type = this.#type;
    if (type === 'inlineStr') return this.#inline.take() || value || null;
    if (value === undefined || (value === '' && type !== 'str'))
      return this.#formula === undefined ? null : unsavedFormula(this.#formula);
    switch (type) {
      case 's':
        return (this.shared.strings[Number(value)] ?? this.#damaged(value)) || null;
      case 'str':
        return unescaped(value) || null;
      case 'b':
        return booleanCell(value === '1' || value.toLowerCase() === 'true');
      case 'e':
        return { kind: 'error', text: value };
      case 'd':
        return isoCell(value, this.shared.styles[this.#style]);
      default:
        return this.#number(value);
    }
  }

  #number(text: string): Cell {
    const number = Number(text);
    if (Number.isNaN(number) || (number === 0 && text.trim() === '')) return text;
    // Some programs write more digits than a double holds.
    if (!Number.isSafeInteger(number) && /^-?\d+$/.test(text)) return { kind: 'number', text };
    return numberCell(number, this.shared.styles[this.#style] ?? 'number', this.shared.from1904);
  }

  #damaged(index: string): never {
    const address = `${columnLetters(this.#column)}${this.#line}`;
    throw damagedWorkbook(this.source.key, `cell ${address} refers to the string ${quoted(index)}, which is not there`);
  }
}
