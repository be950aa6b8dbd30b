import type { Lob } from '../../core/lob.js';
import type { Pace } from '../kernel/pacer.js';
import type { ReadContext } from '../specs.js';
import { textLayout } from '../text/layouts.js';
import type { Findings } from './findings.js';

/** The columns of a text that is read with no options, and the evidence of all its rows. */
export async function profileText(lob: Lob, context: ReadContext, pace?: Pace): Promise<Findings> {
  const { spec, evidence, rows } = await textLayout(lob, { options: {}, extent: 'all' }, context, pace);
  return { spec, evidence, rows };
}
