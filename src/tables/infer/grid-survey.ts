import { quoted } from '../../core/errors.js';
import { cellText, isBlank, locate, type CellRow, type RowOrigin } from '../cells/cell.js';
import { warnOfTitles } from '../grid/layout.js';
import { headFirst } from '../grid/read.js';
import { fileName, sentence } from '../input/file-name.js';
import type { GridColumn, GridSpec, ReadContext } from '../specs.js';
import { ColumnSurvey, type Evidence } from './evidence.js';
import { guessTableStart } from './guess-header.js';

/** The parts of {@link Findings} that delimited text and sheets share. `clauses` goes into the spec. */
export interface GridFindings {
  readonly clauses: GridSpec & { readonly columns: readonly GridColumn[] };
  readonly evidence: readonly Evidence[];
  readonly rows: number;
}

/** Gathers the columns of a grid and their evidence. */
export class GridSurvey {
  /** The line that the table starts on. */
  readonly firstLine: number;
  readonly header: CellRow | undefined;
  readonly columns: ColumnSurvey[] = [];
  rows = 0;
  #last: CellRow | undefined;

  /** `head` is the first rows that are not empty. They are only looked at: add those below the header too. */
  constructor(
    head: readonly CellRow[],
    private readonly origin: RowOrigin,
    private readonly context: ReadContext,
  ) {
    const { index, isHeader } = guessTableStart(head);
    const first = head[index]!;
    this.firstLine = first.line;
    this.header = isHeader ? first : undefined;
    if (isHeader) {
      if (index > 0) warnOfTitles(first, origin, context);
      this.#widen(first.cells.length);
      return;
    }
    const titles = index > 0 ? ' What is above it was skipped.' : '';
    const detail = `${sentence(fileName(origin.key))} has no header, since ${origin.cellAt ? 'row' : 'line'} ${first.line} holds values. Its columns are named column1, column2 and so on.${titles}`;
    context.warn({ code: 'no_header', detail });
  }

  add(row: CellRow): void {
    const { cells, line } = row;
    if (line < this.firstLine + (this.header ? 1 : 0) || cells.every(isBlank)) return;
    // Past the header of a delimited file, a field is a ragged row's, which the reader warns of.
    if (!this.header || this.origin.cellAt) this.#widen(cells.length);
    for (let index = 0; index < this.columns.length; index++) this.columns[index]!.add(cells[index], line);
    this.rows++;
    this.#last = row;
  }

  /** Counts rows whose evidence the caller has put into {@link columns} itself. */
  addSurveyed(rows: number): void {
    this.rows += rows;
    this.#last = undefined;
  }

  finish(): GridFindings {
    this.#warnOfTotal();
    const names = this.columns.map((_, index) => cellText(this.header?.cells[index]).trim());
    const kept = this.columns
      .map(({ evidence }, index) => ({ evidence, name: names[index]!, position: index + 1 }))
      .filter(({ name, evidence }) => name !== '' || Object.keys(evidence.kinds).length > 0);
    const columns = kept.map(({ name, position }): GridColumn => {
      const isFoundByName = name !== '' && names.indexOf(name) === names.lastIndexOf(name);
      return isFoundByName ? { name, type: 'string' } : { name: name || `column${position}`, type: 'string', position };
    });
    const start = this.header ? { header: this.firstLine } : this.firstLine > 1 ? { skip: this.firstLine - 1 } : {};
    return { clauses: { ...start, columns }, evidence: kept.map(({ evidence }) => evidence), rows: this.rows };
  }

  #widen(count: number): void {
    while (this.columns.length < count) this.columns.push(new ColumnSurvey());
  }

  #warnOfTotal(): void {
    const label = cellText(this.#last?.cells.find((cell) => !isBlank(cell)));
    if (!this.#last || !/^(?:(?:grand |sub)?totals?|sum|summe|gesamt):?$/i.test(label)) return;
    const detail = `${sentence(locate(this.origin, this.#last.line).where)} starts with ${quoted(label)} and is read as a row. Filter it out before adding up.`;
    this.context.warn({ code: 'total_row', detail });
  }
}

/** Surveys all the rows of a sheet, each with its number as `line`. Undefined when they are all empty. */
export async function surveyGrid(
  pieces: AsyncIterable<readonly CellRow[]>,
  origin: RowOrigin,
  context: ReadContext,
): Promise<GridFindings | undefined> {
  let survey: GridSurvey | undefined;
  for await (const rows of headFirst(pieces)) {
    survey ??= new GridSurvey(rows, origin, context);
    for (const row of rows) survey.add(row);
  }
  return survey?.finish();
}
