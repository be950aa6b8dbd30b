import type { Limits } from '../../core/limits.js';
import { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import { emitQuery } from '../../dialects/query.js';
import type { Expression, Field, Scan } from '../../sql/tree.js';
import { nodesOf, scansOf } from '../../sql/walk.js';
import type { CopyJob } from '../copy/job.js';
import { planOf } from '../plan.js';
import type { Prepared, Rows, Runner } from '../rows.js';
import type { Workspace } from '../workspace.js';
import { Connection } from './connection.js';
import { copyRows } from './copy.js';
import { Database } from './database.js';
import { matchingRows } from './matching.js';
import { resultOf } from './result.js';
import { Staging } from './staging.js';

/** Whether a scan may meet SSE-C or `stream=>true` data. It has to be known before anything is read. */
function mayBeConfidential(scan: Scan, { paths, workspace }: Prepared): boolean {
  if (scan.kind === 'objects') return paths.get(scan.node)!.listing.lobs.some(({ source }) => source.confidential);
  if (scan.args.some((arg) => arg.kind === 'literal' && arg.value instanceof Lob && arg.value.source.confidential))
    return true;
  if (scan.kind !== 'call') return false;
  const given = (name: string): boolean => {
    const arg = scan.args[scan.names.indexOf(name)];
    return arg !== undefined && (arg.kind !== 'literal' || Boolean(arg.value));
  };
  const { encryption = '', encryptionkey } = workspace.context.optionsOf(scan.source);
  return (
    given('stream') ||
    given('encryptionkey') ||
    (encryptionkey !== undefined && (given('encryption') || !/kms|none/i.test(encryption)))
  );
}

/** Runs queries on DuckDB, in one instance that may spill to disk and one that may not. */
export class DuckDBRunner implements Runner {
  readonly #databases = new Map<boolean, Promise<Database>>();

  constructor(
    private readonly scratch: string,
    private readonly limits: Limits,
  ) {}

  async warmUp(): Promise<void> {
    await this.#database(false);
  }

  /** The indexes of the rows that meet a condition on these fields. */
  async match(workspace: Workspace, fields: readonly Field[], rows: Batch, condition: Expression): Promise<number[]> {
    return matchingRows(new Connection(await this.#database(false), workspace), fields, rows, condition);
  }

  async run(prepared: Prepared, onReady: () => void): Promise<Rows> {
    const { query } = prepared;
    const staging = await this.#stage(prepared);
    const rows = query.fields.length > 0 ? await resultOf(staging, query, onReady) : { count: 0, async *batches() {} };
    if (rows.count !== undefined) onReady();
    return rows;
  }

  async copy(prepared: Prepared, job: CopyJob): Promise<void> {
    const staging = await this.#stage(prepared, job.bucket.encryption.kind === 'customer');
    await copyRows(staging, prepared.query, job);
  }

  async explain(prepared: Prepared): Promise<string> {
    const { connection } = await this.#stage(prepared);
    const sql = emitQuery(connection.emission, prepared.query, { sorted: true });
    return prepared.workspace.context.hide(sql.replaceAll(this.scratch, '<scratch>'));
  }

  async close(): Promise<void> {
    for (const opened of await Promise.allSettled(this.#databases.values()))
      if (opened.status === 'fulfilled') opened.value.close();
  }

  #database(confidential: boolean): Promise<Database> {
    if (!this.#databases.has(confidential))
      this.#databases.set(confidential, Database.open(this.scratch, this.limits, confidential));
    return this.#databases.get(confidential)!;
  }

  async #stage(prepared: Prepared, isSecret = false): Promise<Staging> {
    const { query, paths, workspace } = prepared;
    const confidential = isSecret || scansOf(query).some((scan) => mayBeConfidential(scan, prepared));
    const database = await this.#database(confidential);
    const used = new Set([...nodesOf(query)].flatMap((node) => (node.kind === 'field' ? [node.field] : [])));
    const staging = new Staging(new Connection(database, workspace, used), paths);
    for (const step of planOf(query)) await staging.take(step);
    return staging;
  }
}
