// A column's FORMAT.
import { decimalText } from '../../core/decimal.js';
import { S3RowsError } from '../../core/errors.js';
import { compileDatePattern } from '../../core/patterns/date-pattern.js';
import { compileNumberPattern } from '../../core/patterns/number-pattern.js';
import { isNumeric, isTemporal, leafType, type Value } from '../../core/types.js';
import type { ColumnSpec } from '../specs.js';
import { numberValue } from './numbers.js';

/** The later of the two marks; or a lone comma that does not stand before a group of three, as in `0,00`. */
export function decimalMarkOf(pattern: string): '.' | ',' {
  const digits = /[#0,.]*[#0]/.exec(pattern.replace(/'[^']*'/g, ''))?.[0] ?? '';
  if (digits.includes('.')) return digits.lastIndexOf(',') > digits.lastIndexOf('.') ? ',' : '.';
  return /^[#0]*,(?:[#0]{1,2}|[#0]{4,})$/.test(digits) ? ',' : '.';
}

/** What reads a column's text by its FORMAT. Throws when the pattern is malformed or the type takes none. */
export function compileFormat({
  name,
  type,
  format,
}: ColumnSpec & { format: string }): (text: string) => Value | undefined {
  const leaf = leafType(type);
  if (isTemporal(leaf)) {
    const pattern = compileDatePattern(format);
    const [start, end] = leaf === 'date' ? [0, 10] : leaf === 'time' ? [11, 19] : [];
    return (text) => pattern.parse(text)?.slice(start, end);
  }
  if (!isNumeric(leaf)) {
    const message = `Column ${name} is ${type}, and FORMAT is for numbers, dates and times. Leave it out.`;
    throw new S3RowsError('invalid_query', message, { column: name });
  }
  const pattern = compileNumberPattern(format, decimalMarkOf(format));
  return (text) => {
    const decimal = pattern.parse(text);
    return decimal && numberValue(decimalText(decimal), leaf);
  };
}
