import { defaultCacheFolder, TableStore } from '../cache/table-store.js';
import { cursorOf, type Cursor } from '../core/cursor.js';
import type { Limits } from '../core/limits.js';
import type { Column, DataType } from '../core/types.js';
import { resultColumns } from '../sql/bind/describe.js';
import type { Statement } from '../sql/syntax.js';
import type { StatementContext } from './context.js';
import { beginCopy, COPY_COLUMNS } from './copy/index.js';
import { withDecimalSizes } from './decimal-sizes.js';
import type { DuckDBRunner } from './duckdb/runner.js';
import { parameterTypes } from './parameters.js';
import { openPaths } from './paths/index.js';
import { readOf } from './paths/options.js';
import type { Matcher } from './paths/pruning.js';
import { PathTable } from './paths/table.js';
import { warningsOfTable } from './paths/warnings.js';
import { parse, prepare, writes, type PathOpener, type PreparedStatement } from './prepare.js';
import { ReaderPool } from './read/pool.js';
import type { Rows, Runner } from './rows.js';
import { createScratch, removeScratch } from './scratch.js';
import type { SparkRunner } from './spark/runner.js';
import { Workspace, type Facilities } from './workspace.js';

export interface EngineSettings {
  readonly limits: Limits;
  readonly cache: boolean;
  readonly cacheDir?: string;
  /** Queries run on this Spark Connect server, and not on DuckDB. */
  readonly sparkUrl?: string;
}

/** What a statement would give, and what it takes. */
export interface Outline {
  readonly kind: Statement['kind'];
  readonly writes: boolean;
  readonly columns: readonly Column[];
  /** The type that each parameter's place implies, if it implies one. */
  readonly parameters: readonly (DataType | undefined)[];
}

const EXPLANATION: readonly Column[] = [
  { name: 'step', type: 'string' },
  { name: 'detail', type: 'string' },
];

/** Everything that runs statements. Each part starts when it is first needed. */
export class Engine {
  #facilities: Facilities | undefined;
  #duckdb: Promise<DuckDBRunner> | undefined;
  #spark: Promise<SparkRunner> | undefined;

  constructor(private readonly settings: EngineSettings) {}

  get cache(): TableStore | undefined {
    return this.settings.cache ? this.#started().cache : undefined;
  }

  /** The cache, if this process has used it. */
  get usedCache(): TableStore | undefined {
    return this.#facilities?.cache;
  }

  workspace(context: StatementContext): Workspace {
    return new Workspace(this.#started(), context);
  }

  async warmUp(): Promise<void> {
    if (await this.#remote()) return;
    this.#started().pool.warmUp();
    await (await this.#local()).warmUp();
  }

  /** A path's objects and all its columns. `options` are those of READ. */
  async describe(workspace: Workspace, path: string, options: Readonly<Record<string, unknown>>): Promise<PathTable> {
    const read = readOf([path], options, this.settings.limits);
    const table = await PathTable.open(workspace, { read, describes: true });
    warningsOfTable(table).forEach(workspace.context.warn);
    return table;
  }

  infer(workspace: Workspace, path: string, sheet?: string | number): Promise<PathTable> {
    return this.describe(workspace, path, { sheet });
  }

  /** Nothing is run or written, but a quoted path is read for its types. Parameters may be left out. */
  async prepare(workspace: Workspace, sql: string, params: readonly unknown[] = []): Promise<Outline> {
    const prepared = await prepare(workspace, parse(workspace.context, sql, params, true), this.#pathOpener(workspace));
    const { statement, action, scope, query } = prepared;
    return {
      kind: statement.kind,
      writes: statement.kind !== 'explain' && writes(action, query),
      columns: columnsOf(prepared),
      parameters: parameterTypes(scope, query),
    };
  }

  /** `onReady` is called once only handing over the rows remains. */
  async run(
    workspace: Workspace,
    sql: string,
    params: readonly unknown[],
    onReady: () => void,
  ): Promise<Rows & Pick<Cursor, 'columns'>> {
    const parsed = parse(workspace.context, sql, params);
    const starting = this.#remote() ?? this.#local();
    // The engine starts while the paths are read, and its failure is met after theirs.
    starting.catch(() => undefined);
    const { statement, scope } = parsed;
    const copy = statement.kind === 'copy' ? await beginCopy(statement, scope, workspace.context) : undefined;
    const prepared = await prepare(workspace, parsed, this.#pathOpener(workspace));
    const runner = await starting;
    const rows = copy
      ? await copy(resultColumns(prepared.query), (job) => runner.copy(prepared, job)).finally(onReady)
      : await rowsOf(runner, prepared, onReady);
    return { ...rows, columns: columnsOf(prepared) };
  }

  async close(): Promise<void> {
    if (!this.#facilities) return;
    const { pool, cache, scratch } = this.#facilities;
    const runners = [this.#duckdb, this.#spark].map(async (runner) => (await runner)?.close());
    await Promise.allSettled([pool.close(), cache?.close(), ...runners]);
    removeScratch(scratch);
  }

  #pathOpener(workspace: Workspace): PathOpener {
    const match: Matcher = async (...test) => (await this.#local()).match(workspace, ...test);
    return async (uses, { query }) => {
      const prover = (await this.#remote())?.proverFor(workspace);
      return openPaths(workspace, uses, { match, prover, describes: query.kind === 'describe' });
    };
  }

  #started(): Facilities {
    if (this.#facilities) return this.#facilities;
    const { limits, cache, cacheDir } = this.settings;
    const folder = cache ? (cacheDir ?? defaultCacheFolder()) : undefined;
    const scratch = createScratch(folder);
    const store = folder === undefined ? undefined : new TableStore({ folder, scratch, maxBytes: limits.cacheBytes });
    return (this.#facilities = { scratch, pool: new ReaderPool(limits), cache: store });
  }

  #remote(): Promise<SparkRunner> | undefined {
    const { sparkUrl } = this.settings;
    if (sparkUrl === undefined) return undefined;
    return (this.#spark ??= import('./spark/runner.js').then(({ SparkRunner }) => SparkRunner.open(sparkUrl)));
  }

  #local(): Promise<DuckDBRunner> {
    const { scratch } = this.#started();
    return (this.#duckdb ??= import('./duckdb/runner.js').then(
      ({ DuckDBRunner }) => new DuckDBRunner(scratch, this.settings.limits),
    ));
  }
}

function columnsOf({ statement, query }: PreparedStatement): readonly Column[] {
  if (statement.kind === 'copy') return COPY_COLUMNS;
  return statement.kind === 'explain' ? EXPLANATION : resultColumns(query);
}

/** The objects are read, since a file's own bytes choose its reader. The query is not run, and nothing is written. */
async function explain(runner: Runner, prepared: PreparedStatement): Promise<Rows> {
  const last =
    prepared.query.fields.length === 0
      ? ['procedure', 'The statement writes, so it was not run.']
      : ['sql', await runner.explain(prepared)];
  return cursorOf(EXPLANATION, [...prepared.workspace.notes.map((note) => ['read', note]), last]);
}

async function rowsOf(runner: Runner, prepared: PreparedStatement, onReady: () => void): Promise<Rows> {
  const { statement, query, workspace } = prepared;
  if (statement.kind === 'explain') return explain(runner, prepared).finally(onReady);
  return withDecimalSizes(await runner.run(prepared, onReady), query.fields, workspace.context.warn);
}
