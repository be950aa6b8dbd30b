import { DAY_NAMES, MONTH_NAMES, fieldNumber, isNumberField, splitDatePattern, type DateField } from './date-fields.js';
import { dateParser } from './date-parser.js';
import { remembered } from '../remembered.js';

/** A pattern of Java's SimpleDateFormat, in the US locale and UTC. */
export interface DatePattern {
  /** Writes a `timestamp` value. */
  format(timestamp: string): string;
  /** The `timestamp` value that the whole text spells, or undefined. February 31 is not rolled into March. */
  parse(text: string): string | undefined;
}

function nameOf({ letter, count }: DateField, timestamp: string): string {
  switch (letter) {
    case 'G':
      return 'AD';
    case 'a':
      return fieldNumber(letter, timestamp) === 1 ? 'AM' : 'PM';
    case 'z':
      return count < 4 ? 'UTC' : 'Coordinated Universal Time';
    case 'Z':
      return '+0000';
    case 'X':
      return 'Z';
    default: {
      const name = (letter === 'E' ? DAY_NAMES : MONTH_NAMES)[fieldNumber(letter, timestamp) - 1]!;
      return count < 4 ? name.slice(0, 3) : name;
    }
  }
}

export function fieldText(field: DateField, timestamp: string): string {
  const { letter, count } = field;
  if (!isNumberField(field)) return nameOf(field, timestamp);
  // Java pads the milliseconds on the left, which no reader of `ss.SSSSSS` expects.
  if (letter === 'S' && count > 3) return timestamp.slice(20, 20 + count).padEnd(count, '0');
  const value = fieldNumber(letter, timestamp);
  return String(count === 2 && (letter === 'y' || letter === 'Y') ? value % 100 : value).padStart(count, '0');
}

/** Compiles a pattern such as `dd/MM/yyyy`, or throws `invalid_argument`. */
export const compileDatePattern: (pattern: string) => DatePattern = remembered((pattern) => {
  const parts = splitDatePattern(pattern);
  return {
    format: (timestamp) => parts.map((part) => (typeof part === 'string' ? part : fieldText(part, timestamp))).join(''),
    parse: dateParser(parts),
  };
});
