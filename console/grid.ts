import { cellText, isNumeric } from './cells.js';
import { html } from './dom.js';
import type { Result } from './service.js';

const ROW_HEIGHT = 30;
const HEADER_HEIGHT = 48;

/** Browsers cap an element's height. Past this one, a pixel of the scroll bar stands for more than a pixel of rows. */
const MOST_HEIGHT = 8_000_000;

const SHOWN_CHARACTERS = 200;

function widthsOf({ columns, rows }: Result): string {
  const step = Math.ceil(rows.length / 500);
  const sample = rows.filter((_, index) => index % step === 0 || index === rows.length - 1);
  const widths = columns.map(({ name, type }, index) => {
    const longest = Math.max(name.length + 1, type.length, ...sample.map((row) => cellText(row[index]).length));
    return `calc(${Math.max(8, Math.min(longest, 60))}ch + 30px)`;
  });
  return [`calc(${String(rows.length).length}ch + 28px)`, ...widths].join(' ');
}

/** A table that holds only the rows in sight, with a line below for the whole value of the current cell. */
export class Grid {
  readonly element: HTMLElement;
  readonly #result: Result;
  readonly #numeric: readonly boolean[];
  readonly #viewport: HTMLElement;
  readonly #rows = html('div', { class: 'rows', role: 'rowgroup' });
  readonly #detail = html('div', { class: 'detail' });
  #current?: { readonly row: number; readonly column: number };

  constructor(result: Result) {
    const { columns, rows } = result;
    this.#result = result;
    this.#numeric = columns.map(isNumeric);
    const headers = columns.map(({ name, type }, index) => {
      const attributes = { role: 'columnheader', class: this.#numeric[index] ? 'number' : '', title: name };
      return html('div', attributes, html('b', {}, name), html('small', {}, type));
    });
    const header = html('div', { role: 'row', class: 'header' }, html('div', { class: 'ordinal' }), ...headers);
    const track = html('div', { class: 'track' }, this.#rows);
    const attributes = { role: 'grid', tabindex: 0, 'aria-label': 'Rows', 'aria-rowcount': rows.length + 1 };
    this.#viewport = html('div', attributes, header, track);
    this.element = html('div', { class: 'grid' }, this.#viewport, this.#detail);

    track.style.height = `${Math.min(rows.length * ROW_HEIGHT, MOST_HEIGHT)}px`;
    this.element.style.setProperty('--widths', widthsOf(result));
    this.element.style.setProperty('--row-height', `${ROW_HEIGHT}px`);
    this.element.style.setProperty('--header-height', `${HEADER_HEIGHT}px`);
    this.#viewport.addEventListener('scroll', () => this.#draw());
    this.#viewport.addEventListener('keydown', (event) => this.#press(event));
    this.#rows.addEventListener('click', ({ target }) => {
      const { row, column } = (target as HTMLElement).dataset;
      if (row && column) this.#select(Number(row), Number(column));
    });
    new ResizeObserver(() => this.#draw()).observe(this.#viewport);
  }

  get #height(): number {
    return this.#viewport.clientHeight - HEADER_HEIGHT;
  }

  /** The pixels of rows that one pixel of scrolling passes. */
  get #pace(): number {
    const whole = this.#result.rows.length * ROW_HEIGHT;
    return whole <= MOST_HEIGHT ? 1 : (whole - this.#height) / (MOST_HEIGHT - this.#height);
  }

  #row(row: number): HTMLElement {
    const cells = this.#result.rows[row]!.map((value, column) => {
      const kind = `${this.#numeric[column] ? 'number' : ''} ${value === null ? 'null' : ''}`;
      const attributes = { role: 'gridcell', class: kind, 'data-row': row, 'data-column': column };
      const cell = html('div', attributes, cellText(value).slice(0, SHOWN_CHARACTERS).replace(/\r?\n/g, '↵'));
      if (row === this.#current?.row && column === this.#current.column) cell.id = 'current-cell';
      return cell;
    });
    const ordinal = html('div', { class: 'ordinal', role: 'rowheader' }, String(row + 1));
    return html('div', { role: 'row', 'aria-rowindex': row + 2 }, ordinal, ...cells);
  }

  #draw(): void {
    const { scrollTop } = this.#viewport;
    const top = scrollTop * this.#pace;
    const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - 5);
    const end = Math.min(this.#result.rows.length, Math.ceil((top + this.#height) / ROW_HEIGHT) + 5);
    this.#rows.style.transform = `translateY(${scrollTop - top + first * ROW_HEIGHT}px)`;
    this.#rows.replaceChildren(...Array.from({ length: end - first }, (_, index) => this.#row(first + index)));
  }

  #select(wantedRow: number, wantedColumn: number): void {
    const { rows, columns } = this.#result;
    if (rows.length === 0) return;
    const row = Math.max(0, Math.min(wantedRow, rows.length - 1));
    const column = Math.max(0, Math.min(wantedColumn, columns.length - 1));
    this.#current = { row, column };
    const text = cellText(rows[row]![column]);
    this.#detail.replaceChildren(html('b', {}, `${columns[column]!.name}, row ${row + 1}`), html('span', {}, text));
    this.#detail.classList.toggle('long', text.length > 100 || text.includes('\n'));
    const lowest = Math.ceil(((row + 1) * ROW_HEIGHT - this.#height) / this.#pace);
    this.#viewport.scrollTop = Math.min(Math.max(this.#viewport.scrollTop, lowest), (row * ROW_HEIGHT) / this.#pace);
    this.#draw();
    this.#viewport.setAttribute('aria-activedescendant', 'current-cell');
    this.#rows.querySelector('#current-cell')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  #press(event: KeyboardEvent): void {
    const { row, column } = this.#current ?? { row: -1, column: 0 };
    const hasControl = event.ctrlKey || event.metaKey;
    const page = Math.floor(this.#height / ROW_HEIGHT);
    const moves: Readonly<Record<string, [number, number]>> = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      PageUp: [row - page, column],
      PageDown: [row + page, column],
      Home: [hasControl ? 0 : row, 0],
      End: [hasControl ? Infinity : row, Infinity],
    };
    // Selecting the whole value lets the browser's own copy take it.
    if (hasControl && event.key === 'c' && this.#current) getSelection()?.selectAllChildren(this.#detail.lastChild!);
    const move = moves[event.key];
    if (!move) return;
    event.preventDefault();
    this.#select(...move);
  }
}
