import { pump } from '../../document/pump.js';
import { attributeOf } from '../../xml/nodes.js';
import type { XmlAttribute } from '../../xml/parser/names.js';
import type { Archive } from '../archive.js';
import { eachElement } from '../elements.js';
import { damagedWorkbook, type Sheet, type Workbook } from '../workbook.js';
import { readSharedStrings, readStyles, relationshipsOf, unescaped, type Relationship } from './parts.js';
import { SheetParser, type SharedParts } from './sheet.js';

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
  const [strings, styles] = ['sharedStrings', 'styles'].map((kind) => partOf(relationships, kind) ?? `xl/${kind}.xml`);
  const shared: SharedParts = {
    strings: archive.has(strings!) ? await readSharedStrings(archive, strings!) : [],
    styles: archive.has(styles!) ? await readStyles(archive, styles!) : [],
    from1904,
  };
  return tabs.map((attributes): Sheet => {
    const name = unescaped(attributeOf(attributes, 'name') ?? '');
    const target = relationships.get(attributes.find(({ name }) => name.local === 'id')?.value ?? '');
    return {
      name,
      from1904,
      visible: (attributeOf(attributes, 'state') ?? 'visible') === 'visible' && target?.kind !== 'chartsheet',
      rows() {
        if (!target) throw damagedWorkbook(archive.key, `it lacks the sheet ${name}`);
        return pump(archive.text(target.part), new SheetParser(shared, archive.source));
      },
    };
  });
}
