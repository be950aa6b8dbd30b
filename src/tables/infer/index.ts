// Columns and types for a query that declares none.
import type { Warning } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import { ByteStream } from '../input/byte-stream.js';
import { SIGNATURE_BYTES, binaryFormat, markupFormat } from '../input/sniff.js';
import { unpack } from '../input/unpack.js';
import type { ReadContext } from '../specs.js';
import type { FileFormat, Findings, Profile } from './findings.js';

export type { FileFormat, Profile } from './findings.js';
export { mergeProfiles, type MergedProfiles } from './merge.js';

export interface ProfileOptions {
  /** A workbook's sheet, by name or by number from 1; the first visible one when left out. */
  readonly sheet?: string | number;
}

const XML_WORKBOOK = /<(?:\w+:)?Workbook\s[^>]*:office:spreadsheet|<office:document\s/;

function formatOf(head: Buffer, key = ''): FileFormat {
  const binary = binaryFormat(head);
  if (binary) return binary === 'parquet' ? 'parquet' : binary === 'workbook' || binary === 'zip' ? 'excel' : 'text';
  // Without its byte-order mark and its zero bytes, the ASCII of any Unicode encoding can be read as it is.
  const text = head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
  const markup = markupFormat(text);
  const extension = /\.(\w+)(?:\.gz|\.zip)?$/i.exec(key)?.[1]!.toLowerCase();
  // Web applications hand out HTML tables as .xls. Under another name a page is more likely stored by mistake.
  if (markup === 'html' ? extension?.startsWith('xls') : markup === 'xml' && XML_WORKBOOK.test(text)) return 'excel';
  if (markup === 'xml' || markup === 'json') return markup;
  if (extension === 'xml' && /^\s*</.test(text)) return 'xml';
  return /^(?:json|jsonl|ndjson)$/.test(extension ?? '') ? 'json' : 'text';
}

async function find(format: FileFormat, lob: Lob, context: ReadContext, options: ProfileOptions): Promise<Findings> {
  switch (format) {
    case 'text':
      return (await import('./text-profile.js')).profileText(lob, context);
    case 'xml':
      return (await import('../xml/profile.js')).profileXml(lob, context);
    case 'json':
      return (await import('../json/profile.js')).profileJson(lob, context);
    case 'excel':
      return (await import('../excel/profile.js')).profileExcel(lob, context, options);
    case 'parquet':
      return { evidence: [], rows: 0 };
  }
}

/** Tells a file's format, by its contents first and then by its name, and reads all its rows for their columns. */
export async function profile(lob: Lob, context: ReadContext, options: ProfileOptions = {}): Promise<Profile> {
  const { key } = lob.source;
  const bytes = new ByteStream(unpack(lob, context));
  try {
    const format = formatOf(await bytes.peek(SIGNATURE_BYTES), key);
    // The profiler's first read goes on with the one that told the format, which saves a request.
    const reads: AsyncIterable<Uint8Array>[] = [bytes];
    const resumed = new Lob({ ...lob.source, open: (signal) => reads.pop() ?? lob.stream(signal) });
    const warnings: Warning[] = [];
    const findings = await find(format, resumed, { ...context, warn: (warning) => warnings.push(warning) }, options);
    return { format, key, ...findings, warnings };
  } finally {
    await bytes.close();
  }
}
