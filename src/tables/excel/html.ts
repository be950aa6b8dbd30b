// The HTML tables that web applications hand out as .xls. The `xlsx` package leaves most entities as they are written,
// and runs cells without an end tag together.
import { Tokenizer, type TokenizerCallbacks } from 'htmlparser2';
import type { Cell, CellRow } from '../cells/index.js';
import { MOST_COLUMNS } from './range.js';
import { damagedWorkbook, type Workbook } from './workbook.js';

const CELL_TAGS = ['td', 'th'];
const LINE_TAGS = ['p', 'div', 'li'];
/** Their text is not shown. */
const CODE_TAGS = ['script', 'style'];

type Attributes = ReadonlyMap<string, string>;

const spanOf = (value = '', most: number): number => Math.min(most, Math.max(1, Number.parseInt(value, 10) || 1));

class HtmlTable {
  readonly rows: { line: number; cells: Cell[] }[] = [];
  /** The open cell's text. */
  text: string | undefined;
  #cells: Cell[] = [];
  #column = 0;
  #width = 1;
  /** For each column, the last row that a cell from above reaches. */
  readonly #covered: number[] = [];

  startRow(): void {
    this.endCell();
    this.#cells = [];
    this.#column = 0;
    this.rows.push({ line: this.rows.length + 1, cells: this.#cells });
  }

  /** Gives false when the cell lies past a sheet's last column. */
  startCell(attributes: Attributes): boolean {
    if (this.rows.length === 0) this.startRow();
    this.endCell();
    while ((this.#covered[this.#column] ?? 0) >= this.rows.length) this.#column++;
    this.#width = spanOf(attributes.get('colspan'), MOST_COLUMNS);
    const bottom = this.rows.length - 1 + spanOf(attributes.get('rowspan'), Infinity);
    for (let index = 0; index < this.#width && bottom > this.rows.length; index++)
      this.#covered[this.#column + index] = bottom;
    this.text = '';
    return this.#column < MOST_COLUMNS;
  }

  endCell(): void {
    if (this.text === undefined) return;
    this.#cells[this.#column] =
      this.text
        .replace(/ +/g, ' ')
        .replace(/ ?\n ?/g, '\n')
        .trim() || null;
    this.#column += this.#width;
    this.text = undefined;
  }
}

/** It takes the tokenizer's events. The parser above that would close a table at the end of a file that is cut off. */
class TableFinder implements TokenizerCallbacks {
  readonly tables: HtmlTable[] = [];
  readonly open: HtmlTable[] = [];
  readonly #attributes = new Map<string, string>();
  #tag = '';
  #attribute = '';

  constructor(
    private readonly html: string,
    private readonly key: string | undefined,
  ) {}

  onopentagname(start: number, end: number): void {
    this.#tag = this.html.slice(start, end).toLowerCase();
    if (this.#attributes.size > 0) this.#attributes.clear();
  }

  onattribname(start: number, end: number): void {
    this.#attribute = this.html.slice(start, end).toLowerCase();
  }

  onattribdata(start: number, end: number): void {
    if (this.#attribute.endsWith('span')) this.#attributes.set(this.#attribute, this.html.slice(start, end));
  }

  onopentagend(): void {
    const tag = this.#tag;
    const table = this.open.at(-1);
    if (tag === 'table') this.#startTable();
    else if (tag === 'tr') table?.startRow();
    else if (tag === 'br') this.#addText('\n');
    else if (CELL_TAGS.includes(tag) && table?.startCell(this.#attributes) === false) {
      throw damagedWorkbook(this.key, 'a row of its HTML has too many cells');
    }
  }

  onselfclosingtag(): void {
    this.onopentagend();
  }

  onclosetag(start: number, end: number): void {
    const tag = this.html.slice(start, end).toLowerCase();
    this.#tag = '';
    if (tag === 'table') this.open.pop()?.endCell();
    else if (tag === 'tr' || CELL_TAGS.includes(tag)) this.open.at(-1)?.endCell();
    else if (tag === 'br' || LINE_TAGS.includes(tag)) this.#addText('\n');
  }

  ontext(start: number, end: number): void {
    this.#addText(this.html.slice(start, end).replace(/[\t\n\r]/g, ' '));
  }

  ontextentity(code: number): void {
    this.#addText(String.fromCodePoint(code));
  }

  onattribentity(): void {}
  onattribend(): void {}
  oncdata(): void {}
  oncomment(): void {}
  ondeclaration(): void {}
  onprocessinginstruction(): void {}
  onend(): void {}

  #startTable(): void {
    const table = new HtmlTable();
    this.tables.push(table);
    this.open.push(table);
  }

  #addText(text: string): void {
    const table = this.open.at(-1);
    if (table?.text !== undefined && !CODE_TAGS.includes(this.#tag)) table.text += text;
  }
}

/** Each table of a page as a sheet. Its cells are text, which the columns' types convert. */
export function openHtml(html: string, key: string | undefined): Workbook {
  const finder = new TableFinder(html, key);
  const tokenizer = new Tokenizer({ decodeEntities: true }, finder);
  tokenizer.write(html);
  tokenizer.end();
  if (finder.open.length > 0) throw damagedWorkbook(key, 'its HTML ends inside a table');
  return finder.tables.map(({ rows }, index) => ({
    name: `Table ${index + 1}`,
    visible: true,
    from1904: false,
    async *rows(): AsyncGenerator<CellRow[]> {
      yield rows;
    },
  }));
}
