import { S3RowsError } from '../core/errors.js';
import type { Session } from '../functions/definition.js';
import { bindStatement, PathNeeded, rootScope } from '../sql/bind/statement.js';
import { parseStatement } from '../sql/parse/query.js';
import type { Schemas } from '../sql/schema.js';
import { SqlText } from '../sql/text.js';
import { scansOf } from '../sql/walk.js';

/** The key or glob of the first object that a statement reads. Replicas send all queries of one object to one of them. */
export function subjectOf(
  sql: string,
  params: readonly unknown[],
  schemas: Schemas,
  session: Session,
): string | undefined {
  let mayWrite = true;
  try {
    const text = new SqlText(sql);
    const statement = parseStatement(text, session.limits);
    mayWrite = statement.query.kind === 'exec';
    const query = bindStatement(rootScope(text, schemas, session), statement, params);
    if (query.fields.length === 0) return undefined;
    const keys = scansOf(query).map((scan) =>
      scan.kind === 'call' && scan.fields[0]?.handle ? scan.args[0] : undefined,
    );
    return keys.flatMap((key) => (key?.kind === 'literal' && typeof key.value === 'string' ? [key.value] : []))[0];
  } catch (error) {
    if (error instanceof PathNeeded) return mayWrite ? undefined : error.path.replace(/^s3a?:\/\/[^/]+\//, '');
    if (error instanceof S3RowsError || error instanceof RangeError) return undefined;
    throw error;
  }
}
