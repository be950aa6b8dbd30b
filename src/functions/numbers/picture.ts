// PostgreSQL's pictures of numbers, such as `FM999,990.00`.
import { decimalText, parseDecimal, rescale } from '../../core/decimal.js';
import { quoted, S3RowsError } from '../../core/errors.js';

const PICTURE = /^(FM)?(\$?)([90,G]*)(?:[.D]([90]*))?(%?)$/i;

/** The digits laid into the places of a picture, from the right. Unused places are blank up to the first `0`. */
function wholePart(digits: string, places: string): string {
  const count = places.replace(/\D/g, '').length;
  const firstZero = places.replace(/\D/g, '').indexOf('0');
  const filled = digits.padStart(firstZero < 0 ? 0 : count - firstZero, '0').padStart(count);
  let taken = 0;
  return places.replace(/./g, (place) => {
    if (/\d/.test(place)) return filled.charAt(taken++);
    return /\d/.test(filled.charAt(taken - 1)) ? ',' : ' ';
  });
}

export function formatPicture(value: string, picture: string): string {
  const [, bare, currency, places, fractionPlaces, percent] = PICTURE.exec(picture) ?? [];
  const decimal = parseDecimal(value);
  if (places === undefined || !decimal) {
    const message = `TO_CHAR takes a picture of FM, $, 9, 0, commas and a point, not ${quoted(picture)}. FORMATBIGDECIMAL takes Java's patterns.`;
    throw new S3RowsError('invalid_argument', message, { value: picture });
  }
  const rounded = decimalText(rescale(decimal, fractionPlaces?.length ?? 0, 'half-up'));
  const [whole = '', fraction = ''] = rounded.replace('-', '').split('.');
  const digits = whole === '0' && fractionPlaces ? '' : whole;
  const sign = rounded.startsWith('-') ? '-' : ' ';
  const overflows = digits.length > places.replace(/\D/g, '').length;
  const left = overflows ? places.replace(/\d/g, '#').replace(/G/gi, ',') : wholePart(digits, places);
  const kept = (fractionPlaces ?? '').lastIndexOf('0') + 1;
  const shown = bare ? fraction.replace(/0+$/, '').padEnd(kept, '0') : fraction;
  const right = fractionPlaces === undefined ? '' : `.${overflows ? '#'.repeat(fraction.length) : shown}`;
  const number = left.replace(/^ */, (blanks) => blanks + sign) + right;
  // With FM, a zero keeps a digit before its point.
  return currency + (bare ? number.replaceAll(' ', '').replace(/^\.$/, '0.') : number) + percent;
}
