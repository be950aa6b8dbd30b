import { cellText, isNumeric } from './cells.js';
import { button, html } from './dom.js';
import type { Fault } from './faults.js';
import type { Result } from './service.js';
import { nextSort, sorted, type Sort } from './sorting.js';

const ROW_HEIGHT = 30;
const HEADER_HEIGHT = 48;

/** Browsers cap an element's height. Past this one, a pixel of the scroll bar stands for more than a pixel of rows. */
const MOST_HEIGHT = 8_000_000;

const SHOWN_CHARACTERS = 200;

function widthsOf({ columns, rows }: Result): string {
  const step = Math.ceil(rows.length / 500);
  const sample = rows.filter((_, index) => index % step === 0 || index === rows.length - 1);
  const widths = columns.map(({ name, type }, index) => {
    const longest = Math.max(name.length + 3, type.length, ...sample.map((row) => cellText(row[index]).length));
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
  readonly #faults: ReadonlyMap<number, readonly Fault[]>;
  readonly #headers: readonly HTMLElement[];
  /** The indexes of the rows to show, in the result's order and in the order shown. */
  readonly #unsorted: readonly number[];
  #order: readonly number[];
  #sort?: Sort;
  #current?: { readonly row: number; readonly column: number };

  constructor(result: Result, faults: ReadonlyMap<number, readonly Fault[]>, onlyBad: boolean) {
    const { columns } = result;
    const rows = [...result.rows.keys()].filter((index) => !onlyBad || faults.has(index));
    this.#order = this.#unsorted = rows;
    this.#faults = faults;
    this.#result = result;
    this.#numeric = columns.map(isNumeric);
    this.#headers = columns.map(({ name, type }, index) => {
      const attributes = { role: 'columnheader', class: this.#numeric[index] ? 'number' : '', title: name };
      return html(
        'div',
        attributes,
        button({ tabindex: -1 }, () => this.#sortBy(index), html('b', {}, name), html('small', {}, type)),
      );
    });
    const header = html('div', { role: 'row', class: 'header' }, html('div', { class: 'ordinal' }), ...this.#headers);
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
    const whole = this.#order.length * ROW_HEIGHT;
    return whole <= MOST_HEIGHT ? 1 : (whole - this.#height) / (MOST_HEIGHT - this.#height);
  }

  #sortBy(column: number): void {
    const sort = (this.#sort = nextSort(this.#sort, column));
    this.#order = sort ? sorted(this.#result, this.#unsorted, sort) : this.#unsorted;
    const direction = sort?.descending ? 'descending' : 'ascending';
    this.#headers.forEach((header, index) => (header.ariaSort = index === sort?.column ? direction : null));
    if (this.#current) this.#select(this.#current.row, this.#current.column);
    else this.#draw();
  }

  #faultAt(index: number, column: number): Fault | undefined {
    const name = this.#result.columns[column]?.name.toUpperCase();
    return this.#faults.get(index)?.find((fault) => fault.column?.toUpperCase() === name);
  }

  /** A cell that did not fit shows what the file has, in place of its null. */
  #cell(row: number, index: number, column: number): HTMLElement {
    const value = this.#result.rows[index]?.[column];
    const fault = this.#faultAt(index, column);
    const text = (fault?.value ?? cellText(value)).slice(0, SHOWN_CHARACTERS).replace(/\r?\n/g, '↵');
    const cell = html('div', { role: 'gridcell', 'data-row': row, 'data-column': column }, text);
    cell.classList.toggle('number', this.#numeric[column]);
    cell.classList.toggle('null', value === null && !fault);
    if (fault) Object.assign(cell, { ariaInvalid: 'true', title: fault.detail });
    if (row === this.#current?.row && column === this.#current.column) cell.id = 'current-cell';
    return cell;
  }

  #row(row: number): HTMLElement {
    const index = this.#order[row]!;
    const cells = this.#result.columns.map((_, column) => this.#cell(row, index, column));
    const faults = this.#faults.get(index);
    const marked: Record<string, string> = faults
      ? { class: 'bad', title: faults.map(({ detail }) => detail).join('\n') }
      : {};
    const ordinal = html('div', { class: 'ordinal', role: 'rowheader' }, String(index + 1));
    return html('div', { role: 'row', 'aria-rowindex': row + 2, ...marked }, ordinal, ...cells);
  }

  #draw(): void {
    const { scrollTop } = this.#viewport;
    const top = scrollTop * this.#pace;
    const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - 5);
    const end = Math.min(this.#order.length, Math.ceil((top + this.#height) / ROW_HEIGHT) + 5);
    this.#rows.style.transform = `translateY(${scrollTop - top + first * ROW_HEIGHT}px)`;
    this.#rows.replaceChildren(...Array.from({ length: end - first }, (_, index) => this.#row(first + index)));
  }

  #select(wantedRow: number, wantedColumn: number): void {
    const { rows, columns } = this.#result;
    if (this.#order.length === 0) return;
    const row = Math.max(0, Math.min(wantedRow, this.#order.length - 1));
    const index = this.#order[row]!;
    const column = Math.max(0, Math.min(wantedColumn, columns.length - 1));
    this.#current = { row, column };
    const text = this.#faultAt(index, column)?.detail ?? cellText(rows[index]![column]);
    this.#detail.replaceChildren(html('b', {}, `${columns[column]!.name}, row ${index + 1}`), html('span', {}, text));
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
    if (event.key === 's' && !hasControl) this.#sortBy(column);
    const move = moves[event.key];
    if (!move) return;
    event.preventDefault();
    this.#select(...move);
  }
}
