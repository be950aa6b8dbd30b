// What EXPLAIN says of a path.
import { counted } from '../../core/errors.js';
import type { PathColumn } from './columns.js';
import type { PathTable } from './table.js';

const MOST_NAMED = 30;

function named(columns: readonly PathColumn[]): string {
  const names = columns.slice(0, MOST_NAMED).map(({ name }) => name);
  const rest = columns.length > MOST_NAMED ? ', ...' : '';
  return names.length > 0 ? ` (${names.join(', ')}${rest})` : '';
}

function objectsNote({ listing, skipped: { pruned, spared } }: PathTable): string {
  const parts = [`${listing.lobs.length - pruned - spared} of ${counted(listing.lobs.length, 'object')} read`];
  if (pruned > 0) parts.push(`${pruned} skipped by their partitions`);
  if (spared > 0) parts.push(`${spared} skipped by _key, and looked into only for their types`);
  if (listing.unlisted.length > 0)
    parts.push(`${counted(listing.unlisted.length, 'folder')} skipped before being listed`);
  return parts.join(', ');
}

export function notesOn(table: PathTable, used: ReadonlySet<PathColumn>, rows: number | undefined): string[] {
  const own = table.columns.filter(({ source, hidden }) => source === 'file' && !hidden);
  const read = own.filter((column) => used.has(column));
  const skipped = own.filter((column) => !used.has(column));
  const columns = `${read.length} of ${counted(own.length, 'column')} read${named(read)}, ${skipped.length} skipped${named(skipped)}`;
  const wanted = rows === undefined ? '' : `; ${counted(rows, 'row')} wanted`;
  return [`${table.read.path}: ${objectsNote(table)}; ${columns}${wanted}`];
}
