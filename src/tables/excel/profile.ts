import { Lob } from '../../core/lob.js';
import type { Findings } from '../infer/findings.js';
import { profileText } from '../infer/text-profile.js';
import type { ExcelSpec, ReadContext } from '../specs.js';
import { sheetLayouts } from './layouts.js';
import { openWorkbook } from './open.js';

/** The columns of one sheet, from all its rows. */
export async function profileExcel(
  input: Lob,
  context: ReadContext,
  options: Pick<ExcelSpec, 'sheet'>,
): Promise<Findings> {
  const workbook = await openWorkbook(input, context);
  if (workbook instanceof Lob) return profileText(workbook, context);
  const [layout] = await sheetLayouts(workbook, input.source.key, { options, extent: 'all' }, context);
  return layout ?? { evidence: [], rows: 0 };
}
