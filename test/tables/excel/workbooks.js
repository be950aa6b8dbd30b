// Workbooks for the tests: written by the `xlsx` package, or put together part by part.
import { createRequire } from 'node:module';
import { strToU8, zipSync } from 'fflate';

export const XLSX = createRequire(import.meta.url)('xlsx');

/** A number shown in a format. */
export const shown = (v, z) => ({ t: 'n', v, z });

/** A workbook from rows by sheet name. */
export function workbookOf(sheets, { hidden = [], from1904 = false, ...options } = {}) {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  book.Workbook = {
    WBProps: { date1904: from1904 },
    Sheets: book.SheetNames.map((name) => ({ name, Hidden: Number(hidden.includes(name)) })),
  };
  return XLSX.write(book, { type: 'buffer', bookType: 'xlsx', ...options });
}

const relationships = (kind, target) =>
  `<Relationships><Relationship Id="r1" Type="urn:types/${kind}" Target="${target}"/></Relationships>`;

/** An .xlsx file around the XML of some rows. */
export function xlsxAround(rows, parts = {}) {
  const files = {
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': relationships('officeDocument', 'xl/workbook.xml'),
    'xl/workbook.xml': '<workbook xmlns:r="urn:r"><sheets><sheet name="S" r:id="r1"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': relationships('worksheet', '/xl/Worksheets/one.xml'),
    'xl/worksheets/one.xml': `<worksheet xmlns:x="urn:x"><dimension ref="A1"/><sheetData>${rows}</sheetData></worksheet>`,
    ...parts,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))));
}
