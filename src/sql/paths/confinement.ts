import type { Scope } from '../bind/scope.js';
import type { Query } from '../syntax.js';
import { referencesOf } from './references.js';

/** Whether a statement reads a view of which data roles hide a part, for a caller who cannot read round the view. */
export function isConfined(root: Scope, query: Query): boolean {
  const { schemas } = root.binding;
  if (schemas.storeDenial?.('getFile', undefined) === undefined) return false;
  return referencesOf(root, query).restricted.size > 0;
}
