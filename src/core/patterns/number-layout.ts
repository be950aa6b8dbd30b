// The grammar of Java's DecimalFormat patterns.
import { S3RowsError, quoted } from '../errors.js';

/** The text around the digits. */
export interface Affixes {
  readonly prefix: string;
  readonly suffix: string;
}

/** What a number pattern says. */
export interface NumberLayout {
  readonly decimalMark: string;
  readonly groupMark: string;
  readonly positive: Affixes;
  readonly negative: Affixes;
  /** The places that the point moves: 2 for a percentage, 3 for per mille. */
  readonly shift: number;
  /** 0 for no grouping. */
  readonly groupSize: number;
  readonly leastWhole: number;
  /** Counts only with an exponent. */
  readonly mostWhole: number;
  readonly leastFraction: number;
  readonly mostFraction: number;
  readonly alwaysPoint: boolean;
  /** 0 for no exponent. */
  readonly exponentDigits: number;
}

type Refuse = (reason: string) => never;

/** Each place of a pattern is a digit of arithmetic for every value. */
const LONGEST_PATTERN = 1000;

const AFFIX = "((?:'[^']*'|[^#0.,;'])*)";
const SUBPATTERN = `${AFFIX}(?:([#0.,]+)(?:E(0*))?${AFFIX})?`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`);
const SYMBOLS: Readonly<Record<string, string>> = { "''": "'", '¤¤': 'USD', '¤': '$' };

const affixText = (affix = ''): string =>
  affix.replace(
    /''|'((?:[^']|'')*)'|¤¤?/g,
    (text, inQuotes?: string) => SYMBOLS[text] ?? inQuotes!.replaceAll("''", "'"),
  );

function shiftOf(affixes: string, refuse: Refuse): number {
  const signs = affixes.replace(/'[^']*'/g, '').match(/[%‰]/g) ?? [];
  if (signs.length > 1) refuse('has more than one percent sign');
  return signs[0] === undefined ? 0 : signs[0] === '%' ? 2 : 3;
}

function digitCounts(
  digits: string,
  refuse: Refuse,
): Pick<NumberLayout, 'groupSize' | 'leastWhole' | 'mostWhole' | 'leastFraction' | 'mostFraction' | 'alwaysPoint'> {
  const [grouped = '', fraction, extra] = digits.split('.');
  if (extra !== undefined) refuse('has two decimal marks');
  if (grouped.endsWith(',') || fraction?.includes(',')) refuse('has a grouping mark that no whole digits follow');
  const whole = grouped.replaceAll(',', '');
  if (whole.includes('0#') || fraction?.includes('#0')) refuse('has a # between the decimal mark and a 0');
  const zeros = (text = ''): number => text.replaceAll('#', '').length;
  // With a point and no 0 at all, Java reads `#.##` as `0.##` and `.##` as `.0#`.
  const implied = fraction !== undefined && !digits.includes('0') && digits !== '.';
  return {
    groupSize: grouped.includes(',') ? grouped.length - grouped.lastIndexOf(',') - 1 : 0,
    leastWhole: implied && whole ? 1 : zeros(whole),
    mostWhole: whole.length,
    leastFraction: implied && !whole ? 1 : zeros(fraction),
    mostFraction: fraction?.length ?? 0,
    alwaysPoint: fraction !== undefined && (!whole || !fraction),
  };
}

/** What Java takes the empty pattern for: grouped, and with every digit. */
const EMPTY_PATTERN = `#,###.${'#'.repeat(340)}`;

export function numberLayout(pattern: string, decimalMark: '.' | ','): NumberLayout {
  const refuse: Refuse = (reason) => {
    throw new S3RowsError('invalid_argument', `The number pattern ${quoted(pattern)} ${reason}.`, { value: pattern });
  };
  if (pattern.length > LONGEST_PATTERN) refuse(`has more than ${LONGEST_PATTERN} characters`);
  const match =
    PATTERN.exec(pattern) ?? refuse('is malformed. Write it as #,##0.00, with any other # 0 . , ; in quotes');
  const [, prefix = '', written = '', exponent, suffix = '', negativePrefix, negativeDigits, , negativeSuffix] = match;
  const digits = decimalMark === '.' ? written : written.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
  if (exponent === '') refuse('needs a 0 after its E');
  const positive = { prefix: affixText(prefix), suffix: affixText(suffix) };
  const negative = { prefix: affixText(negativePrefix), suffix: affixText(negativeSuffix) };
  const differs = negative.prefix !== positive.prefix || negative.suffix !== positive.suffix;
  return {
    decimalMark,
    groupMark: decimalMark === '.' ? ',' : '.',
    positive,
    negative: (negativePrefix || negativeDigits) && differs ? negative : { ...positive, prefix: `-${positive.prefix}` },
    shift: shiftOf(prefix + suffix, refuse),
    exponentDigits: exponent?.length ?? 0,
    ...(pattern === '' ? { ...digitCounts(EMPTY_PATTERN, refuse), leastWhole: 0 } : digitCounts(digits, refuse)),
  };
}
