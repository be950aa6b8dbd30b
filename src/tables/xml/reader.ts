// XML for READ. A large document's rows and columns are found in its head, and proved as the rest goes by.
import type { Lob } from '../../core/lob.js';
import type { CellRow } from '../cells/index.js';
import type { FormatReader, Part, Proof, ScanContext, ScanRequest } from '../format.js';
import type { ReadContext, XmlSpec } from '../specs.js';
import { profileXml, type XmlLayout } from './profile.js';
import { Prover } from './prover.js';
import { convertXmlRows, readXmlTable, xmlRows, xmlText } from './read.js';

async function* scanRest(input: Lob, request: ScanRequest<XmlSpec>, context: ScanContext): AsyncGenerator<Part, Proof> {
  // A second root may still come.
  const spec = { ...request.spec, fragment: true };
  let first: Prover | undefined;
  async function* open(reading: ReadContext): AsyncGenerator<CellRow[]> {
    const prover = new Prover(request, input.source.key, reading);
    first ??= prover;
    for await (const rows of xmlRows(input, spec, reading, prover.watch(xmlText(input, reading)))) {
      const inspected = rows.map((row) => prover.inspect(row));
      if (prover.isOutgrown) return;
      yield inspected;
    }
  }
  yield* convertXmlRows(input, spec, context, open);
  return first?.proof() ?? {};
}

export const XML_READER: FormatReader<XmlSpec> = {
  layouts: async (input, request, context) => [await profileXml(input, request, context)],
  async *scan(input, request, context) {
    const { cut }: XmlLayout = request.layout;
    context.explain('xml reader', 'the one reader of this format');
    if (cut) return yield* scanRest(input, request, context);
    yield* readXmlTable(input, request.spec, context);
    return {};
  },
};
