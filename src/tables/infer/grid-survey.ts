import type { DataType } from '../../core/types.js';
import { cellText, isBlank, type CellRow, type RowOrigin } from '../cells/cell.js';
import type { LayoutOptions } from '../format.js';
import { checkWidth, extentOf } from '../grid/header.js';
import { headFirst } from '../grid/read.js';
import { RepeatedHeader, isDistinctive } from '../grid/repeated-header.js';
import { Trailer } from '../grid/trailer.js';
import { giveNotices, startNotices } from '../layout/notices.js';
import { findTableStart, type TableStart } from '../layout/table-start.js';
import type { GridColumn, GridSpec, ReadContext } from '../specs.js';
import { ColumnSurvey, type Evidence } from './evidence.js';

/** The parts of a layout that text and sheets share. `clauses` goes into the spec. */
export interface GridFindings {
  readonly clauses: GridSpec & { readonly columns: readonly GridColumn[] };
  readonly evidence: readonly Evidence[];
  readonly rows: number;
}

export interface SurveyOptions extends Pick<LayoutOptions, 'header' | 'nulls'> {
  /** The rows to look at; all when left out. */
  readonly mostRows?: number;
  /** The file goes on after the rows that are given. */
  readonly isHead?: boolean;
  /** For each column, the type that the format gives it. */
  readonly types?: readonly (DataType | undefined)[];
}

/** The lines that a spec passes over to reach the data, beyond what its header implies. */
function skipOf({ header, headerRows, body, titles }: TableStart): number | undefined {
  const lowest = headerRows.at(-1)?.line ?? 0;
  if (header && lowest < header.line) return undefined;
  const above = body[0] ? body[0].line - 1 : Math.max(lowest, titles.at(-1)?.line ?? 0);
  return above > 0 ? above : undefined;
}

/** Gathers the columns of a grid and their evidence. */
export class GridSurvey {
  readonly header: CellRow | undefined;
  readonly repeatedHeader: RepeatedHeader | undefined;
  readonly columns: ColumnSurvey[] = [];
  readonly trailer: Trailer;
  /** The first line that may hold data. */
  readonly firstLine: number;
  rows = 0;
  #hasEnded = false;

  /** The rows of `start` are only looked at: add those too. */
  constructor(
    private readonly start: TableStart,
    private readonly origin: RowOrigin,
    private readonly context: ReadContext,
    private readonly options: SurveyOptions = {},
  ) {
    const { header, body, names } = start;
    this.header = header;
    this.firstLine = Math.max(header?.line ?? 0, skipOf(start) ?? 0) + 1;
    this.repeatedHeader =
      header?.line && isDistinctive(header, body) ? new RepeatedHeader(header, origin, context) : undefined;
    this.trailer = new Trailer(origin, context, { model: header, head: body });
    this.#widen(names.length);
  }

  /** Of those that were asked for. */
  get rowsLeft(): number {
    return (this.options.mostRows ?? Infinity) - this.rows;
  }

  /** As many rows as were asked for have been added. */
  get isFull(): boolean {
    return this.rowsLeft <= 0;
  }

  add(rows: readonly CellRow[]): void {
    const isData = (row: CellRow): boolean => row.line >= this.firstLine && !row.cells.every(isBlank);
    for (const row of this.trailer.sift(rows.filter(isData))) this.#add(row);
  }

  /** Counts rows whose evidence the caller has put into {@link columns} itself. */
  addSurveyed(rows: number): void {
    this.rows += rows;
    this.trailer.skip();
  }

  /** Hears that the file has ended. */
  end(): void {
    if (this.isFull || this.options.isHead) return;
    for (const row of this.trailer.end()) this.#add(row);
    this.#hasEnded = true;
  }

  /** Whether a column has no name and no value so far, and is left out unless it gets one. */
  get hasEmptyColumn(): boolean {
    return this.columns.some((_, index) => !this.#isKept(index));
  }

  finish(): GridFindings {
    const { header, names } = this.start;
    const cells = header?.cells.map((cell) => cellText(cell).trim()) ?? [];
    const counts = new Map<string, number>();
    for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
    const kept = this.columns.flatMap(({ evidence }, index) => (this.#isKept(index) ? [{ evidence, index }] : []));
    const columns = kept.map(({ index }): GridColumn => {
      const name = names[index] ?? '';
      const isFoundByName = name !== '' && name === cells[index] && counts.get(name) === 1;
      return isFoundByName
        ? { name, type: 'string' }
        : { name: name || `column${index + 1}`, type: 'string', position: index + 1 };
    });
    const skip = skipOf(this.start);
    const trailer = !this.#hasEnded || this.trailer.hasFound;
    const clauses = {
      ...(header?.line && { header: header.line }),
      ...(skip && { skip }),
      ...(trailer && { trailer }),
      columns,
    };
    return { clauses, evidence: kept.map(({ evidence }) => evidence), rows: this.rows };
  }

  #add(row: CellRow): void {
    if (this.isFull || this.repeatedHeader?.matches(row)) return;
    const { cells, line } = row;
    // Past the header of a delimited file, a field is a ragged row's, which the reader warns of.
    if (!this.header) this.#widen(cells.length);
    else if (this.origin.cellAt) this.#widen(extentOf(row));
    for (let index = 0; index < this.columns.length; index++) this.columns[index]!.add(cells[index], line);
    this.rows++;
  }

  #isKept(index: number): boolean {
    return Boolean(this.start.names[index]) || Object.keys(this.columns[index]?.evidence.kinds ?? {}).length > 0;
  }

  #widen(count: number): void {
    if (count > this.columns.length) checkWidth(count, this.origin.key, this.context);
    const { nulls, types } = this.options;
    while (this.columns.length < count) this.columns.push(new ColumnSurvey(nulls, types?.[this.columns.length]));
  }
}

/** Surveys the rows of a sheet, each with its number as `line`. Undefined when they are all empty. */
export async function surveyGrid(
  pieces: AsyncIterable<readonly CellRow[]>,
  origin: RowOrigin,
  context: ReadContext,
  options: SurveyOptions = {},
): Promise<GridFindings | undefined> {
  let survey: GridSurvey | undefined;
  for await (const rows of headFirst(pieces, options.header)) {
    if (!survey) {
      const start = findTableStart(rows, { header: options.header, nulls: options.nulls });
      if (options.header === undefined) giveNotices(startNotices(start, origin), origin.key, context);
      survey = new GridSurvey(start, origin, context, options);
    }
    survey.add(rows);
    if (survey.isFull) break;
  }
  survey?.end();
  return survey?.finish();
}
