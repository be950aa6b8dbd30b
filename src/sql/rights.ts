// The checks of what a caller's data roles allow. The roles themselves are applied in vdb/roles.ts.
import { S3RowsError } from '../core/errors.js';
import type { Schemas } from './schema.js';
import type { Field } from './tree.js';
import { nodesOf, type TreeNode } from './walk.js';

const deniedFields = new WeakMap<Field, string>();

export const denyField = (field: Field, reason: string): void => void deniedFields.set(field, reason);

/** Refuses a bound statement that names a column which the caller may not read. */
export function checkColumnRights(statement: TreeNode): void {
  for (const node of nodesOf(statement)) {
    const reason = node.kind === 'field' ? deniedFields.get(node.field) : undefined;
    if (reason !== undefined) throw new S3RowsError('forbidden', reason);
  }
}

/**
 * Refuses a caller who reaches a store other than through a definition, unless they may call the procedure that does
 * the same: `getFile` for a quoted path, `saveFile` for COPY. The first source is the default.
 */
export function checkStoreRight(schemas: Schemas, procedure: string, source?: string): void {
  const denial = schemas.storeDenial?.(procedure, source);
  if (denial !== undefined) throw new S3RowsError('forbidden', denial);
}
