// Opens a workbook by what it holds, whatever its name says.
import { S3RowsError, type Warning } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import { hasRanges, holding, readRange, readTail } from '../../core/ranges.js';
import {
  binaryFormat,
  decodeText,
  fileName,
  markupFormat,
  notText,
  readText,
  sentence,
  unpack,
  wholeBytes,
} from '../input/index.js';
import { SIGNATURE_BYTES } from '../input/sniff.js';
import type { ReadContext } from '../specs.js';
import { Archive, type Appetite } from './archive.js';
import { eachElement } from './elements.js';
import { openOds } from './ods/open.js';
import { openWithSheetJs, passwordError } from './sheetjs.js';
import type { Workbook } from './workbook.js';
import { mainPart, openXlsx } from './xlsx/open.js';

/** The characters within which an XML spreadsheet names its root. */
const ROOT_LENGTH = 4096;
const MIB = 1024 * 1024;
/** A smaller file comes as quickly as a stream. A larger one is not held, and only the parts that are read are fetched. */
const RANGED_BYTES = MIB / 8;
const HELD_BYTES = { head: 2 * MIB, all: 24 * MIB };
/** The end of an archive, which holds its directory and often its small parts. */
const DIRECTORY_BYTES = MIB / 2;
const ENCRYPTED_PACKAGE = Buffer.from('EncryptedPackage', 'utf16le');
const ENCRYPTION_INFO = Buffer.from('EncryptionInfo', 'utf16le');

export const notWorkbook = (key: string | undefined, what: string, advice: string): S3RowsError =>
  new S3RowsError('wrong_format', sentence(`${fileName(key)} is ${what}, not a workbook. ${advice}`), { key });

async function openArchive(archive: Archive): Promise<Workbook> {
  const { key, context } = archive;
  const main = await mainPart(archive);
  if (main && /^(?:word|ppt|visio)\//i.test(main))
    throw notWorkbook(key, 'a document or a presentation', 'Save its table as a workbook.');
  if (main?.endsWith('.xml')) return openXlsx(archive, main);
  if (archive.has('content.xml')) {
    await eachElement(archive.text('META-INF/manifest.xml'), archive.source, (name) => {
      if (name === 'encryption-data') throw passwordError(key);
    });
    const styles = archive.has('styles.xml') ? archive.text('styles.xml') : undefined;
    return openOds({ content: () => archive.text('content.xml'), styles }, key, context);
  }
  if (archive.has('encrypted-package')) throw passwordError(key);
  // The package unpacks every part whole and checks none, so their sizes and checksums are proved first.
  archive.checkSize('documentBytes');
  for (const part of archive.parts) await wholeBytes(archive.bytes(part), key, context);
  return openWithSheetJs(await wholeBytes(archive.file.stream(context.signal), key, context), key, context);
}

async function openText(file: Lob, context: ReadContext): Promise<Workbook | Lob> {
  const { key } = file.source;
  const warnings: Warning[] = [];
  const text = await readText(
    file,
    { ...context, warn: (warning) => warnings.push(warning) },
    { xmlDeclaration: true },
  );
  if (/^MIME-Version:/i.test(text)) throw notWorkbook(key, 'a web archive (MHTML)', 'Save it as .xlsx.');
  const format = markupFormat(text);
  const hasTable = /^\s*</.test(text) && /<table[\s>]/i.test(text) && /<t[dh][\s>]/i.test(text);
  if (!format && !hasTable) return file;
  for (const warning of warnings) context.warn(warning);
  const start = text.slice(0, ROOT_LENGTH);
  if (/<(?:\w+:)?Workbook[\s>]/.test(start) && start.includes(':office:spreadsheet'))
    return openWithSheetJs(text.trimStart(), key, context);
  if (/<office:document[\s>]/.test(start))
    return openOds({ content: () => decodeText(Lob.of(text, key), context) }, key, context);
  if (hasTable) return (await import('./html.js')).openHtml(text, key);
  if (format === 'html') throw notWorkbook(key, 'an HTML page without a table', 'Check what was stored.');
  throw notWorkbook(key, format!.toUpperCase(), `Read it with ${format!.toUpperCase()}TABLE.`);
}

/** Whether the stored bytes are a workbook's own zip archive, and can be read by ranges. */
async function isPlainArchive(input: Lob, { signal }: ReadContext): Promise<boolean> {
  if (!hasRanges(input) || (input.source.size ?? 0) < RANGED_BYTES) return false;
  const head = await readRange(input, [0, SIGNATURE_BYTES], signal);
  return head.toString('latin1', 0, 2) === 'PK' && binaryFormat(head) === 'workbook';
}

/** The workbook; or, when the file is delimited text, that text. */
export async function openWorkbook(
  input: Lob,
  context: ReadContext,
  appetite: Appetite = 'all',
): Promise<Workbook | Lob> {
  const { key, encoding, size = 0 } = input.source;
  const isRanged = await isPlainArchive(input, context);
  if (isRanged && size > HELD_BYTES[appetite]) {
    const tail = await readTail(input, DIRECTORY_BYTES, context.signal);
    const file = holding(input, { start: size - tail.length, bytes: tail });
    return openArchive(await Archive.open(file, undefined, context, appetite));
  }
  const bytes =
    isRanged && size <= context.limits.documentBytes
      ? await readRange(input, [0, size], context.signal)
      : await wholeBytes(unpack(input, context), key, context);
  const format = binaryFormat(bytes);
  if (!format) return openText(new Lob({ ...Lob.of(bytes, key).source, encoding }), context);
  if (format !== 'workbook' && format !== 'zip') {
    throw new S3RowsError('wrong_format', notText(format, key).message.replace(', not text.', ', not a workbook.'), {
      key,
    });
  }
  if (bytes.toString('latin1', 0, 2) === 'PK')
    return openArchive(await Archive.open(Lob.of(bytes, key), bytes, context, appetite));
  if (bytes.includes(ENCRYPTED_PACKAGE) && bytes.includes(ENCRYPTION_INFO)) throw passwordError(key);
  return openWithSheetJs(bytes, key, context);
}
