import { quoted } from '../../core/errors.js';
import { isIntegral, isNumeric, isTemporal, leafType } from '../../core/types.js';
import type { ColumnSpec } from '../specs.js';
import { asciiForm } from './meaning.js';
import { momentMeanings } from './moments.js';
import { isNullMarker } from './notation.js';
import { numberMeanings } from './numbers.js';

const PATTERNS = { date: 'dd/MM/yy', time: 'HH.mm', timestamp: 'dd/MM/yy HH:mm' } as const;

export const ROUNDED_OFF =
  'has lost its last digits, most likely in a spreadsheet. Export it again as text, or declare the column as double.';

/** Why a text is not a value of its column, and what to do: the end of "'abc' in column a ...". */
export function misfit(text: string, { type: declared, format }: ColumnSpec): string {
  const type = leafType(declared);
  const not = `is not ${type === 'integer' ? 'an' : 'a'} ${type}`;
  const orString = 'or declare the column as string.';
  if (isNullMarker(text.trim()))
    return `${not}. If it means null, read the file with READ and list it in the option nulls, ${orString}`;
  if (format !== undefined) return `${not} in the FORMAT ${quoted(format)}. Correct the FORMAT, ${orString}`;
  if (isNumeric(type)) {
    const [number] = numberMeanings(asciiForm(text));
    if (!number) return `${not}. Correct the file, give a FORMAT for a unit or a currency sign, ${orString}`;
    if (!isIntegral(type) || Number.isInteger(Number(number.value)))
      return `is out of range for ${type}. Declare a wider type.`;
    return `${not}: it has a fraction. Declare the column as bigdecimal, or give a FORMAT if the mark groups thousands.`;
  }
  if (isTemporal(type)) {
    const moment = momentMeanings(asciiForm(text))[0]?.value;
    if (moment?.date && moment.time && type !== 'timestamp')
      return `${not}: it has a day and a time. Declare the column as timestamp.`;
    const pattern = PATTERNS[type as keyof typeof PATTERNS];
    return `${not}. Correct the file, give a FORMAT such as '${pattern}', ${orString}`;
  }
  return `${not}. Correct the file, ${orString}`;
}
