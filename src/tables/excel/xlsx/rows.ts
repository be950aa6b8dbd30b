// Streams a sheet: by the kernel where there is a plan and the rows are plain, and else by the XML scanner.
import type { Block } from '../../../core/block.js';
import { quoted, type S3RowsError } from '../../../core/errors.js';
import type { CellRow } from '../../cells/index.js';
import { convertColumns } from '../../kernel/columns.js';
import type { Archive } from '../archive.js';
import type { SheetPlan } from '../sheet-plan.js';
import { damagedWorkbook } from '../workbook.js';
import type { Styles } from './cell.js';
import { PartFeed } from './part-feed.js';
import { CellResolver } from './resolve.js';
import type { SharedStrings } from './shared-strings.js';
import { SheetParser } from './sheet.js';
import { SplitRows } from './split.js';
import { KernelStrings } from './string-table.js';

/** The general reader looks among a sheet's last rows for totals and footnotes, so it gets those before any stop. */
const TAIL_ROWS = 8;
/** A run that ends this near the end of its input has most likely met a row that is cut off. */
const LONG_ROW_BYTES = 16 * 1024;

/** What all the sheets of a workbook refer to. */
export interface SharedParts {
  readonly archive: Archive;
  readonly strings: SharedStrings;
  readonly styles: Styles;
}

export class SheetRows {
  readonly #parser: SheetParser;
  readonly #feed: PartFeed;

  constructor(
    private readonly shared: SharedParts,
    name: string,
    part: string,
  ) {
    const { archive, styles } = shared;
    const title = `the sheet ${quoted(name)}`;
    const errorFor = (problem: string): S3RowsError => {
      const { line } = this.#parser;
      return damagedWorkbook(archive.key, `${title}${line > 0 ? `, near row ${line}` : ''}: ${problem}`);
    };
    this.#parser = new SheetParser(styles, errorFor);
    const list = { bytes: archive.bytes(part, title), key: archive.key, item: 'row', errorFor };
    this.#feed = new PartFeed(list, this.#parser, archive.context);
  }

  /** The rows before a fault come ahead of its error. */
  async *read(planOf: () => SheetPlan | undefined): AsyncGenerator<CellRow[] | Block> {
    const { strings } = this.shared;
    const table = strings.table instanceof KernelStrings ? strings.table : undefined;
    try {
      while (!this.#feed.isEnded) {
        const plan = table && this.#feed.isKernelsTurn ? planOf() : undefined;
        if (table && plan) yield* this.#run(plan, table);
        else yield* this.#scan();
      }
      await strings.verify();
    } finally {
      await this.#feed.close();
    }
  }

  async *#scan(): AsyncGenerator<CellRow[]> {
    try {
      await this.#feed.scan();
    } finally {
      yield await this.#parser.take(this.shared.strings);
    }
  }

  async *#run(plan: SheetPlan, table: KernelStrings): AsyncGenerator<Block> {
    const { memory } = table.kernel;
    const { top } = memory;
    try {
      const block = await this.#block(plan, table);
      if (block) yield block;
    } finally {
      memory.top = top;
    }
  }

  async #block(plan: SheetPlan, table: KernelStrings): Promise<Block | undefined> {
    const { kernel } = table;
    const feed = this.#feed;
    const { start, length } = await feed.load(kernel);
    const split = new SplitRows(kernel, plan, length, this.#parser.line);
    if (!feed.isText(kernel, start, split.reached)) return undefined;
    const { strings } = this.shared;
    await strings.load(split.strings);
    // It runs beside the sheet's own inflating, and a failure is met at the end.
    strings.verify().catch(() => {});

    const resolver = new CellResolver(table, this.shared.styles, length);
    const witnessed = kernel.wasm.countWitnessed(split.address, split.count);
    const candidates = Math.max(0, Math.min(witnessed, split.records) - TAIL_ROWS);
    const conversions = plan.conversions(split.found.map((found) => kernel.wasm.cellsWithText(found, candidates) > 0));
    const resolved = conversions.rules.map((rule, field) =>
      resolver.resolve(split.found[field] ?? 0, candidates, rule),
    );
    const run = convertColumns(
      kernel,
      conversions.columns.map((column) => ({ plan: column, cells: resolved[column.field]?.cells ?? 0 })),
      Math.min(candidates, ...resolved.map(({ rows }) => rows)),
      Math.max(0, ...resolved.map(({ textBytes }) => textBytes)),
    );

    const taken = split.bytes(run.rows);
    if (run.rows < candidates) feed.pass(taken, 1);
    else if (witnessed < split.count) feed.pass(taken, split.bytes(witnessed + 1) - taken);
    else if (taken > 0 && (split.isFull || length - split.reached < LONG_ROW_BYTES)) feed.pass(taken, 0);
    else feed.pass(taken, split.reached + 1 - taken);
    if (run.rows === 0) return undefined;
    const lines = split.lines(run.rows);
    this.#parser.line = lines.at(-1) ?? 0;
    return conversions.finish(run, lines);
  }
}
