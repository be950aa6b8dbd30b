import type { Cursor } from '../core/cursor.js';
import type { Query } from '../sql/tree.js';
import type { CopyJob } from './copy/job.js';
import type { PathTables } from './paths/index.js';
import type { Workspace } from './workspace.js';

/** The part of a cursor that an engine gives. */
export type Rows = Pick<Cursor, 'batches' | 'bulk' | 'decimalSizes'>;

/** A query that is ready for an engine. */
export interface Prepared {
  readonly query: Query;
  readonly paths: PathTables;
  readonly workspace: Workspace;
}

/** Runs bound queries: DuckDB in this process, or Spark. */
export interface Runner {
  /** `onReady` is called once the work is done and only handing over the rows remains. */
  run(prepared: Prepared, onReady: () => void): Promise<Rows>;
  /** Writes the query's rows as the job's files. */
  copy(prepared: Prepared, job: CopyJob): Promise<void>;
  /** The SQL that would be run. The objects that it reads are noted in the workspace. */
  explain(prepared: Prepared): Promise<string>;
  close(): Promise<void>;
}
