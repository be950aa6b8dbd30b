import { defaultCacheFolder, TableStore } from '../cache/table-store.js';
import { cursorOf, type Cursor } from '../core/cursor.js';
import type { Limits } from '../core/limits.js';
import { parseStatement } from '../sql/parse/query.js';
import { SqlText } from '../sql/text.js';
import type { StatementContext } from './context.js';
import type { DuckDBRunner } from './duckdb/runner.js';
import { inferPath, type PathTable } from './paths.js';
import { prepare } from './prepare.js';
import { ReaderPool } from './read/pool.js';
import type { Prepared, Rows, Runner } from './rows.js';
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

  infer(workspace: Workspace, path: string, sheet?: string | number): Promise<PathTable> {
    return inferPath(workspace, path, async (lobs) => (await this.#local()).parquetReader(workspace)(lobs), sheet);
  }

  /** `onReady` is called once only handing over the rows remains. */
  async run(
    workspace: Workspace,
    sql: string,
    params: readonly unknown[],
    onReady: () => void,
  ): Promise<Rows & Pick<Cursor, 'columns'>> {
    const text = new SqlText(sql);
    const statement = parseStatement(text, this.settings.limits);
    const spark = await this.#remote();
    const infer = (path: string): Promise<PathTable> => spark?.refusePath(path) ?? this.infer(workspace, path);
    const prepared = await prepare(workspace, text, statement, params, infer);
    const runner: Runner = spark ?? (await this.#local());
    if (statement.explain) return explain(runner, prepared).finally(onReady);
    const columns = prepared.query.fields.map(({ name, type }) => ({ name, type: type === 'null' ? 'string' : type }));
    return { ...(await runner.run(prepared, onReady)), columns };
  }

  async close(): Promise<void> {
    if (!this.#facilities) return;
    const { pool, cache, scratch } = this.#facilities;
    const runners = [this.#duckdb, this.#spark].map(async (runner) => (await runner)?.close());
    await Promise.allSettled([pool.close(), cache?.close(), ...runners]);
    removeScratch(scratch);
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

/** The objects are read, since a file's own bytes choose its reader. The query is not run, and nothing is written. */
async function explain(runner: Runner, prepared: Prepared): Promise<Cursor> {
  const writes = prepared.query.fields.length === 0;
  const last = writes
    ? ['procedure', 'The statement writes, so it was not run.']
    : ['sql', await runner.explain(prepared)];
  const columns = [
    { name: 'step', type: 'string' },
    { name: 'detail', type: 'string' },
  ] as const;
  return cursorOf(columns, [...prepared.workspace.notes.map((note) => ['read', note]), last]);
}
