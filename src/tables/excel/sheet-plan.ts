// What the reader of a table asks of a sheet that can give its plain rows by column.
import type { Block } from '../../core/block.js';
import type { Cell } from '../cells/index.js';
import type { Run, FieldPlan } from '../kernel/run.js';
import type { Range } from './range.js';

/** The kinds of cell, as the bits that the kernel has for them. */
export const KINDS = { text: 1, number: 2, date: 4, timestamp: 8, time: 16, boolean: 32, error: 0 } as const;
export const ANY_KIND = 63;

/** How to take the cells of one of the sheet's columns. */
export interface CellRule {
  /** The kinds whose text goes to the converters. */
  readonly kinds: number;
  /** Whether a cell of another kind is null. If not, its row goes to the general reader. */
  isNull(cell: NonNullable<Cell>): boolean;
}

export interface Conversions {
  /** For each of the plan's fields. */
  readonly rules: readonly CellRule[];
  /** Their `field` is an index into the plan's fields. */
  readonly columns: readonly FieldPlan[];
  /** `lines` has each row's number in the sheet. */
  finish(run: Pick<Run, 'rows' | 'columns'>, lines: Int32Array): Block;
}

export interface SheetPlan {
  readonly range: Range;
  /** The columns whose cells are wanted, from 0 for column A. */
  readonly fields: readonly number[];
  /** The columns that may be filled, when a row with any other has to go to the general reader. */
  readonly expected?: ReadonlySet<number>;
  /** A row with fewer cells may be a footnote. */
  readonly leastCells: number;
  /** `areTexts` tells for each field whether most of its cells are strings. */
  conversions(areTexts: readonly boolean[]): Conversions;
}
