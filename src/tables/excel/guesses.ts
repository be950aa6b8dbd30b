// What the rows of a sheet show about the columns that were guessed from its head.
import { cellText, isBlank, isErrorValue, type Cell, type CellRow } from '../cells/cell.js';
import type { Proof } from '../format.js';
import { GridLayout } from '../grid/layout.js';
import { ColumnSurvey } from '../infer/evidence.js';
import { Guess, misfitsOf } from '../kernel/guess.js';
import type { ExcelSpec, GridColumn, ReadContext } from '../specs.js';

export interface GuessedColumn {
  readonly guess: Guess;
  readonly survey: ColumnSurvey;
}

export interface GuessRequest {
  /** All the columns that the head has shown, and those that are read. */
  readonly known: readonly GridColumn[];
  readonly spec: ExcelSpec;
  readonly guessed: readonly boolean[];
  readonly nulls: readonly string[] | undefined;
}

export class Guesses {
  readonly columns: readonly (GuessedColumn | undefined)[];
  /** The cells of a row that belong to some column, from 0. */
  readonly expected = new Set<number>();
  readonly #added: number[] = [];
  #lastKnown: number | undefined;

  constructor(
    private readonly request: GuessRequest,
    private readonly context: ReadContext,
  ) {
    this.columns = request.spec.columns.map((column, index) => {
      if (!request.guessed[index]) return undefined;
      const survey = new ColumnSurvey(request.nulls);
      return { guess: new Guess(column, survey, context), survey };
    });
  }

  /** Surveys a row, and gives it with null for each cell that does not fit its guess. */
  inspect(row: CellRow, picked: CellRow, layout: GridLayout): CellRow {
    this.#lastKnown ??= this.#findKnown(layout);
    row.cells.forEach((cell, index) => {
      if (this.expected.has(index) || !this.#isValue(cell)) return;
      this.expected.add(index);
      this.#added.push(index);
    });
    const cells = picked.cells.map((cell, index) => {
      const column = this.columns[index];
      if (!column || !cell) return cell;
      column.survey.add(cell, row.line);
      return isErrorValue(cell) ? null : column.guess.pass(cell, row.line);
    });
    return { ...picked, cells };
  }

  proof(isSample: boolean): Proof {
    const added = this.#added.toSorted((a, b) => a - b);
    if (!isSample && added.some((index) => index < (this.#lastKnown ?? 0))) return { outgrown: true };
    return {
      evidence: this.columns.map((column) => column?.survey.evidence),
      misfits: misfitsOf(this.columns.map((column) => column?.guess)),
      added: added.map((index): GridColumn => ({ name: `column${index + 1}`, type: 'string', position: index + 1 })),
    };
  }

  #isValue(cell: Cell | undefined): boolean {
    return !!cell && !isBlank(cell) && !isErrorValue(cell) && !this.request.nulls?.includes(cellText(cell));
  }

  #findKnown({ hasHeader, model }: GridLayout): number {
    const silent = { ...this.context, warn() {} };
    const { indexes, fieldsRead } = new GridLayout(this.request.known, hasHeader ? model : undefined, {}, silent);
    for (const index of indexes) this.expected.add(index);
    return fieldsRead - 1;
  }
}
