import type { Caller } from '../../../core/caller.js';
import { S3RowsError } from '../../../core/errors.js';
import { valueOf } from '../../executor.js';
import type { Description, Identity, RowsHead, RowsWanted, RunInput } from '../statement.js';
import type { Inner } from './commands.js';
import { Execution, type Front } from './execution.js';
import { Result } from './result.js';
import type { Settings } from './settings.js';

/** A place in a query, as a place in the command around it. */
function placed(error: S3RowsError, { start }: Inner): S3RowsError {
  const { offset } = error.place;
  if (start === 0 || offset === undefined) return error;
  const place = { ...error.place, offset: Math.max(0, offset + start) };
  return new S3RowsError(error.code, error.message, place, { cause: error });
}

/** Hands one session's queries to the service's executor. */
export class Runner {
  /** What a cancel request would stop. */
  current: Execution | undefined;

  constructor(
    private readonly front: Front,
    private readonly caller: Caller,
    private readonly session: Pick<Identity, 'database' | 'processId'>,
    private readonly settings: Settings,
    private readonly closed: AbortSignal,
  ) {}

  async describe(query: Inner, oids: readonly number[], parameters?: RunInput['parameters']): Promise<Description> {
    const input = { sql: query.sql, oids, parameters, identity: this.#identity() };
    return this.#perform('describe', query, async (execution) => {
      const description = await valueOf(this.front.executor.run('postgresDescribe', input, execution.call));
      execution.end();
      return description;
    });
  }

  async start(
    query: Inner,
    given: RowsWanted & Pick<RunInput, 'parameters'>,
  ): Promise<{ readonly result: Result; readonly head: RowsHead }> {
    const input = { ...given, sql: query.sql, isReadOnly: this.settings.isReadOnly, identity: this.#identity() };
    return this.#perform('query', query, async (execution) => {
      const output = await this.front.executor.run('postgresRun', input, execution.call);
      return { result: new Result(output, execution, this.front.clientIdleSeconds), head: output.value };
    });
  }

  async #perform<Outcome>(
    method: 'query' | 'describe',
    query: Inner,
    work: (execution: Execution) => Promise<Outcome>,
  ): Promise<Outcome> {
    const execution = (this.current = new Execution(this.front, this.caller, method, this.closed));
    const { timeoutMilliseconds } = this.settings;
    const expire = (): void =>
      execution.cancel(
        new S3RowsError('query_timeout', `The query passes statement_timeout (${timeoutMilliseconds} ms).`),
      );
    const timer = timeoutMilliseconds > 0 ? setTimeout(expire, timeoutMilliseconds) : undefined;
    try {
      return await work(execution);
    } catch (error) {
      throw placed(execution.fail(error), query);
    } finally {
      execution.isComputing = false;
      clearTimeout(timer);
    }
  }

  #identity(): Identity {
    return { ...this.session, user: this.caller.name, settings: this.settings.all() };
  }
}
