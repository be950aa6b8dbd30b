import type { Batch, Value } from '../../core/types.js';
import { isComputed, type ColumnSpec, type ReadContext, type RowFault } from '../specs.js';
import type { Cell, CellRow, RowOrigin } from './cell.js';
import { ColumnReader, type Decision } from './column-reader.js';
import { faultOf, withFault } from './faults.js';
import type { Surroundings } from './meaning.js';

/** The rows after which a column in doubt takes the reading that is far more likely, if one is. */
const PATIENCE_ROWS = 1000;

export interface ConversionOrigin extends RowOrigin {
  /** The file is of a kind in which `1.234` may well be a thousand, so that only the whole column can tell. */
  readonly decimalCommaLikely?: boolean;
}

/** A column in doubt: the number of the row that raised it, and the cells that wait for the answer. */
interface Doubt {
  readonly since: number;
  readonly waiting: { readonly values: Value[]; readonly cell: Cell; readonly line: number }[];
}

/** Turns rows of cells into rows of values, in order. While a column is in doubt, it holds the rows back. */
export class RowConverter {
  /** The rows so far, which is the last one's ordinality. */
  rowCount = 0;
  /** The rows so far that have a fault. */
  badRows = 0;
  /** The index of the FOR ERRORS column, or -1. */
  readonly #errorsAt: number;
  readonly #readers: (ColumnReader | undefined)[];
  readonly #doubts = new Map<number, Doubt>();
  #ready: Batch = [];
  #held: Batch = [];

  constructor(
    columns: readonly ColumnSpec[],
    private readonly origin: ConversionOrigin,
    context: ReadContext,
  ) {
    this.#errorsAt = columns.findIndex((column) => column.errors);
    this.#readers = columns.map((column, index) =>
      isComputed(column) ? undefined : new ColumnReader(column, index, origin, context),
    );
  }

  get heldRows(): number {
    return this.#held.length;
  }

  /** The indexes of the columns in doubt. */
  get undecided(): number[] {
    return [...this.#doubts.keys()];
  }

  decisionOf(index: number): Decision | undefined {
    return this.#readers[index]?.decision;
  }

  warnedOf(index: number): ReadonlySet<string> | undefined {
    return this.#readers[index]?.warned;
  }

  push({ cells, line, faults }: CellRow): void {
    const readers = this.#readers;
    const values = new Array<Value>(readers.length);
    this.rowCount++;
    if (this.#errorsAt >= 0) {
      values[this.#errorsAt] = null;
      for (const fault of faults ?? []) this.#keep(fault, values, line);
    }
    for (let index = 0; index < readers.length; index++) {
      if (index === this.#errorsAt) continue;
      const reader = readers[index];
      const value = reader ? this.#read(reader, cells[index], values, line) : this.rowCount;
      if (value !== undefined) values[index] = value;
      else this.#doubtOf(index).waiting.push({ values, cell: cells[index]!, line });
    }
    if (this.#doubts.size === 0) return void this.#ready.push(values);
    this.#held.push(values);
    for (const [index, { since }] of this.#doubts) {
      const reader = this.#readers[index]!;
      if (reader.decision || this.rowCount - since !== PATIENCE_ROWS) continue;
      const { readings, decimalCommaLikely } = this.#surroundings();
      const assumed = reader.assumption({ readings, decimalCommaLikely });
      const isLikely =
        assumed?.reading !== 'decimal-point' || !decimalCommaLikely || readings.includes('decimal-point');
      if (assumed && isLikely) reader.decide(assumed);
    }
    this.#release();
  }

  /** Takes over what a look-ahead has found for the columns in doubt. */
  adopt(scout: RowConverter): void {
    for (const index of this.#doubts.keys()) this.#readers[index]!.decide(scout.decisionOf(index)!);
    this.#release();
  }

  /** Ends every doubt, by an assumption or with an error. */
  finish(): void {
    for (const index of this.#doubts.keys()) {
      const reader = this.#readers[index]!;
      const assumed = reader.assumption(this.#surroundings());
      if (!assumed) throw reader.ambiguity();
      reader.decide(assumed);
    }
    this.#release();
  }

  /** The rows that are ready. */
  take(): Batch {
    return this.#ready.splice(0);
  }

  /** Forgets all rows, for a read that is only after decisions. */
  discard(): void {
    this.#ready = [];
    this.#held = [];
    for (const doubt of this.#doubts.values()) doubt.waiting.length = 0;
  }

  #read(reader: ColumnReader, cell: Cell | undefined, values: Value[], line: number): Value | undefined {
    if (this.#errorsAt < 0) return reader.read(cell, line);
    try {
      return reader.read(cell, line);
    } catch (error) {
      this.#keep(faultOf(error), values, line);
      return null;
    }
  }

  #keep(fault: RowFault, values: Value[], line: number): void {
    const list = values[this.#errorsAt] as string | null;
    if (list === null) this.badRows++;
    const placed = { ...fault, key: fault.key ?? this.origin.key, line: fault.line ?? line };
    values[this.#errorsAt] = withFault(list, placed);
  }

  #doubtOf(index: number): Doubt {
    if (!this.#doubts.has(index)) this.#doubts.set(index, { since: this.rowCount, waiting: [] });
    return this.#doubts.get(index)!;
  }

  #surroundings(): Surroundings {
    const decisions = this.#readers.flatMap((reader) => reader?.decision ?? []);
    const readings = decisions.filter(({ reason }) => !reason).map(({ reading }) => reading);
    return { readings, decimalCommaLikely: this.origin.decimalCommaLikely ?? false };
  }

  #release(): void {
    for (const [index, { waiting }] of this.#doubts) {
      const reader = this.#readers[index]!;
      if (!reader.decision) continue;
      for (const { values, cell, line } of waiting) values[index] = this.#read(reader, cell, values, line) ?? null;
      this.#doubts.delete(index);
    }
    if (this.#doubts.size === 0) for (const values of this.#held.splice(0)) this.#ready.push(values);
  }
}
