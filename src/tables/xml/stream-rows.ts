// Reads rows in flat memory. A row waits for a value of an ancestor that may still come; after too long a wait, a
// second read goes ahead and fetches it.
import type { Node } from 'slimdom';
import { isArrayType } from '../../core/types.js';
import type { Cell, CellRow } from '../cells/index.js';
import type { PieceParser } from '../document/pump.js';
import { checkRoom } from '../document/room.js';
import type { XmlSpec } from '../specs.js';
import { cellMaker, FOUND, isErrorCell, ITEMS } from './cells.js';
import { toDom } from './dom.js';
import type { Hints } from './hints.js';
import type { XmlSource } from './parser/scanner.js';
import type { ColumnPlan, StreamPlan } from './plan.js';
import { RowFinder, type Frame } from './row-finder.js';
import { follow } from './simple-path.js';
import { bindVariables, type Variables } from './xquery.js';

/** The characters that a row waits before the look-ahead starts. */
const PATIENCE = 1024 * 1024;

export interface StreamSource extends XmlSource {
  /** Reads the text again; left out when that cannot be done. */
  readonly again?: () => AsyncIterable<string>;
  readonly patience?: number;
}

interface WaitingRow {
  readonly frame: Frame;
  readonly line: number;
  dom: Node | undefined;
}

/** Gives undefined while the value is not known. */
type CellReader = (row: WaitingRow) => Cell | undefined;

/** The elements that are longer than `patience`, by number, each with all that a column can read from it. */
async function lookAhead(
  plan: StreamPlan,
  { again, patience = PATIENCE, ...source }: StreamSource,
): Promise<Map<number, Frame>> {
  const long = new Map<number, Frame>();
  const finder: RowFinder = new RowFinder(plan, source, {
    closed: (frame) => void (finder.scanner.window.offset - frame.offset > patience && long.set(frame.number, frame)),
  });
  for await (const piece of again!()) {
    finder.scanner.write(piece);
    checkRoom(finder.heldLength, finder.scanner.window, 'What a column reads outside its row');
  }
  finder.end();
  return long;
}

export class StreamRows implements PieceParser<CellRow> {
  readonly #finder: RowFinder;
  readonly #readers: readonly CellReader[];
  readonly #lateChecks: ((ancestor: Frame) => void)[] = [];
  #variables: Variables | undefined;
  #waiting: WaitingRow[] = [];
  #ready: CellRow[] = [];
  #foreseen: Map<number, Frame> | undefined;

  constructor(
    private readonly spec: XmlSpec,
    private readonly plan: StreamPlan,
    private readonly source: StreamSource,
    hints: Hints,
  ) {
    this.#readers = plan.columns.map((column, index) => this.#readerOf(column, index));
    this.#finder = new RowFinder(plan, source, {
      element: (name, attributes) => hints.noteElement(name, attributes),
      row: (frame) => this.#waiting.push({ frame, line: this.#finder.scanner.window.line, dom: undefined }),
      closed: (frame) => {
        if (frame.cells) for (const check of this.#lateChecks) check(frame);
        if (this.#waiting.length === 1) this.#release();
      },
    });
  }

  async write(piece: string): Promise<void> {
    const { scanner } = this.#finder;
    scanner.write(piece);
    this.#release();
    const first = this.#waiting[0]?.frame;
    const waited = first ? scanner.window.offset - first.offset : 0;
    if (first?.closed && this.source.again && waited > (this.source.patience ?? PATIENCE)) {
      this.#foreseen ??= await lookAhead(this.plan, this.source);
    } else checkRoom(Math.max(waited, this.#finder.heldLength), scanner.window, 'What is held for one row');
  }

  end(): void {
    this.#finder.end();
  }

  take(): CellRow[] {
    this.#release();
    return this.#ready.splice(0);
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
    if (plan.kind === 'ordinality') return () => null;
    if (plan.kind === 'query') {
      const cellOf = cellMaker(column, ITEMS);
      return (row) => cellOf(plan.query(this.#domOf(row), this.#boundVariables()));
    }
    const cellOf = cellMaker(column, FOUND);
    const { up, path } = plan;
    if (up === 0) return ({ frame }) => cellOf(follow(frame, path));
    // The first match is enough for a single value: a second one is an error, which the ancestor's end brings out.
    const isSingle = !isArrayType(column.type) && column.type !== 'xml';
    this.#lateChecks.push((ancestor) => {
      const cell = isSingle && ancestor.cells![index] !== undefined ? cellOf(follow(ancestor, path)) : null;
      if (!isErrorCell(cell)) return;
      const cells = this.spec.columns.map((_, at) => (at === index ? cell : null));
      this.#ready.push({ line: this.#finder.scanner.window.line, cells });
    });
    return ({ frame }) => {
      let ancestor: Frame | undefined = frame;
      for (let level = 0; level < up; level++) ancestor = ancestor?.parent;
      if (!ancestor) return cellOf([]);
      const known = ancestor.cells?.[index];
      if (known !== undefined) return known;
      const fullest = this.#foreseen?.get(ancestor.number) ?? ancestor;
      const found = follow(fullest, path);
      if (!fullest.closed && path.steps.length > 0 && !(isSingle && found.length > 0)) return undefined;
      return ((ancestor.cells ??= [])[index] = cellOf(found));
    };
  }
}
