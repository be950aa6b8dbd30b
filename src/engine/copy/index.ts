// COPY on either engine: what is checked before the query, and what is told after it.
import { cursorOf, type Cursor } from '../../core/cursor.js';
import type { Column } from '../../core/types.js';
import { compareKeys } from '../../s3/key-order.js';
import { locateBucket } from '../../s3/target.js';
import type { Scope } from '../../sql/bind/scope.js';
import { checkStoreRight } from '../../sql/rights.js';
import type { Copy } from '../../sql/syntax.js';
import type { StatementContext } from '../context.js';
import { keysToReplace } from './folder.js';
import { CopyJob } from './job.js';
import { newCopyId } from './names.js';
import { planCopy } from './plan.js';
import { warningsOfCopy } from './warnings.js';

export const COPY_COLUMNS: readonly Column[] = [
  { name: 'name', type: 'string' },
  { name: 'rows', type: 'long' },
  { name: 'size', type: 'long' },
  { name: 'etag', type: 'string' },
];

/** Has an engine write a query of these columns, and gives a row for each object. */
export type CopyRun = (columns: readonly Column[], write: (job: CopyJob) => Promise<void>) => Promise<Cursor>;

/**
 * Checks a COPY's rights, options and folder. It comes before the query lists its own objects, so that OVERWRITE never
 * deletes an object that came too late for a query of the same folder.
 */
export async function beginCopy(statement: Copy, scope: Scope, context: StatementContext): Promise<CopyRun> {
  const store = context.procedureContext(undefined, 'write', 'COPY');
  const plan = planCopy(statement, scope);
  context.noteSecrets(plan.overrides);
  if (plan.isFolder && plan.mode === 'overwrite') checkStoreRight(context.schemas, 'deleteFile');
  const destination = { id: newCopyId(), plan, bucket: await locateBucket(plan.overrides, store), store, context };
  const replaced = await keysToReplace(destination);
  return async (columns, write) => {
    const job = new CopyJob(destination, columns);
    const written = await store.source.finishing(job.commit.run(() => write(job), replaced));
    warningsOfCopy(job, store.limits).forEach(context.warn);
    written.sort((a, b) => compareKeys(a.key, b.key));
    return cursorOf(
      COPY_COLUMNS,
      written.map(({ key, rows, size, etag }) => [key, BigInt(rows), size, etag]),
    );
  };
}
