import type { Cell, CellRow } from '../cells/index.js';
import { faultOf } from '../cells/index.js';
import type { Guess } from '../kernel/guess.js';
import { keepsFaults, type JsonSpec, type ReadContext, type RowFault } from '../specs.js';
import { cellReader } from './columns.js';
import type { JsonRow } from './rows.js';
import { SpellingWatch } from './spelling.js';

/** Turns JSON rows into rows of cells. */
export class CellPicker {
  /** The indexes of the columns that have had a string, other than one for null. */
  readonly withStrings = new Set<number>();
  readonly #readers: readonly ((row: JsonRow) => Cell)[];
  readonly #keepsFaults: boolean;
  #spelling: SpellingWatch | undefined;

  constructor(
    private readonly spec: JsonSpec,
    private readonly key: string | undefined,
    private readonly guesses: readonly (Guess | undefined)[] = [],
  ) {
    this.#readers = spec.columns.map((column) => cellReader(column, spec.nullLeafOnMissing ?? false, key));
    this.#keepsFaults = keepsFaults(spec.columns);
  }

  /** Whether rows may go by without being picked. */
  get isSettled(): boolean {
    return this.#spelling?.isSettled ?? false;
  }

  /** The rows before a fault come ahead of its error. */
  *pick(found: readonly JsonRow[]): Generator<CellRow[]> {
    const rows: CellRow[] = [];
    try {
      for (const row of found) rows.push(this.#pickRow(row));
    } catch (error) {
      yield rows;
      throw error;
    }
    this.#spelling?.add(rows);
    yield rows;
  }

  finish(context: ReadContext): void {
    this.#spelling?.finish(this.key, context);
  }

  #pickRow(row: JsonRow): CellRow {
    const { value, line, fault } = row;
    if (fault) return { line, cells: [], faults: [fault] };
    this.#spelling ??= new SpellingWatch(this.spec.columns, value);
    const faults: RowFault[] = [];
    const cells = this.#readers.map((read, index) => {
      try {
        return this.#note(read(row), index, line);
      } catch (error) {
        if (!this.#keepsFaults) throw error;
        faults.push(faultOf(error));
        return null;
      }
    });
    return { line, cells, faults };
  }

  #note(cell: Cell, index: number, line: number): Cell | undefined {
    if (typeof cell === 'string' && cell !== '' && !this.spec.columns[index]?.nulls?.includes(cell))
      this.withStrings.add(index);
    const guess = this.guesses[index];
    return guess ? guess.pass(cell, line) : cell;
  }
}
