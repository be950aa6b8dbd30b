// What people write in and around values: words for null, currency signs, and the spreadsheet's text formula.

const NULL_WORD = /^(?:null|\\N|na|n\/a)$/i;
const ERROR_CELL = /^#(?:N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!)$/;

/** Whether a text is what databases, R or a spreadsheet write where a value is missing. */
export const isNullMarker = (text: string): boolean => NULL_WORD.test(text) || ERROR_CELL.test(text);

/** The text inside `="0012"`, or undefined for any other text. */
export function unwrapped(text: string): string | undefined {
  if (!text.startsWith('="')) return undefined;
  return /^="((?:[^"]|"")*)"$/.exec(text)?.[1]?.replaceAll('""', '"');
}

const SIGN = '[A-Z]{0,2}\\p{Sc}';
const CODE = 'USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|kr\\.?|zł|Kč';
// A code needs its space, or `USD1` would be an amount.
const BEFORE = new RegExp(`^([-+(]? ?)(${SIGN}|(?:${CODE})(?= )) *(.+)$`, 'u');
const AFTER = new RegExp(`^(.*\\d\\)?) *(${SIGN}|円|(?<= )(?:${CODE}))([-)]?)$`, 'u');
const WITH_DECIMAL_POINT = /^(?:(?:US|A|AU|C|CA|NZ|HK|S)?\$|[£¥₹円]|USD|GBP|JPY|CNY|INR|AUD|NZD)$/;

export interface Amount {
  readonly currency: string;
  /** What is left without the currency, which need not be a number. */
  readonly number: string;
}

/** Takes the currency off a text in ASCII form, such as `-$5`, `($5)` or `5 €`. */
export function amountOf(text: string): Amount | undefined {
  const [, sign = '', before, digits] = BEFORE.exec(text) ?? [];
  if (before) return { currency: before, number: sign.trim() + digits };
  const [, start, after, end] = AFTER.exec(text) ?? [];
  return after ? { currency: after, number: `${start}${end}` } : undefined;
}

/** Whether `1,234` of a currency is surely a thousand. Of the euro, either mark may be the decimal one. */
export const hasDecimalPoint = (currency: string): boolean => WITH_DECIMAL_POINT.test(currency);
