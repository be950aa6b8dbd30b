// Opens a workbook by what it holds, whatever its name says.
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import {
  binaryFormat,
  fileName,
  markupFormat,
  notText,
  readText,
  sentence,
  unpack,
  wholeBytes,
} from '../input/index.js';
import type { ReadContext } from '../specs.js';
import { Archive } from './archive.js';
import { openWithSheetJs, passwordError } from './sheetjs.js';
import type { Workbook } from './workbook.js';
import { mainPart, openXlsx } from './xlsx/open.js';

const ENCRYPTED_PACKAGE = Buffer.from('EncryptedPackage', 'utf16le');
const ENCRYPTION_INFO = Buffer.from('EncryptionInfo', 'utf16le');

/** Whether the start of a text is that of Excel 2003's XML or of a flat OpenDocument spreadsheet. */
const isXmlSpreadsheet = (start: string): boolean =>
  /urn:schemas-microsoft-com:office:spreadsheet|<office:document[\s>]/.test(start);

export const notWorkbook = (key: string | undefined, what: string, advice: string): S3RowsError =>
  new S3RowsError('wrong_format', sentence(`${fileName(key)} is ${what}, not a workbook. ${advice}`), { key });

async function openArchive(bytes: Buffer, key: string | undefined, context: ReadContext): Promise<Workbook> {
  const archive = await Archive.open(bytes, key, context);
  const main = await mainPart(archive);
  if (main && /^(?:word|ppt|visio)\//i.test(main))
    throw notWorkbook(key, 'a document or a presentation', 'Save its table as a workbook.');
  if (main?.endsWith('.xml')) return openXlsx(archive, main);
  // The package unpacks every part whole and checks none, so their sizes and checksums are proved first.
  archive.checkSize('documentBytes');
  for (const part of archive.parts) {
    const contents = await wholeBytes(archive.bytes(part), key, context);
    if (part === 'meta-inf/manifest.xml' && contents.includes('encryption-data')) throw passwordError(key);
  }
  return openWithSheetJs(bytes, key, context);
}

async function openText(file: Lob, context: ReadContext): Promise<Workbook | Lob> {
  const { key } = file.source;
  const text = await readText(file, { ...context, warn() {} }, { xmlDeclaration: true });
  const format = /^MIME-Version:/i.test(text) ? 'html' : markupFormat(text);
  if (!format) return file;
  const isTable = /<table[\s>]/i.test(text) && /<t[dh][\s>]/i.test(text);
  if (isTable || isXmlSpreadsheet(text.slice(0, 4096))) return openWithSheetJs(text.trimStart(), key, context);
  if (format === 'html') throw notWorkbook(key, 'an HTML page without a table', 'Check what was stored.');
  throw notWorkbook(key, format.toUpperCase(), `Read it with ${format.toUpperCase()}TABLE.`);
}

/** The workbook; or, when the file is delimited text, that text. */
export async function openWorkbook(input: Lob, context: ReadContext): Promise<Workbook | Lob> {
  const { key, encoding } = input.source;
  const bytes = await wholeBytes(unpack(input, context), key, context);
  const format = binaryFormat(bytes);
  if (!format) return openText(new Lob({ ...Lob.of(bytes, key).source, encoding }), context);
  if (format !== 'workbook' && format !== 'zip') {
    throw new S3RowsError('wrong_format', notText(format, key).message.replace(', not text.', ', not a workbook.'), {
      key,
    });
  }
  if (bytes.toString('latin1', 0, 2) === 'PK') return openArchive(bytes, key, context);
  if (bytes.includes(ENCRYPTED_PACKAGE) && bytes.includes(ENCRYPTION_INFO)) throw passwordError(key);
  return openWithSheetJs(bytes, key, context);
}
