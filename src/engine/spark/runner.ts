import type { Batch } from '../../core/types.js';
import { emitQuery } from '../../dialects/query.js';
import { storedType } from '../../sql/bind/nodes.js';
import type { CopyJob } from '../copy/job.js';
import type { Prover } from '../paths/table.js';
import { planOf } from '../plan.js';
import type { Prepared, Rows, Runner } from '../rows.js';
import type { Workspace } from '../workspace.js';
import { parseSparkUrl } from './address.js';
import { SparkClient } from './client.js';
import { copyRows } from './copy/index.js';
import { proverFor } from './paths/prover.js';
import { checkQuery } from './refusals.js';
import { SparkSession } from './session.js';
import { SparkStaging } from './staging.js';
import { SparkStatement } from './statement.js';

/** The result. Its last batch waits until the objects are known to be unchanged. */
async function* resultOf(staging: SparkStaging, { query }: Prepared): AsyncGenerator<Batch> {
  const { statement, lobs } = staging;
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
    await statement.objects.explain(error);
  }
  await statement.objects.confirm();
  if (last) yield last;
}

/** Runs queries on a Spark Connect server, each in a session of its own. */
export class SparkRunner implements Runner {
  readonly #statements = new WeakMap<Workspace, SparkStatement>();

  private constructor(private readonly client: SparkClient) {}

  static async open(url: string): Promise<SparkRunner> {
    return new SparkRunner(await SparkClient.open(parseSparkUrl(url)));
  }

  /** Proves the types of the statement's paths on the cluster. */
  proverFor(workspace: Workspace): Prover {
    return proverFor(this.#statementOf(workspace));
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

  async copy(prepared: Prepared, job: CopyJob): Promise<void> {
    const staging = await this.#stage(prepared);
    await copyRows(staging.statement, prepared.query, job, () => resultOf(staging, prepared));
  }

  async explain(prepared: Prepared): Promise<string> {
    const { statement } = await this.#stage(prepared);
    return statement.sql(() => emitQuery(statement.emission, prepared.query, { sorted: true }));
  }

  async close(): Promise<void> {
    this.client.close();
  }

  #statementOf(workspace: Workspace): SparkStatement {
    const known = this.#statements.get(workspace);
    if (known) return known;
    const session = new SparkSession(this.client, workspace.context.signal);
    workspace.defer(() => session.close());
    const statement = new SparkStatement(session, workspace);
    this.#statements.set(workspace, statement);
    return statement;
  }

  async #stage({ query, paths, workspace }: Prepared): Promise<SparkStaging> {
    checkQuery(query, workspace.context.session);
    const statement = this.#statementOf(workspace);
    const staging = new SparkStaging(statement, paths);
    try {
      // Nothing is spooled. Spark computes a query anew for each reader, and one with a random value has been refused.
      for (const step of planOf(query)) if (step.kind === 'scan') await staging.stage(step);
    } catch (error) {
      await statement.objects.explain(statement.checkFailure(error));
    }
    return staging;
  }
}
