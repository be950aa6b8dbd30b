// Holds a layout that came from a document's first rows against the rest, as that is read.
import { isDeepStrictEqual } from 'node:util';
import type { CellRow } from '../cells/index.js';
import type { Proof, ScanRequest } from '../format.js';
import { ColumnSurvey } from '../infer/evidence.js';
import { fileName } from '../input/index.js';
import { Guess, misfitsOf } from '../kernel/guess.js';
import { keepsFaults, type ReadContext, type XmlColumn, type XmlSpec } from '../specs.js';
import { isErrorCell } from './cells.js';
import { Outline } from './outline.js';
import { outsideWarning, tableAt, type XmlLayout, type XmlTable } from './profile.js';
import { chooseRows } from './row-choice.js';

/** The layout is checked at this many characters, and then whenever they have doubled. */
const FIRST_CHECK = 1024 * 1024;

interface GuessedColumn {
  readonly guess: Guess;
  readonly survey: ColumnSurvey;
}

const identityOf = ({ name, path }: XmlColumn): string => `${name} ${path}`;

/** Whether a table reads what a spec does, and differs at most by further columns at its end. */
function extendsSpec({ spec }: XmlTable, { columns, ...clauses }: XmlSpec): boolean {
  const { columns: all, ...others } = spec;
  const start = all.slice(0, columns.length);
  return isDeepStrictEqual(others, clauses) && isDeepStrictEqual(start.map(identityOf), columns.map(identityOf));
}

export class Prover {
  /** The layout is wrong, and the read may stop. */
  isOutgrown = false;
  readonly #layout: XmlLayout;
  readonly #outline: Outline;
  readonly #columns: readonly (GuessedColumn | undefined)[];
  readonly #keepsFaults: boolean;
  #nextCheck = FIRST_CHECK;

  constructor(
    { layout, spec, guessed }: ScanRequest<XmlSpec>,
    private readonly key: string | undefined,
    private readonly context: ReadContext,
  ) {
    this.#layout = layout;
    this.#keepsFaults = keepsFaults(spec.columns);
    this.#outline = new Outline({ key, limits: context.limits, fragment: true }, { skipsValues: true });
    this.#columns = spec.columns.map((column, index) => (guessed[index] ? this.#guessOf(column) : undefined));
  }

  /** Passes the document on, and outlines it. */
  async *watch(pieces: AsyncIterable<string>): AsyncGenerator<string> {
    const { scanner } = this.#outline;
    for await (const piece of pieces) {
      yield piece;
      scanner.write(piece);
      if (scanner.window.offset < this.#nextCheck) continue;
      this.#nextCheck = scanner.window.offset * 2;
      this.#check(this.#layout.rowPath?.path);
    }
    scanner.end();
  }

  /** Surveys a row, and gives it with null for each cell that does not fit its guess. */
  inspect(row: CellRow): CellRow {
    if (this.#layout.complete && this.#keepsFaults) return row;
    const cells = row.cells.map((cell, index) => {
      // A child has come twice, and so has to be joined.
      this.isOutgrown ||= isErrorCell(cell ?? null);
      if (this.isOutgrown) return null;
      const column = this.#columns[index];
      column?.survey.add(cell, row.line);
      return column ? column.guess.pass(cell, row.line) : cell;
    });
    return { line: row.line, cells };
  }

  /** Call at the end of the read. */
  proof(): Proof {
    const { spec, cut, complete, rowPath } = this.#layout;
    const table = this.isOutgrown ? undefined : this.#check(complete ? rowPath?.path : cut?.rows);
    if (!table || !spec || this.isOutgrown) return { outgrown: true };
    const outside = table.outside.filter((path) => !cut?.outside.includes(path));
    if (outside.length > 0) this.context.warn(outsideWarning(fileName(this.key), spec.query, outside));
    const known = new Set(spec.columns.map(({ name }) => name));
    return {
      evidence: this.#columns.map((column) => column?.survey.evidence),
      misfits: misfitsOf(this.#columns.map((column) => column?.guess)),
      added: complete
        ? table.spec.columns.filter(({ name }) => !known.has(name))
        : table.spec.columns.slice(spec.columns.length),
    };
  }

  /** A sample's layout stands whatever comes later. */
  #check(rows: string | undefined): XmlTable | undefined {
    const { spec, complete } = this.#layout;
    const row = chooseRows(this.#outline, rows)?.branch;
    const table = row && tableAt(row, this.#outline);
    if (complete || !spec) return table;
    const fits = table && extendsSpec(table, spec) && !this.#hasNewMarkup(table);
    this.isOutgrown ||= !fits;
    return table;
  }

  /** Whether a column holds joined or mixed content that its evidence, which is that of plain values, knows nothing of. */
  #hasNewMarkup({ columns }: XmlTable): boolean {
    return columns.some(({ evidence }, index) => evidence.kinds.code && !this.#layout.evidence[index]?.kinds.code);
  }

  #guessOf(column: XmlColumn): GuessedColumn {
    const { spec, evidence, cut } = this.#layout;
    const survey = new ColumnSurvey(cut?.nulls);
    // Joined and mixed content is text, whatever it looks like.
    const index = spec?.columns.findIndex(({ path }) => path === column.path) ?? -1;
    if (evidence[index]?.kinds.code) survey.count('code');
    return { guess: new Guess(column, survey, this.context), survey };
  }
}
