// Streams the rows of an OpenDocument spreadsheet. The `xlsx` package reads some error cells as 0, durations as
// dates and hidden sheets as visible, and holds every repeated row in memory.
import { quoted } from '../../../core/errors.js';
import type { Cell, CellRow } from '../../cells/index.js';
import type { XmlAttribute, XmlName } from '../../xml/parser/names.js';
import type { XmlSource } from '../../xml/parser/scanner.js';
import { booleanCell, isoCell, numberCell, unsavedFormula } from '../number-cell.js';
import { MOST_COLUMNS } from '../range.js';
import { damagedWorkbook } from '../workbook.js';
import { XmlRows } from '../xml-rows.js';
import { officeAttribute, type OdsStyles } from './styles.js';

/** The rows of the largest sheet that any program makes. */
const MOST_ROWS = 16 * 1024 * 1024;
const MOST_SPACES = 32_767;
const DURATION = /^(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/;
const ERROR = /^(?:#[A-Z][A-Z/0]*[!?]|#N\/A|Err:\d+)$/;
const TEXT_MARKS: Readonly<Record<string, string>> = { s: ' ', tab: '\t', 'line-break': '\n' };

/** A row that stands for `count` rows that are the same. */
export interface RepeatedRow extends CellRow {
  readonly count: number;
}

function durationCell(text: string): Cell {
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = DURATION.exec(text) ?? [];
  if (sign !== '') return text;
  return numberCell(
    Number(days) + (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) / 86_400,
    'duration',
    false,
  );
}

function cellOf(attributes: readonly XmlAttribute[], paragraphs: readonly string[], styles: OdsStyles): Cell {
  const text = paragraphs.join('\n');
  const value = (local: string): string | undefined => officeAttribute(attributes, local);
  const formula = value('formula');
  if (formula !== undefined && ERROR.test(text)) return { kind: 'error', text };
  const [number, date, time, truth] = ['value', 'date-value', 'time-value', 'boolean-value'].map(value);
  const display = styles.display(value('style-name'));
  if (date !== undefined) return isoCell(date, display);
  if (time !== undefined) return durationCell(time);
  if (truth !== undefined) return booleanCell(truth === 'true' || truth === '1');
  if (number !== undefined)
    return numberCell(Number(number), display ?? (/^0\d+$/.test(text) ? text.length : 'number'), styles.from1904);
  // A formula whose result is empty has a paragraph or a type; one that was never computed has neither.
  const isUnsaved = formula !== undefined && paragraphs.length === 0 && value('value-type') === undefined;
  return isUnsaved ? unsavedFormula(formula.replace(/^(?:\w+:)?=/, '')) : value('string-value') || text || null;
}

export class OdsSheetParser extends XmlRows<RepeatedRow> {
  readonly #open: string[] = [];
  #sheet = -1;
  #line = 1;
  #rowCount = 1;
  #cells: Cell[] = [];
  #column = 0;
  /** The open cell, and the depth of its element. */
  #cell:
    { readonly attributes: readonly XmlAttribute[]; readonly depth: number; readonly paragraphs: string[] } | undefined;

  /** `wanted` is the sheet's index. */
  constructor(
    private readonly wanted: number,
    private readonly styles: OdsStyles,
    source: XmlSource,
  ) {
    super(source);
  }

  open({ local }: XmlName, attributes: readonly XmlAttribute[]): void {
    const parent = this.#open.at(-1);
    const depth = this.#open.push(local);
    if (parent === 'spreadsheet') this.#sheet += local === 'table' ? 1 : 0;
    if (!this.#isInSheet()) return;
    if (this.#cell) {
      if (depth === this.#cell.depth + 1 && local === 'p') this.#cell.paragraphs.push('');
      else if (Object.hasOwn(TEXT_MARKS, local))
        this.text(TEXT_MARKS[local]!.repeat(this.#count(attributes, 'c', MOST_SPACES)));
    } else if (parent === 'table-row') this.#cell = { attributes, depth, paragraphs: [] };
    else if (local === 'table-row') {
      this.#rowCount = this.#count(attributes, 'number-rows-repeated', MOST_ROWS);
      this.#cells = [];
      this.#column = 0;
    }
  }

  // Only a paragraph of the cell itself is its text; those of a note or a drawing lie deeper.
  text(text: string): void {
    if (this.#cell && this.#open[this.#cell.depth] === 'p')
      this.#cell.paragraphs.push(this.#cell.paragraphs.pop() + text);
  }

  close(): void {
    const isInSheet = this.#isInSheet();
    if (this.#open.length === this.#cell?.depth) this.#closeCell();
    else if (isInSheet && !this.#cell && this.#open.at(-1) === 'table-row') {
      if (this.#cells.length > 0) this.rows.push({ line: this.#line, cells: this.#cells, count: this.#rowCount });
      this.#line += this.#rowCount;
      if (this.#cells.length > 0 && this.#line > MOST_ROWS + 1)
        throw damagedWorkbook(this.source.key, 'it has too many rows');
    }
    this.#open.pop();
  }

  #isInSheet(): boolean {
    return this.#sheet === this.wanted && this.#open[2] === 'spreadsheet' && this.#open[3] === 'table';
  }

  #closeCell(): void {
    const { attributes, paragraphs } = this.#cell!;
    this.#cell = undefined;
    const start = this.#column;
    this.#column += this.#count(attributes, 'number-columns-repeated', MOST_ROWS);
    const cell = cellOf(attributes, paragraphs, this.styles);
    if (cell === null) return;
    if (this.#column > MOST_COLUMNS) throw damagedWorkbook(this.source.key, `row ${this.#line} has too many cells`);
    while (this.#cells.length < this.#column) this.#cells.push(this.#cells.length < start ? null : cell);
  }

  #count(attributes: readonly XmlAttribute[], local: string, most: number): number {
    const text = officeAttribute(attributes, local) ?? '1';
    const count = Number(text);
    if (Number.isInteger(count) && count >= 0 && count <= most) return count;
    throw damagedWorkbook(this.source.key, `row ${this.#line} has ${quoted(text)} as a count`);
  }
}
