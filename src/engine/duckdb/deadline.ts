import { createContext, Script } from 'node:vm';
import { S3RowsError } from '../../core/errors.js';
import type { Session } from '../../functions/definition.js';

/** Nothing can interrupt a user's pattern or query but a timeout, so each stretch of it gets at most this long. */
const STRETCH_SECONDS = 5;

const RUN_WORK = new Script('work()');
let sandbox: { work?: () => void } | undefined;

/** Runs `work` of the function `name`, and ends it when its stretch or the query's time is over. */
export function withDeadline(name: string, { now, limits }: Session, work: () => void): void {
  const left = Date.parse(`${now}Z`) + limits.querySeconds * 1000 - Date.now();
  const timeout = Math.ceil(Math.max(1, Math.min(STRETCH_SECONDS * 1000, left)));
  sandbox ??= createContext({});
  sandbox.work = work;
  try {
    RUN_WORK.runInContext(sandbox, { timeout });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw cause;
    if (left <= timeout) {
      const message = `The query passed the limit querySeconds (${limits.querySeconds}) in ${name}.`;
      throw new S3RowsError('query_timeout', message, { limit: 'querySeconds' }, { cause });
    }
    const message = `${name} took more than ${STRETCH_SECONDS} seconds for a few rows. Simplify its pattern.`;
    throw new S3RowsError('limit_exceeded', message, {}, { cause });
  } finally {
    sandbox.work = undefined;
  }
}
