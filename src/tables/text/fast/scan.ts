// Text tables by the kernel, with the general reader for every row that is not plain.
import type { Block } from '../../../core/block.js';
import type { Lob } from '../../../core/lob.js';
import type { CellRow } from '../../cells/cell.js';
import { convertRows, type RowSource } from '../../cells/convert.js';
import type { RowConverter } from '../../cells/row-converter.js';
import type { Part, Proof, ScanContext, ScanRequest } from '../../format.js';
import { ColumnSurvey } from '../../infer/evidence.js';
import { explained } from '../../kernel/explain.js';
import { Guess, misfitsOf } from '../../kernel/guess.js';
import { CAUTIOUS_PACE, EAGER_PACE, Pacer, type Pace } from '../../kernel/pacer.js';
import type { ReadContext, TextColumn, TextSpec } from '../../specs.js';
import type { TextLayout } from '../layouts.js';
import type { LineFeed } from '../line-feed.js';
import { textSource, type Shortcut } from '../read.js';
import type { TextTable } from '../table.js';
import { pacerWithin } from './ends.js';
import { kernelShortcut, obstacleIn, type GuessedColumn } from './shortcut.js';

/** The rows of `readTextTable`, with the same warnings and errors. */
export function scanTextTable(
  lob: Lob,
  spec: TextSpec,
  context: ReadContext,
  explain: ScanContext['explain'],
  pace = CAUTIOUS_PACE,
): AsyncGenerator<Part> {
  let obstacle: string | undefined;
  const source = textSource<Block>(lob, spec, (feed, table, converter) => {
    obstacle = obstacleIn(spec, table);
    const parts = { spec, table, converter, guessed: [], limits: context.limits };
    return obstacle ? undefined : kernelShortcut(() => pacerFor(feed, table, { spec }, pace), parts);
  });
  return explained(convertRows(source, spec.columns, context), 'text', () => obstacle, explain);
}

async function pacerFor(
  feed: LineFeed,
  { dialect, layout }: TextTable,
  { spec, split }: Pick<ScanRequest<TextSpec>, 'spec' | 'split'>,
  pace: Pace,
): Promise<Pacer> {
  if (!dialect || !spec.trailer) return new Pacer(feed, pace);
  return pacerWithin(feed, { dialect, width: layout.model?.cells.length ?? 0, split }, pace);
}

function guessedColumns(
  { layout, spec, guessed }: ScanRequest<TextSpec>,
  context: ReadContext,
): (GuessedColumn | undefined)[] {
  const nulls = layout.evidence[0]?.nulls;
  function columnOf(column: TextColumn): GuessedColumn {
    const survey = new ColumnSurvey(nulls);
    return { guess: new Guess(column, survey, context), survey };
  }
  return spec.columns.map((column, index) => (guessed[index] ? columnOf(column) : undefined));
}

/** Surveys a row's guessed cells, and leaves out those of a guess that has failed. */
function tried(row: CellRow, guessed: readonly (GuessedColumn | undefined)[]): CellRow {
  const cells = row.cells.map((cell, index) => {
    const column = guessed[index];
    column?.survey.add(cell, row.line);
    return column ? column.guess.pass(cell, row.line) : cell;
  });
  return { ...row, cells };
}

/** One reading of the file. A column in doubt starts another, to look ahead. */
interface Pass {
  readonly feed: LineFeed;
  readonly table: TextTable;
  readonly guessed: readonly (GuessedColumn | undefined)[];
}

/** READ's scan, which proves the guessed types as the rows go by. */
export async function* scanText(
  lob: Lob,
  request: ScanRequest<TextSpec>,
  context: ScanContext,
  pace: Pace = request.rows === undefined ? EAGER_PACE : CAUTIOUS_PACE,
): AsyncGenerator<Part, Proof> {
  const { spec, split, stored } = request;
  const layout = request.layout as TextLayout;
  let obstacle: string | undefined;
  const passes = new Map<RowConverter, Pass>();

  function shortcutFor(feed: LineFeed, table: TextTable, converter: RowConverter): Shortcut<Block> | undefined {
    const guessed = guessedColumns(request, context);
    passes.set(converter, { feed, table, guessed });
    obstacle = stored ? obstacleIn(spec, table) : 'the rows stay in memory';
    const pacer = (): Promise<Pacer> => pacerFor(feed, table, request, pace);
    return obstacle ? undefined : kernelShortcut(pacer, { spec, table, converter, guessed, limits: context.limits });
  }

  // With no header, a wider row means more columns. After a sample it is only a long row.
  const isOutgrown = ({ table }: Pass): boolean =>
    table.layout.hasLongRow && !table.layout.hasHeader && !layout.complete;

  const rows = textSource<Block>(lob, spec, shortcutFor, { layout, split });
  const source: RowSource<Block> = {
    ...rows,
    get decimalCommaLikely() {
      return rows.decimalCommaLikely;
    },
    async *open(reading, converter) {
      for await (const item of rows.open(reading, converter)) {
        const pass = passes.get(converter)!;
        if (isOutgrown(pass)) return;
        yield Array.isArray(item) ? item.map((row) => tried(row, pass.guessed)) : item;
      }
    },
  };
  yield* explained(convertRows(source, spec.columns, context), 'text', () => obstacle, context.explain);

  const [first] = passes.values();
  if (!first || isOutgrown(first)) return { outgrown: true };
  return {
    evidence: first.guessed.map((column) => column?.survey.evidence),
    misfits: misfitsOf(first.guessed.map((column) => column?.guess)),
    lines: first.feed.line - (split?.line ?? 1),
  };
}
