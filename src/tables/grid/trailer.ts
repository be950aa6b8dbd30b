// What stands at the end of an inferred table and is not data: footnotes are left out, and a total is warned of.
import { quoted } from '../../core/errors.js';
import { cellText, isBlank, locate, type CellRow, type RowOrigin } from '../cells/cell.js';
import { sentence } from '../input/file-name.js';
import { columnSample, familiesOf, hasValues } from '../layout/families.js';
import { isNote } from '../layout/prose.js';
import type { ReadContext } from '../specs.js';
import { comesRightAfter, filledCells } from './header.js';
import { findTotal, totalLabel } from './totals.js';

/** The first rows show what a row is like, and the last ones are searched for a total. */
const FIRST_ROWS = 200;
const LAST_ROWS = 8;
const MOST_NOTES = 200;

/** The first field of a note that a delimiter has cut up. */
const OPENING = /^(?:#$|# |page\b|(?:sources?|notes?|quelle|fuente) ?:)/i;

const firstText = ({ cells }: CellRow): string => cellText(cells.find((cell) => !isBlank(cell)));
const lineText = ({ cells }: CellRow): string => cells.map(cellText).filter(Boolean).join(' ');
const isEmpty = ({ cells }: CellRow): boolean => cells.every(isBlank);

export interface TrailerOptions {
  /** The header, or else the first row, if it is known. */
  readonly model?: CellRow;
  /** The first rows of data, if they are known. They are still to be sifted. */
  readonly head?: readonly CellRow[];
  /** False when the rows are those of a later split. */
  readonly startsTable?: boolean;
  /** Even footnotes stay in, for a table whose bad rows are listed. */
  readonly keepsRows?: boolean;
}

export class Trailer {
  /** There were footnotes or a total. */
  hasFound = false;
  #first: CellRow[];
  #last: CellRow[] = [];
  /** No row is missing from `#first`. */
  #isWhole: boolean;
  #hasSkipped = false;
  /** The rows that are footnotes if no row of data follows. */
  #held: CellRow[] = [];

  constructor(
    private readonly origin: RowOrigin,
    private readonly context: ReadContext,
    private readonly options: TrailerOptions = {},
  ) {
    this.#first = options.head?.slice(0, FIRST_ROWS) ?? [];
    this.#isWhole = options.startsTable ?? true;
  }

  get isHolding(): boolean {
    return this.#held.length > 0;
  }

  /** Those of the rows, and of the ones held back, that are now known to be data. */
  sift(rows: readonly CellRow[]): CellRow[] {
    const data: CellRow[] = [];
    for (const row of rows) {
      if (this.#mayBeNote(row) && this.#held.length < MOST_NOTES) {
        this.#held.push(row);
        continue;
      }
      if (this.isHolding) data.push(...this.release());
      this.#see(row);
      data.push(row);
    }
    return data;
  }

  /** Hears that rows went by another way. */
  skip(): void {
    this.#hasSkipped = true;
    this.#last = [];
  }

  /** The rows held back, where the file goes on elsewhere. */
  release(): CellRow[] {
    return this.#held.splice(0);
  }

  /** Warns, at the end of the file, and gives the last rows of data. */
  end(): CellRow[] {
    const held = this.release();
    this.#first = this.#first.filter(({ line }) => line < (held[0]?.line ?? Infinity));
    const firstNote = this.options.keepsRows ? -1 : this.#firstNote(held);
    const total = findTotal(this.#first, this.#last.slice(-LAST_ROWS), this.#isWhole);
    if (total) {
      const finding = total.label ? `starts with ${quoted(total.label)}` : 'looks like the total of the rows above it';
      this.#warn('total_row', total.row, `${finding} and is read as a row. Filter it out before adding up.`);
    }
    const note = held[firstNote];
    if (!note) return held;
    const finding = `has only ${quoted(lineText(note))}, and was skipped as a footnote, with any lines below it.`;
    this.#warn('footnotes', note, `${finding} READ's option errors=>'problem' keeps them as rows.`);
    return held.slice(0, firstNote);
  }

  #see(row: CellRow): void {
    if (isEmpty(row)) return;
    if (row.line > (this.#first.at(-1)?.line ?? 0)) {
      const hasRoom = this.#first.length < FIRST_ROWS;
      if (hasRoom) this.#first.push(row);
      this.#isWhole &&= hasRoom && !this.#hasSkipped;
    }
    this.#hasSkipped = false;
    if (this.#last.push(row) > 10 * LAST_ROWS) this.#last = this.#last.slice(-LAST_ROWS);
  }

  #mayBeNote(row: CellRow): boolean {
    const { cells } = row;
    const model = this.options.model ?? this.#first[0];
    if (!model || model.cells.length < 2 || row.faults) return false;
    if (this.#isCutNote(row)) return true;
    if (cells.length >= model.cells.length && !isBlank(cells[0]) && !isBlank(cells[1]) && !this.isHolding) return false;
    const filled = filledCells(row);
    if (filled === 0) return this.isHolding;
    if (hasValues(row))
      return filled < filledCells(model) && isNote(lineText(row)) && cells.length !== model.cells.length;
    return filled === 1 || (cells.length !== model.cells.length && (this.isHolding || isNote(lineText(row))));
  }

  /** Whether a note has as many fields as a row by chance. In a table whose rows start so, it is one of them. */
  #isCutNote(row: CellRow): boolean {
    const [first] = this.#first;
    const opens = ({ cells }: CellRow): boolean => OPENING.test(cellText(cells[0]));
    if (!opens(row) || !isNote(lineText(row)) || !first || opens(first)) return false;
    return !hasValues(row) || /^page /i.test(lineText(row));
  }

  /** A row with one text may as well be a record that lacks the rest, so a footnote needs a further sign. */
  #firstNote(held: readonly CellRow[]): number {
    const above = this.#last.at(-1);
    const isSpaced = this.#first.some((row, at) => at > 0 && !comesRightAfter(row, this.#first[at - 1]));
    const isSetOff = above && held[0] && !isSpaced && !comesRightAfter(held[0], above);
    if (above && totalLabel(above, true)) return 0;
    const isFootnote = (row: CellRow): boolean => {
      const index = familiesOf(row).indexOf('text');
      const isOverValues = columnSample(this.#first, index).isPure && /\p{L}{2}/u.test(firstText(row));
      return isNote(lineText(row)) || isOverValues || (Boolean(isSetOff) && firstText(row).includes(' '));
    };
    const first = held.findIndex(isFootnote);
    const isSentence = (row: CellRow): boolean => row.cells.length === 1 && firstText(row).includes(' ');
    return first < 0 ? first : held.findLastIndex((row, at) => at < first && !isSentence(row)) + 1;
  }

  #warn(code: string, { line }: CellRow, finding: string): void {
    this.hasFound = true;
    this.context.warn({ code, detail: `${sentence(locate(this.origin, line).where)} ${finding}` });
  }
}
