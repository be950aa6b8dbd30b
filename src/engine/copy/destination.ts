import type { ProcedureContext } from '../../s3/procedure.js';
import type { BucketTarget } from '../../s3/target.js';
import type { StatementContext } from '../context.js';
import type { CopyPlan } from './plan.js';

/** Where a COPY writes, and with whose rights. */
export interface Destination {
  /** It is in the name of each object that the COPY writes to a folder. */
  readonly id: string;
  readonly plan: CopyPlan;
  readonly bucket: BucketTarget;
  readonly store: ProcedureContext;
  readonly context: Pick<StatementContext, 'onProgress' | 'onJournal'>;
}
