import { S3RowsError } from '../core/errors.js';
import { readAt } from '../engine/paths/index.js';
import { bucketAndKey } from '../engine/paths/listing.js';
import { parse, writes } from '../engine/prepare.js';
import type { Session } from '../functions/definition.js';
import { bindAction } from '../sql/bind/statement.js';
import { pathsOf } from '../sql/paths/index.js';
import type { Schemas } from '../sql/schema.js';
import type { Query } from '../sql/tree.js';
import { scansOf } from '../sql/walk.js';

/** What can be told of a statement with no request to a store. */
export interface Outlook {
  /** It writes, or might. */
  readonly writes: boolean;
  /** The key or glob of the first object that it reads. Replicas send all queries of one object to one of them. */
  readonly subject?: string;
}

function firstKeyOf(query: Query): string | undefined {
  const keys = scansOf(query).map((scan) =>
    scan.kind === 'call' && scan.fields[0]?.handle ? scan.args[0] : undefined,
  );
  return keys.flatMap((key) => (key?.kind === 'literal' && typeof key.value === 'string' ? [key.value] : []))[0];
}

/** A statement that writes or is faulty has no subject. A call that reads a path cannot be bound yet, and might write. */
export function outlookOf(sql: string, params: readonly unknown[], schemas: Schemas, session: Session): Outlook {
  let mayWrite = false;
  try {
    const { statement, action, scope } = parse({ schemas, session }, sql, params);
    mayWrite = statement.kind === 'copy' || statement.kind === 'call';
    const [path] = pathsOf(scope, action.query);
    if (path)
      return mayWrite ? { writes: true } : { writes: false, subject: bucketAndKey(readAt(path).paths[0] ?? '').key };
    const query = bindAction(scope, action);
    return writes(action, query) ? { writes: mayWrite } : { writes: false, subject: firstKeyOf(query) };
  } catch (error) {
    if (error instanceof S3RowsError || error instanceof RangeError) return { writes: mayWrite };
    throw error;
  }
}
