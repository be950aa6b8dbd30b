// XML for READ. Which elements are the rows may show only at the end, so the layout comes from all of them.
import type { Lob } from '../../core/lob.js';
import type { FormatReader } from '../format.js';
import type { ReadContext, XmlColumn, XmlSpec } from '../specs.js';
import { profileXml, type XmlLayout } from './profile.js';
import { readXmlTable } from './read.js';

/** The columns that only the rows after a sample have. */
async function lateColumns(input: Lob, { spec, rowPath }: XmlLayout, context: ReadContext): Promise<XmlColumn[]> {
  const known = new Set(spec?.columns.map(({ name }) => name));
  const all = await profileXml(input, { ...context, warn() {} }, { options: { rows: rowPath?.path }, extent: 'all' });
  return all.spec?.columns.filter(({ name }) => !known.has(name)) ?? [];
}

export const XML_READER: FormatReader<XmlSpec> = {
  layouts: async (input, { options, extent }, context) => [await profileXml(input, context, { options, extent })],
  async *scan(input, request, context) {
    const layout: XmlLayout = request.layout;
    context.explain('xml reader', 'the one reader of this format');
    yield* readXmlTable(input, request.spec, context);
    return layout.isSampled ? { added: await lateColumns(input, layout, context) } : {};
  },
};
