// Reads rows in flat memory. A row waits for a value of an ancestor that may still come; after too long a wait, a
// second read goes ahead and fetches it.
import type { Node } from 'slimdom';
import type { Cell, CellRow } from '../cells/index.js';
import type { PieceParser } from '../document/pump.js';
import { checkRoom } from '../document/room.js';
import type { XmlSpec } from '../specs.js';
import { AncestorCells } from './ancestor-cells.js';
import { cellMaker, FOUND, ITEMS } from './cells.js';
import { toDom } from './dom.js';
import type { Hints } from './hints.js';
import type { XmlSource } from './parser/scanner.js';
import type { ColumnPlan, StreamPlan } from './plan.js';
import { RowFinder, type Frame } from './row-finder.js';
import { fillCell, suitsPatterns } from './row-pattern.js';
import { RowPatterns } from './row-patterns.js';
import { follow } from './simple-path.js';
import { bindVariables, type Variables } from './xquery.js';

/** The characters that a row waits before the look-ahead starts. */
const PATIENCE = 1024 * 1024;

interface StreamSource extends XmlSource {
  /** Reads the text again; left out when that cannot be done. */
  readonly again?: () => AsyncIterable<string>;
  /** In place of the usual thresholds, so that small documents take the ways of large ones. */
  readonly patience?: number;
  readonly rowsBeforePatterns?: number;
}

interface WaitingRow {
  readonly frame: Frame;
  readonly line: number;
  dom: Node | undefined;
}

/** Gives undefined while the value is not known. */
type CellReader = (row: WaitingRow) => Cell | undefined;

export class StreamRows implements PieceParser<CellRow> {
  readonly #finder: RowFinder;
  readonly #readers: readonly CellReader[];
  readonly #ancestors: AncestorCells;
  readonly #patterns: RowPatterns | undefined;
  #variables: Variables | undefined;
  #waiting: WaitingRow[] = [];
  #ready: CellRow[] = [];

  constructor(
    private readonly spec: XmlSpec,
    private readonly plan: StreamPlan,
    private readonly source: StreamSource,
    hints: Hints,
  ) {
    this.#ancestors = new AncestorCells(plan, spec.columns);
    if (suitsPatterns(plan, spec.columns))
      this.#patterns = new RowPatterns(plan, spec.columns, source.rowsBeforePatterns);
    this.#readers = plan.columns.map((column, index) => this.#readerOf(column, index));
    this.#finder = new RowFinder(plan, source, {
      element: (name, attributes) => hints.noteElement(name, attributes),
      row: (frame) => this.#waiting.push({ frame, line: this.#finder.scanner.window.line, dom: undefined }),
      closed: (frame) => this.#closed(frame),
      shortcut: (parent) => this.#shortcut(parent),
    });
  }

  async write(piece: string): Promise<void> {
    const { scanner } = this.#finder;
    scanner.write(piece);
    this.#release();
    const first = this.#waiting[0]?.frame;
    const waited = first ? scanner.window.offset - first.offset : 0;
    const { again, patience = PATIENCE } = this.source;
    if (first?.closed && again && waited > patience) await this.#ancestors.lookAhead(again, this.source, patience);
    else checkRoom(Math.max(waited, this.#finder.heldLength), scanner.window, 'What is held for one row');
  }

  end(): void {
    this.#finder.end();
  }

  take(): CellRow[] {
    this.#release();
    return this.#ready.splice(0);
  }

  #closed(frame: Frame): void {
    const { window, scope, depth } = this.#finder.scanner;
    const misfit = frame.cells && this.#ancestors.lateMisfit(frame);
    if (misfit) this.#ready.push({ line: window.line, cells: misfit });
    if (this.#waiting.length !== 1 || this.#waiting[0]!.frame !== frame) return;
    if (!frame.joins) this.#patterns?.learn(frame, { scope, depth, parent: frame.parent! }, window);
    this.#release();
  }

  #shortcut(parent: Frame): { length: number; elements: number } | undefined {
    const { window, scope, depth } = this.#finder.scanner;
    const found = this.#waiting.length === 0 && this.#patterns?.match(window, { scope, depth, parent });
    if (!found) return undefined;
    const [pattern, match] = found;
    const { length } = match[0];
    if (length > window.limits.fieldLength) return undefined;
    const cells = new Array<Cell>(pattern.cells.length);
    for (let index = 0; index < cells.length; index++) {
      const own = pattern.cells[index];
      const cell = own === undefined ? this.#ancestors.cell(index, parent) : fillCell(own, match);
      if (cell === undefined) return undefined;
      cells[index] = cell;
    }
    this.#ready.push({ line: window.line, cells });
    return { length, elements: pattern.elements };
  }

  #release(): void {
    let done = 0;
    for (const row of this.#waiting) {
      if (!row.frame.closed || !this.#emit(row)) break;
      done++;
    }
    if (done === 1 && this.#waiting.length === 1) this.#waiting.pop();
    else if (done > 0) this.#waiting = this.#waiting.slice(done);
  }

  #emit(row: WaitingRow): boolean {
    if (this.plan.filter?.(this.#domOf(row), this.#boundVariables()).length === 0) return true;
    const cells = new Array<Cell>(this.#readers.length);
    for (let index = 0; index < cells.length; index++) {
      const cell = this.#readers[index]!(row);
      if (cell === undefined) return false;
      cells[index] = cell;
    }
    this.#ready.push({ line: row.line, cells });
    return true;
  }

  #domOf(row: WaitingRow): Node {
    return (row.dom ??= toDom(row.frame));
  }

  #boundVariables(): Variables {
    return (this.#variables ??= bindVariables(this.spec.variables, this.source.limits));
  }

  #readerOf(plan: ColumnPlan, index: number): CellReader {
    const column = this.spec.columns[index]!;
    if (plan.kind === 'computed') return () => null;
    if (plan.kind === 'query') {
      const cellOf = cellMaker(column, ITEMS);
      return (row) => cellOf(plan.query(this.#domOf(row), this.#boundVariables()));
    }
    if (plan.up > 0) return ({ frame }) => this.#ancestors.cell(index, frame.parent!);
    const cellOf = cellMaker(column, FOUND);
    const { path } = plan;
    return ({ frame }) => cellOf(follow(frame, path));
  }
}
