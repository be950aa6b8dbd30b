// Plans the way through a sheet's plain rows by the kernel.
import type { OpenGrid } from '../grid/read.js';
import { BlockMaker, planRun, type FieldUse } from '../kernel/blocks.js';
import { conversionFor, guardAgainst } from '../kernel/conversions.js';
import { probeFor, type Surveyor } from '../kernel/probes.js';
import { isComputed, type ExcelSpec } from '../specs.js';
import { ANY_CELL, bothRules, ruleFor } from './cell-rules.js';
import type { Guesses } from './guesses.js';
import type { Range } from './range.js';
import type { CellRule, Conversions, SheetPlan } from './sheet-plan.js';

/** A footnote has one cell, or a label and a date. */
const CELLS_OF_A_RECORD = 3;

/** Why the kernel cannot read a table, if it cannot. */
export function obstacleIn({ columns }: ExcelSpec): string | undefined {
  const isOther = (column: ExcelSpec['columns'][number]): boolean =>
    column.rowNumber ? column.type !== 'integer' : !isComputed(column) && !conversionFor(column);
  const other = columns.find(isOther);
  return other && `the kernel does not convert column ${other.name}`;
}

export class SheetShortcut {
  readonly #maker: BlockMaker;
  /** The cells of a row that are looked at, from the left of the range. */
  readonly #cells: readonly number[];

  constructor(
    private readonly spec: ExcelSpec,
    private readonly grid: OpenGrid,
    private readonly range: Range,
    private readonly guesses: Guesses | undefined,
  ) {
    const { indexes, repeatedHeader } = grid.layout;
    this.#maker = new BlockMaker(spec.columns, grid.converter);
    this.#cells = [...new Set([...indexes, repeatedHeader?.field ?? -1])].filter((index) => index >= 0);
  }

  plan(): SheetPlan {
    const { range, grid } = this;
    return {
      range,
      fields: this.#cells.map((index) => range.left + index),
      expected: this.guesses?.expected,
      leastCells: grid.hasTrailer ? Math.min(CELLS_OF_A_RECORD, grid.layout.model?.cells.length ?? 0) : 0,
      conversions: (areTexts) => this.#conversions(areTexts),
    };
  }

  #useOf(index: number, field: number, isText: boolean): FieldUse {
    const column = this.spec.columns[index]!;
    const { guess, survey } = this.guesses?.columns[index] ?? {};
    const target = isText
      ? { index, column, reading: this.grid.converter.decisionOf(index)?.reading }
      : { index, column: { ...column, format: undefined }, reading: 'decimal-point' as const };
    const use = { field, target: guess?.hasFailed ? undefined : target };
    if (!survey || survey.isPlainlyText) return use;
    const addTaken: Surveyor['addTaken'] = (text, kind, line) =>
      survey.add(isText || kind === 'text' ? text : { kind, text }, line);
    const surveyor = { survey, addTaken };
    const probe = probeFor(survey.evidence, isText ? undefined : target.reading);
    return { ...use, proof: { surveyor, probe } };
  }

  #conversions(areTexts: readonly boolean[]): Conversions {
    const { indexes, repeatedHeader } = this.grid.layout;
    const rules: CellRule[] = [];
    const uses = indexes.flatMap((cell, index) => {
      const field = this.#cells.indexOf(cell);
      if (field < 0) return [];
      const isText = areTexts[field] ?? false;
      const use = this.#useOf(index, field, isText);
      const rule = ruleFor(use, this.guesses?.columns[index], isText);
      rules[field] = rules[field] ? bothRules(rules[field], rule) : rule;
      return use;
    });
    const run = planRun(uses, this.#maker.scales);
    const columns = [...run.columns];
    if (repeatedHeader) {
      const field = this.#cells.indexOf(repeatedHeader.field);
      rules[field] ??= ANY_CELL;
      columns.push({ ...guardAgainst(['\ufeff'], [repeatedHeader.text]), field });
    }
    return {
      rules,
      columns,
      finish: (converted, lines) => {
        const values = run.finish({ ...converted, lineOf: (row) => lines[row] ?? 0 });
        this.spec.columns.forEach(({ rowNumber }, index) => {
          if (rowNumber) values[index] = { values: new Uint8Array(lines.buffer) };
        });
        return this.#maker.block(converted.rows, values);
      },
    };
  }
}
