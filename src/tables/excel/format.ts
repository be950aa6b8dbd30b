import type { Format, Head } from '../format.js';
import { binaryFormat, markupFormat } from '../input/sniff.js';

const XML_WORKBOOK = /<(?:\w+:)?Workbook\s[^>]*:office:spreadsheet|<office:document\s/;

function isWorkbook({ bytes, text, extension = '' }: Head): boolean {
  const binary = binaryFormat(bytes);
  if (binary) return binary === 'workbook' || binary === 'zip';
  const markup = markupFormat(text);
  // Web applications hand out HTML tables as .xls. Under another name a page is more likely stored by mistake.
  if (markup === 'html') return extension.startsWith('xls');
  return markup === 'xml' && XML_WORKBOOK.test(text);
}

export const EXCEL: Format = {
  name: 'excel',
  recognises: isWorkbook,
  load: async () => (await import('./reader.js')).EXCEL_READER,
};
