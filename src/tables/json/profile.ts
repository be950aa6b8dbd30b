import type { Lob } from '../../core/lob.js';
import type { Findings } from '../infer/findings.js';
import type { ReadContext } from '../specs.js';
import { jsonLayout } from './infer/layouts.js';

export async function profileJson(input: Lob, context: ReadContext): Promise<Findings> {
  const layout = await jsonLayout(input, { options: {}, extent: 'all' }, context);
  const columns = layout.spec?.columns.filter(({ hidden }) => !hidden) ?? [];
  return { ...layout, spec: layout.spec && { ...layout.spec, columns } };
}
