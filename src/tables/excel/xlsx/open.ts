import { quoted } from '../../../core/errors.js';
import type { CellRow } from '../../cells/index.js';
import { attributeOf } from '../../xml/nodes.js';
import type { XmlAttribute } from '../../xml/parser/names.js';
import type { Archive } from '../archive.js';
import { eachElement } from '../elements.js';
import { damagedWorkbook, type Sheet, type Workbook } from '../workbook.js';
import { loadKernel } from './kernel.js';
import { readStyles, relationshipsOf, type Relationship } from './parts.js';
import { unescaped } from './rich-text.js';
import { SheetRows, type SharedParts } from './rows.js';
import { SharedStrings } from './shared-strings.js';

/** A workbook with no larger part is read before the kernel would have started. */
const SMALL_PART_BYTES = 48 * 1024;

const partOf = (relationships: Map<string, Relationship>, wanted: string): string | undefined =>
  [...relationships.values()].find(({ kind }) => kind === wanted)?.part;

/** The part that an Office file starts from: `xl/workbook.xml`, `xl/workbook.bin`, `word/document.xml` and so on. */
export async function mainPart(archive: Archive): Promise<string | undefined> {
  return partOf(await relationshipsOf(archive, ''), 'officeDocument');
}

/** Opens an .xlsx or .xlsm file. Only its shared strings and styles are held; sheets stream. */
export async function openXlsx(archive: Archive, main: string): Promise<Workbook> {
  const relationships = await relationshipsOf(archive, main);
  const tabs: (readonly XmlAttribute[])[] = [];
  let from1904 = false;
  await eachElement(archive.text(main), archive.source, (name, attributes, parent) => {
    if (name === 'sheet' && parent === 'sheets') tabs.push(attributes);
    else if (name === 'workbookPr') from1904 ||= /^(?:1|true)$/i.test(attributeOf(attributes, 'date1904') ?? '');
  });
  const strings = partOf(relationships, 'sharedStrings') ?? 'xl/sharedStrings.xml';
  const styles = partOf(relationships, 'styles') ?? 'xl/styles.xml';
  const isSmall = archive.parts.every((part) => archive.sizeOf(part) <= SMALL_PART_BYTES);
  const shared: SharedParts = {
    archive,
    strings: new SharedStrings(archive, strings, isSmall ? undefined : await loadKernel()),
    styles: { displays: archive.has(styles) ? await readStyles(archive, styles) : [], from1904 },
  };
  return tabs.map((attributes): Sheet => {
    const name = unescaped(attributeOf(attributes, 'name') ?? '');
    const target = relationships.get(attributes.find(({ name }) => name.local === 'id')?.value ?? '');
    const scan: Sheet['scan'] = (planOf) => {
      if (!target) throw damagedWorkbook(archive.key, `it lacks the sheet ${quoted(name)}`);
      return new SheetRows(shared, name, target.part).read(planOf);
    };
    return {
      name,
      from1904,
      visible: (attributeOf(attributes, 'state') ?? 'visible') === 'visible' && target?.kind !== 'chartsheet',
      rows: () => scan(() => undefined) as AsyncIterable<readonly CellRow[]>,
      scan,
    };
  });
}
