import { countsMonths, MICROS } from '../../functions/dates/intervals.js';
import { UNIT_NAMES, unitNamed, type NamedUnit } from '../../functions/dates/units.js';
import type { Call, Expression } from '../syntax.js';
import { parseExpression } from './expression.js';
import type { Token } from './lexer.js';
import { parseLiteral, textLiteral } from './literal.js';
import type { Tokens } from './tokens.js';

/** The call that an interval is parsed into. Its arguments are unit, count, unit, count, ... */
export const INTERVAL = 'SYS.INTERVAL';

type Term = readonly [unit: NamedUnit, count: number];

const NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)`;
const TERM = new RegExp(
  String.raw`\s*(?:([+-]?)(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?|(${NUMBER})\s*([a-z]+),?)\s*`,
  'giy',
);

/** A fraction of a fixed unit is so many microseconds. A month has no fixed length to take one of. */
function wholeTerm(unit: NamedUnit | undefined, count: number): Term | undefined {
  if (!unit) return undefined;
  if (Number.isInteger(count)) return [unit, count];
  return countsMonths(unit) ? undefined : ['MICROSECOND', Math.round(count * MICROS[unit])];
}

/** The terms of text such as `1 day 02:30:00`. */
function termsOf(text: string): Term[] | undefined {
  const matches = [...text.matchAll(TERM)];
  if (matches.length === 0 || matches.map(([whole]) => whole).join('') !== text) return undefined;
  const terms = matches.map(([, sign, hours, minutes, seconds = 0, count, word]) => {
    if (word !== undefined) return wholeTerm(unitNamed(word), Number(count));
    const length = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    return wholeTerm('SECOND', sign === '-' ? -length : length);
  });
  return terms.every((term) => term && Number.isSafeInteger(term[1])) ? (terms as Term[]) : undefined;
}

/** The standard's `'1-6' YEAR TO MONTH` and `'2 10:30' DAY TO MINUTE`, in words. */
function spanText(text: string, first: NamedUnit, last: NamedUnit | undefined): string {
  const units = first === 'YEAR' ? ['YEAR', 'MONTH'] : ['DAY', 'HOUR', 'MINUTE', 'SECOND'];
  const span = units.slice(units.indexOf(first), units.indexOf(last ?? '') + 1);
  const [, sign, digits = ''] = /^\s*([+-]?)(.*?)\s*$/.exec(text) ?? [];
  const counts = digits.split(/[- :]/);
  return counts.length === span.length ? counts.map((count, index) => `${sign}${count} ${span[index]}`).join(' ') : '';
}

/** A short word after an interval is its alias. */
const unitOf = ({ kind, text }: Token): NamedUnit | undefined =>
  kind === 'word' && text.length > 2 ? unitNamed(text) : undefined;

function takeUnit(tokens: Tokens): NamedUnit | undefined {
  const unit = unitOf(tokens.peek());
  if (unit) tokens.next();
  return unit;
}

/** The interval that text such as `7 days` spells. */
export function intervalOfText(tokens: Tokens, text: string, at: number): Call {
  const terms = termsOf(text);
  if (!terms) {
    const message = `This is not a valid interval. Write it as '1 day 2 hours', with whole months and the units ${UNIT_NAMES}.`;
    throw tokens.text.error('invalid_value', message, at);
  }
  const count = (value: number): Expression => ({ kind: 'literal', type: 'long', value: BigInt(value), at });
  return {
    kind: 'call',
    name: INTERVAL,
    args: terms.flatMap(([unit, value]) => [textLiteral(unit, at), count(value)]),
    at,
  };
}

function writtenInterval(tokens: Tokens, at: number): Call {
  const { text } = tokens.next();
  const unit = /[a-z]/i.test(text) ? undefined : takeUnit(tokens);
  if (!unit) return intervalOfText(tokens, text, at);
  return intervalOfText(tokens, tokens.take('TO') ? spanText(text, unit, takeUnit(tokens)) : `${text} ${unit}`, at);
}

/** A count that is not text: `3`, `(n + 1)` or `?`. */
function parseCount(tokens: Tokens): Expression {
  const { at } = tokens;
  const index = tokens.parameter();
  if (index !== undefined) return { kind: 'parameter', index, at };
  return parseLiteral(tokens) ?? tokens.parenthesized(() => parseExpression(tokens));
}

/** The interval that comes next. INTERVAL is a name unless text, or a count and a unit, follow it. */
export function parseInterval(tokens: Tokens): Expression | undefined {
  if (!tokens.sees('INTERVAL')) return undefined;
  const { at } = tokens;
  const { kind, key } = tokens.peek(1);
  const isCount = kind === 'number' || key === '?' || key === '(';
  const unit = isCount ? unitOf(key === '(' ? tokens.peekPastGroup(1) : tokens.peek(2)) : undefined;
  if (kind !== 'string' && !unit) return undefined;
  tokens.next();
  if (!unit) return writtenInterval(tokens, at);
  const count = parseCount(tokens);
  tokens.next();
  return { kind: 'call', name: INTERVAL, args: [textLiteral(unit, at), count], at };
}
