import { isArrayType } from '../../core/types.js';
import type { Cell } from '../cells/index.js';
import { checkRoom } from '../document/room.js';
import type { XmlColumn } from '../specs.js';
import { cellMaker, FOUND, isErrorCell } from './cells.js';
import type { XmlSource } from './parser/scanner.js';
import type { StreamPlan } from './plan.js';
import { RowFinder, type Frame } from './row-finder.js';
import { follow, type Found, type SimplePath } from './simple-path.js';

interface OuterColumn {
  readonly up: number;
  readonly path: SimplePath;
  /** Its first match settles it: a second one is an error, which the ancestor's end brings out. */
  readonly isSingle: boolean;
  readonly cellOf: (found: readonly Found[]) => Cell;
}

/** The cells that streamed rows take from their ancestors, which may not have ended yet. */
export class AncestorCells {
  readonly #columns: readonly (OuterColumn | undefined)[];
  /** By number, the long elements as they are at their end. */
  #foreseen: Map<number, Frame> | undefined;

  constructor(
    private readonly plan: StreamPlan,
    columns: readonly XmlColumn[],
  ) {
    this.#columns = plan.columns.map((own, index) => {
      if (own.kind !== 'path' || own.up === 0) return undefined;
      const column = columns[index]!;
      return { ...own, isSingle: !isArrayType(column.type) && column.type !== 'xml', cellOf: cellMaker(column, FOUND) };
    });
  }

  /** A column's cell for the rows in `parent`; undefined while more of the document may change it. */
  cell(index: number, parent: Frame): Cell | undefined {
    const { up, path, isSingle, cellOf } = this.#columns[index]!;
    let ancestor: Frame | undefined = parent;
    for (let level = 1; level < up; level++) ancestor = ancestor?.parent;
    if (!ancestor) return cellOf([]);
    const known = ancestor.cells?.[index];
    if (known !== undefined) return known;
    const fullest = this.#foreseen?.get(ancestor.number) ?? ancestor;
    const found = follow(fullest, path);
    if (!fullest.closed && path.steps.length > 0 && !(isSingle && found.length > 0)) return undefined;
    return ((ancestor.cells ??= [])[index] = cellOf(found));
  }

  /** For an ancestor that has just ended: a row with the error of a column that has since found a second value. */
  lateMisfit(ancestor: Frame): Cell[] | undefined {
    const cells = this.#columns.map((column, index) => {
      const cell =
        column?.isSingle && ancestor.cells?.[index] !== undefined ? column.cellOf(follow(ancestor, column.path)) : null;
      return isErrorCell(cell) ? cell : null;
    });
    return cells.some(isErrorCell) ? cells : undefined;
  }

  /** Reads the whole document once more, which settles the cells of all ancestors of more than `length` characters. */
  async lookAhead(again: () => AsyncIterable<string>, source: XmlSource, length: number): Promise<void> {
    if (this.#foreseen) return;
    const long = new Map<number, Frame>();
    const finder: RowFinder = new RowFinder(this.plan, source, {
      closed(frame) {
        if (finder.scanner.window.offset - frame.offset > length) long.set(frame.number, frame);
      },
    });
    for await (const piece of again()) {
      finder.scanner.write(piece);
      checkRoom(finder.heldLength, finder.scanner.window, 'What a column reads outside its row');
    }
    finder.end();
    this.#foreseen = long;
  }
}
