import { throwIfAborted } from '../../../core/errors.js';
import type { CellRow } from '../../cells/index.js';
import { pump } from '../../document/pump.js';
import type { ReadContext } from '../../specs.js';
import type { XmlAttribute } from '../../xml/parser/names.js';
import { eachElement } from '../elements.js';
import type { Workbook } from '../workbook.js';
import { OdsSheetParser, type RepeatedRow } from './sheet.js';
import { OdsStyles, officeAttribute } from './styles.js';

const PIECE_CELLS = 10_000;

async function* repeated(pieces: AsyncIterable<RepeatedRow[]>, { signal }: ReadContext): AsyncGenerator<CellRow[]> {
  for await (const piece of pieces) {
    const rows: CellRow[] = [];
    for (const { line, cells, count } of piece) {
      for (let copy = 0; copy < count; copy++) {
        if (rows.push({ line: line + copy, cells }) * cells.length < PIECE_CELLS) continue;
        throwIfAborted(signal);
        yield rows.splice(0);
      }
    }
    yield rows;
  }
}

/** The XML of a document's parts. A flat file has its styles in its content. */
interface OdsParts {
  content(): AsyncIterable<string>;
  readonly styles?: AsyncIterable<string>;
}

export async function openOds(parts: OdsParts, key: string | undefined, context: ReadContext): Promise<Workbook> {
  const source = { key, limits: context.limits };
  const styles = new OdsStyles();
  const tabs: (readonly XmlAttribute[])[] = [];
  if (parts.styles) await eachElement(parts.styles, source, (...element) => styles.note(...element));
  await eachElement(parts.content(), source, (name, attributes, parent) => {
    styles.note(name, attributes, parent);
    if (name === 'table' && parent === 'spreadsheet') tabs.push(attributes);
  });
  return tabs.map((attributes, index) => ({
    name: officeAttribute(attributes, 'name') ?? '',
    visible: !styles.hides(officeAttribute(attributes, 'style-name')),
    from1904: styles.from1904,
    rows: () => repeated(pump(parts.content(), new OdsSheetParser(index, styles, source)), context),
  }));
}
