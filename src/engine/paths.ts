// A quoted path: its objects, their format, and the columns that all their rows call for.
import { S3RowsError } from '../core/errors.js';
import { Lob } from '../core/lob.js';
import type { Column } from '../core/types.js';
import type { StagedScan } from '../dialects/dialect.js';
import type { Profile } from '../tables/infer/index.js';
import type { TableSpec } from '../tables/specs.js';
import { inOrder } from './in-order.js';
import { isSmall } from './read/pool.js';
import type { Workspace } from './workspace.js';

/** Small objects are read twice, for their types and for their rows. So many of their bytes are kept in between. */
const KEPT_BYTES = 64 * 1024 * 1024;

/** A small object costs as much to revalidate as to fetch, so those of a larger set than this are not cached. */
const FEW_OBJECTS = 16;
const WORTH_CACHING_BYTES = 256 * 1024;

export const isWorthCaching = ({ source }: Lob, count: number): boolean =>
  !source.confidential &&
  source.origin !== undefined &&
  (count <= FEW_OBJECTS || (source.size ?? Infinity) >= WORTH_CACHING_BYTES);

export interface PathTable {
  readonly columns: readonly Column[];
  readonly lobs: readonly Lob[];
  readonly profiles: readonly Profile[];
  /** For each object; undefined for one with no columns. */
  readonly specs: readonly (TableSpec | undefined)[];
  /** For Parquet, which DuckDB reads itself: a SELECT of `run`, the object's index, and of `v0`, `v1`, ... */
  readonly parquet?: { readonly sql: string; readonly sizes: StagedScan['sizes'] };
}

/** Looks into Parquet objects, which takes the SQL engine. */
export type ParquetReader = (lobs: readonly Lob[]) => Promise<Pick<PathTable, 'columns' | 'parquet'>>;

function remembering(lob: Lob): Lob {
  let bytes: Uint8Array | undefined;
  return new Lob({
    ...lob.source,
    async *open(signal) {
      yield (bytes ??= await lob.bytes(signal));
    },
  });
}

async function profileOf(
  workspace: Workspace,
  lob: Lob,
  count: number,
  sheet: string | number | undefined,
): Promise<Profile> {
  const task = { kind: 'profile', sheet } as const;
  const read = (): Promise<Profile> => workspace.read(lob, task);
  return isWorthCaching(lob, count) ? (await workspace.made(lob, task, read)).meta : read();
}

export async function inferPath(
  workspace: Workspace,
  path: string,
  readParquet: ParquetReader,
  sheet?: string | number,
): Promise<PathTable> {
  const { context } = workspace;
  let room = KEPT_BYTES;
  const lobs = (await context.openPath(path)).map((lob) =>
    isSmall(lob) && (room -= lob.source.size!) >= 0 ? remembering(lob) : lob,
  );
  const profiles: Profile[] = [];
  for await (const profile of inOrder(lobs, (lob) => profileOf(workspace, lob, lobs.length, sheet)))
    profiles.push(profile);
  const parquet = profiles.find(({ format }) => format === 'parquet');
  if (parquet) {
    const other = profiles.find(({ format, spec }) => format !== 'parquet' && spec);
    if (other)
      throw new S3RowsError(
        'wrong_format',
        `${path} matches both Parquet (${parquet.key}) and ${other.format} (${other.key}). Narrow the glob.`,
        { key: other.key },
      );
    const files = lobs.filter((_, index) => profiles[index]!.format === 'parquet');
    return { ...(await readParquet(files)), lobs: files, profiles: [parquet], specs: [] };
  }
  const { columns, specs, warnings } = (await import('../tables/infer/index.js')).mergeProfiles(profiles);
  if (columns.length === 0) {
    throw new S3RowsError('malformed_file', `${path} holds no header and no rows, so it has no columns to select.`, {
      key: lobs[0]!.source.key,
    });
  }
  for (const warning of warnings) context.warn(warning);
  return { columns, lobs, profiles, specs };
}
