import type { CacheListing } from '../../cache/table-store.js';
import { cursorOf } from '../../core/cursor.js';
import type { Column, Value } from '../../core/types.js';
import { print } from '../destination.js';
import type { Flags } from '../flags.js';
import { objectNamed } from '../input.js';
import { showResult, timestampOfIso } from '../results.js';
import { withSession } from '../session.js';

const COLUMNS: readonly Column[] = [
  { name: 'bucket', type: 'string' },
  { name: 'key', type: 'string' },
  { name: 'bytes', type: 'long' },
  { name: 'lastUsed', type: 'timestamp' },
  { name: 'etag', type: 'string' },
  { name: 'endpoint', type: 'string' },
];

function rowOf({ bucket, key, bytes, lastUsed, etag, endpoint }: CacheListing): Value[] {
  return [bucket, key, BigInt(bytes), timestampOfIso(lastUsed), etag, endpoint];
}

export function list(flags: Flags, prefix = ''): Promise<void> {
  const { name, bucket } = objectNamed(prefix);
  return withSession(flags, async (session) => {
    const tables = await session.backend.listCache(name);
    const rows = tables.filter((table) => bucket === undefined || table.bucket === bucket).map(rowOf);
    await showResult(session, flags, () => cursorOf(COLUMNS, rows));
  });
}

/** The prefix is dropped in every bucket, which costs the others only a fresh read. */
export function clear(flags: Flags, prefix = ''): Promise<void> {
  return withSession(flags, async ({ backend }) => {
    const count = await backend.clearCache(objectNamed(prefix).name);
    await print(`Dropped ${count} cached ${count === 1 ? 'table' : 'tables'}.\n`);
  });
}
