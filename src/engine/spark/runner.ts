import { S3RowsError } from '../../core/errors.js';
import type { Batch } from '../../core/types.js';
import { emitQuery } from '../../dialects/query.js';
import { storedType } from '../../sql/bind/nodes.js';
import { plan } from '../plan.js';
import type { Prepared, Rows, Runner } from '../rows.js';
import { parseSparkUrl } from './address.js';
import { SparkClient } from './client.js';
import { refusal } from './errors.js';
import { checkQuery } from './refusals.js';
import { SparkSession } from './session.js';
import { SparkStaging } from './staging.js';
import { SparkStatement } from './statement.js';

/** Whatever went wrong, an object that was replaced meanwhile is the likelier cause. */
async function explained({ objects }: SparkStaging, error: unknown): Promise<never> {
  await objects.confirm().catch((change: unknown) => {
    if (change instanceof S3RowsError && change.code === 'object_changed') throw change;
  });
  throw error;
}

/** The result. Its last batch waits until the objects are known to be unchanged. */
async function* resultOf(staging: SparkStaging, { query }: Prepared): AsyncGenerator<Batch> {
  const { statement, objects, lobs } = staging;
  const types = query.fields.map(storedType);
  let last: Batch | undefined;
  try {
    for await (const batch of statement.batches(() => emitQuery(statement.emission, query, { sorted: true }), types)) {
      query.fields.forEach(({ handle }, index) => {
        if (handle) for (const row of batch) row[index] = lobs[row[index] as number] ?? null;
      });
      if (last) yield last;
      last = batch;
    }
  } catch (error) {
    await explained(staging, error);
  }
  await objects.confirm();
  if (last) yield last;
}

/** Runs queries on a Spark Connect server, each in a session of its own. */
export class SparkRunner implements Runner {
  private constructor(private readonly client: SparkClient) {}

  static async open(url: string): Promise<SparkRunner> {
    return new SparkRunner(await SparkClient.open(parseSparkUrl(url)));
  }

  /** Inference reads every row in this process. */
  refusePath(path: string): never {
    const advice = `Name its columns, as s3rows describe writes them, or use the engine duckdb.`;
    throw refusal(`the quoted path '${path}', which has no column list`, {}, advice);
  }

  async run(prepared: Prepared, onReady: () => void): Promise<Rows> {
    const staging = await this.#stage(prepared);
    const rest = prepared.query.fields.length > 0 ? resultOf(staging, prepared) : undefined;
    const first = await rest?.next();
    onReady();
    return {
      async *batches() {
        if (!rest || first!.done) return;
        yield first!.value;
        yield* rest;
      },
    };
  }

  async explain(prepared: Prepared): Promise<string> {
    const { statement } = await this.#stage(prepared);
    return statement.sql(() => emitQuery(statement.emission, prepared.query, { sorted: true }));
  }

  async close(): Promise<void> {
    this.client.close();
  }

  async #stage({ query, workspace }: Prepared): Promise<SparkStaging> {
    const { context } = workspace;
    checkQuery(query, context.session);
    const session = new SparkSession(this.client, context.signal);
    workspace.defer(() => session.close());
    const staging = new SparkStaging(new SparkStatement(session, workspace));
    await plan(query, staging).catch((error: unknown) => explained(staging, staging.statement.checkFailure(error)));
    return staging;
  }
}
