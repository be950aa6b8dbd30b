/** In UTF-8 a surrogate pair comes after every other character. */
const rankOf = (unit: number): number => (unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit);

/** S3's order of keys, which is that of their bytes in UTF-8. */
export function compareKeys(first: string, second: string): number {
  const length = Math.min(first.length, second.length);
  for (let index = 0; index < length; index++) {
    const difference = rankOf(first.charCodeAt(index)) - rankOf(second.charCodeAt(index));
    if (difference !== 0) return difference;
  }
  return first.length - second.length;
}
