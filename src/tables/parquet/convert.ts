// A file's values, in the type that its column has over all files or by READ's option `types`.
import { castValue } from '../../core/cast.js';
import { decimalText, parseDecimal, stripZeros } from '../../core/decimal.js';
import { quoted } from '../../core/errors.js';
import { isBinary, isNumeric, isTextual, type DataType, type Value } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import { ColumnFault } from './errors.js';
import type { Meaning } from './meaning.js';
import { exactTimestampText, exactTimeText, type OnFractionDropped } from './moments.js';
import { checkDigits, nanosConverter, utf8Text, valueConverter, type Converter } from './values.js';

function plainDigits(value: Value): string {
  const decimal = parseDecimal(String(value));
  return decimal ? decimalText(stripZeros(decimal)) : String(value);
}

function castExactly(value: Exclude<Value, null>, from: DataType, to: DataType): Value {
  if (isTextual(to)) return valueText(value, from);
  const result = castValue(value, from, to);
  const mayRound = isNumeric(from) && isNumeric(to) && !(from === 'float' && to === 'double');
  if (!mayRound || plainDigits(result) === plainDigits(value)) return result;
  const text = valueText(value, from);
  const reason = `is read as ${to}, the type of its other files, which would round ${quoted(text)}.`;
  throw new ColumnFault('invalid_value', `${reason} Give it a type with READ's option types.`, text);
}

/** As a cast writes it, but with all the digits that the file has. */
function momentText(meaning: Meaning): Converter {
  const nanosOf = nanosConverter(meaning);
  if (meaning.type === 'time') return (stored) => exactTimeText(nanosOf(stored));
  return (stored) => valueText(exactTimestampText(nanosOf(stored)), 'timestamp');
}

export function converterTo(type: DataType, meaning: Meaning, onDropped: OnFractionDropped): Converter {
  if (isBinary(meaning.type) && isTextual(type)) return utf8Text;
  if (isTextual(type) && (meaning.type === 'time' || meaning.type === 'timestamp')) return momentText(meaning);
  const ownValue = valueConverter(meaning, onDropped);
  if (meaning.type === 'null') return ownValue;
  const convert: Converter =
    meaning.type === type
      ? ownValue
      : (stored) => castExactly(ownValue(stored) as Exclude<Value, null>, meaning.type, type);
  return type === 'bigdecimal' ? (stored) => checkDigits(convert(stored) as string) : convert;
}
