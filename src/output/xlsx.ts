// A workbook of one sheet, written as its rows arrive. Text is inline, so no cell is ever a formula.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Zip, ZipDeflate } from 'fflate';
import { epochDay, secondOfDay } from '../core/calendar.js';
import type { Cursor } from '../core/cursor.js';
import { sizeOf } from '../core/decimal.js';
import { S3RowsError } from '../core/errors.js';
import { isNumeric, type Batch, type Column, type DataType, type Value } from '../core/types.js';
import { valueText } from '../core/value-text.js';

const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const MOST_CHARACTERS = 32_767;
const MOST_SHEET_BYTES = 2 ** 32 - 2 ** 24;
const MOST_DIGITS = 15;
const MOST_PLACES = 30;

/** Excel counts a 29 February 1900, so its days are true only from here on. */
const FIRST_DATE = '1900-03-01';
const SERIAL_OF_1970 = 25_569;

/** The number format of each style after the first two, which are the plain one and the header's. */
const NUMBER_FORMATS = [
  'yyyy\\-mm\\-dd',
  'hh:mm:ss',
  'yyyy\\-mm\\-dd\\ hh:mm:ss',
  ...Array.from({ length: MOST_PLACES + 1 }, (_, places) => (0).toFixed(places)),
];
const STYLE = { plain: 0, header: 1, date: 2, time: 3, timestamp: 4, noPlaces: 5 } as const;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_PATH = 'worksheets/sheet1.xml';

const override = (path: string, kind: string): string =>
  `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`;

function relationships(targets: Readonly<Record<string, string>>): string {
  const entries = Object.entries(targets).map(
    ([kind, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

const counted = (name: string, items: readonly string[]): string =>
  `<${name} count="${items.length}">${items.join('')}</${name}>`;

function styles(): string {
  const firstId = 164;
  const style = (format: number, font = 0): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" applyNumberFormat="1" applyFont="1"/>`;
  const formats = NUMBER_FORMATS.map((code, index) => `<numFmt numFmtId="${firstId + index}" formatCode="${code}"/>`);
  const fonts = ['', '<b/>'].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`);
  const fills = ['none', 'gray125'].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`);
  const parts = [
    counted('numFmts', formats),
    counted('fonts', fonts),
    counted('fills', fills),
    counted('borders', ['<border/>']),
    counted('cellStyleXfs', [style(0)]),
    counted('cellXfs', [style(0), style(0, 1), ...formats.map((_, index) => style(firstId + index))]),
    counted('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
  ];
  return `<styleSheet ${MAIN}>${parts.join('')}</styleSheet>`;
}

const FIXED_PARTS = {
  '[Content_Types].xml': [
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    override('workbook.xml', 'sheet.main') + override('styles.xml', 'styles') + override(SHEET_PATH, 'worksheet'),
    '</Types>',
  ].join(''),
  '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><sheets><sheet name="Result" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships({ worksheet: SHEET_PATH, styles: 'styles.xml' }),
  'xl/styles.xml': styles(),
};

function tooMuch(subject: string, most: number, units: string, cell?: string): S3RowsError {
  const message = `${subject} has more than the ${most.toLocaleString('en')} ${units} that Excel can hold. Use csv or parquet.`;
  return new S3RowsError('limit_exceeded', message, { cell });
}

const columnLetters = (index: number): string =>
  (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

/** What XML cannot hold is written `_x001F_`, and so is the start of text that already looks like that. */
const ESCAPED = /[&<>\ufffe\uffff]|_(?=x[\da-fA-F]{4})|[^\t\n -\u{10ffff}]/gu;

function textCell(cell: string, text: string, style: number = STYLE.plain): string {
  if (text.length > MOST_CHARACTERS) throw tooMuch(`The text for cell ${cell}`, MOST_CHARACTERS, 'characters', cell);
  const escaped = text.replace(
    ESCAPED,
    (unit) => ENTITIES[unit] ?? `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  return `<c r="${cell}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is></c>`;
}

/** The number and style that stand for a value, or undefined when Excel has none that is the same. */
function numberOf(text: string, type: DataType): [number, number] | undefined {
  if (type === 'time') return [secondOfDay(text) / 86_400, STYLE.time];
  if (type === 'date' || type === 'timestamp') {
    const seconds = type === 'date' ? 0 : secondOfDay(text.slice(11)) + Number(text.slice(19));
    return text < FIRST_DATE ? undefined : [epochDay(text) + SERIAL_OF_1970 + seconds / 86_400, STYLE[type]];
  }
  if (!isNumeric(type) || !Number.isFinite(Number(text))) return undefined;
  if (type === 'float' || type === 'double') return [Number(text), STYLE.plain];
  const digits = text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;
  const { scale } = sizeOf(text);
  return digits > MOST_DIGITS ? undefined : [Number(text), scale > MOST_PLACES ? STYLE.plain : STYLE.noPlaces + scale];
}

function textOf(value: Exclude<Value, null>, type: DataType): string {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  return Array.isArray(value) ? valueText(value, type) : String(value);
}

function valueCell(cell: string, value: Value, type: DataType): string {
  if (value === null) return '';
  if (typeof value === 'boolean') return `<c r="${cell}" t="b"><v>${Number(value)}</v></c>`;
  const text = textOf(value, type);
  const number = numberOf(text, type);
  return number ? `<c r="${cell}" s="${number[1]}"><v>${number[0]}</v></c>` : textCell(cell, text);
}

/** The sheet up to its first row of values. Excel shows #### in a column that is too narrow for its number. */
function sheetStart(columns: readonly Column[], sample: Batch): string {
  const widths = columns.map(({ name, type }, index) => {
    const lengths = sample.slice(0, 200).map((row) => textOf(row[index] ?? '', type).length);
    const width = Math.min(60, Math.max(type === 'timestamp' ? 19 : 12, name.length, ...lengths) + 2);
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const header = columns.map(({ name }, index) => textCell(`${columnLetters(index)}1`, name, STYLE.header));
  return [
    `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">`,
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>',
    widths.length > 0 ? `<cols>${widths.join('')}</cols>` : '',
    `<sheetData><row r="1">${header.join('')}</row>`,
  ].join('');
}

async function* sheetOf(cursor: Cursor): AsyncGenerator<string> {
  const { columns } = cursor;
  if (columns.length > MOST_COLUMNS) throw tooMuch('The result', MOST_COLUMNS, 'columns');
  const letters = columns.map((_, index) => columnLetters(index));
  let line = 0;
  for await (const batch of cursor.batches()) {
    let xml = line === 0 ? sheetStart(columns, batch) : '';
    line ||= 1;
    if (line + batch.length > MOST_ROWS) throw tooMuch('The result, with its header,', MOST_ROWS, 'rows');
    for (const row of batch) {
      xml += `<row r="${++line}">`;
      row.forEach((value, index) => (xml += valueCell(letters[index]! + line, value, columns[index]!.type)));
      xml += '</row>';
      if (xml.length < 1 << 18) continue;
      yield xml;
      xml = '';
    }
    yield xml;
  }
  yield `${line === 0 ? sheetStart(columns, []) : ''}</sheetData></worksheet>`;
}

/** A result as an .xlsx workbook. */
export async function* write(cursor: Cursor): AsyncIterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  const member = (path: string): ZipDeflate => {
    const file = new ZipDeflate(path, { level: 1 });
    zip.add(file);
    return file;
  };

  for (const [path, xml] of Object.entries(FIXED_PARTS)) member(path).push(Buffer.from(DECLARATION + xml), true);
  const sheet = member(`xl/${SHEET_PATH}`);
  for await (const xml of sheetOf(cursor)) {
    sheet.push(Buffer.from(xml));
    if (sheet.size > MOST_SHEET_BYTES) throw tooMuch('The sheet', MOST_SHEET_BYTES, 'bytes');
    yield* ready.splice(0);
    // Compressing is synchronous, and the service has other requests to answer.
    await nextTurn();
  }
  sheet.push(new Uint8Array(), true);
  zip.end();
  yield* ready;
}
