// `numeric` in the binary format: four numbers of 16 bits, and then digits in base 10,000.
import { decimalText, powerOfTen } from '../../../core/decimal.js';

const HEAD_LENGTH = 8;
const NEGATIVE = 0x4000;

/** Far more than a decimal of ours holds, and few enough to cost nothing. */
const MOST_GROUPS = 256;

export function numericBytes(text: string): Buffer {
  const [whole = '', fraction = ''] = text.replace('-', '').split('.');
  const wholeGroups = Math.ceil(whole.length / 4);
  const padded = whole.padStart(wholeGroups * 4, '0') + fraction.padEnd(Math.ceil(fraction.length / 4) * 4, '0');
  const all = (padded.match(/.{4}/g) ?? []).map(Number);
  const first = all.findIndex(Boolean);
  const groups = first < 0 ? [] : all.slice(first, all.findLastIndex(Boolean) + 1);
  const weight = first < 0 ? 0 : wholeGroups - 1 - first;
  const sign = text.startsWith('-') ? NEGATIVE : 0;
  const numbers = [groups.length, weight, sign, fraction.length, ...groups];
  const bytes = Buffer.allocUnsafe(numbers.length * 2);
  numbers.forEach((number, index) => bytes.writeInt16BE(number, index * 2));
  return bytes;
}

/** Undefined for NaN and the infinities too, which no decimal of ours can be. */
export function parseNumeric(bytes: Buffer): string | undefined {
  if (bytes.length < HEAD_LENGTH) return undefined;
  const count = bytes.readUInt16BE(0);
  const weight = bytes.readInt16BE(2);
  const sign = bytes.readUInt16BE(4);
  const scale = bytes.readUInt16BE(6);
  if (bytes.length !== HEAD_LENGTH + count * 2 || (sign !== 0 && sign !== NEGATIVE)) return undefined;
  if (Math.max(count, Math.abs(weight), scale / 4) > MOST_GROUPS) return undefined;
  let digits = 0n;
  for (let at = HEAD_LENGTH; at < bytes.length; at += 2) digits = digits * 10_000n + BigInt(bytes.readUInt16BE(at));
  const shift = (weight + 1 - count) * 4 + scale;
  const size = shift >= 0 ? digits * powerOfTen(shift) : digits / powerOfTen(-shift);
  return decimalText({ unscaled: sign === NEGATIVE ? -size : size, scale });
}
