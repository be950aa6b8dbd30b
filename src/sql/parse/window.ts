import type { Frame, Window } from '../syntax.js';
import { parseExpression, parseOrderBy } from './expression.js';
import type { Tokens } from './tokens.js';

interface Bound extends Frame {
  /** -1 before the current row, 0 at it and 1 after it. */
  readonly side: number;
}

type Unit = 'ROWS' | 'RANGE' | 'GROUPS';

const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND)S?$/;

/** `'7 days'`, `'7' DAY` or `7 DAYS`, in the form that both engines take. */
function intervalText(tokens: Tokens): string {
  const { at } = tokens;
  const [count = '', inside, extra] = tokens.next().text.trim().toUpperCase().split(/\s+/);
  const unit = UNIT.exec(inside ?? tokens.next().key)?.[1];
  if (!/^\d{1,8}$/.test(count) || !unit || extra)
    throw tokens.text.error(
      'syntax_error',
      "A frame's interval is a whole number and one unit, as in INTERVAL '7 days'.",
      at,
    );
  return unit === 'WEEK' ? `INTERVAL '${Number(count) * 7}' DAY` : `INTERVAL '${count}' ${unit}`;
}

function distance(tokens: Tokens, unit: Unit): Frame {
  if (tokens.take('UNBOUNDED')) return { text: 'UNBOUNDED' };
  if (unit !== 'RANGE') return { text: String(tokens.wholeNumber()) };
  if (tokens.take('INTERVAL')) return { text: intervalText(tokens), measure: 'interval' };
  const { kind, text } = tokens.peek();
  if (kind === 'number' && /^\d{0,15}\.\d{1,15}$/.test(text)) return { text: tokens.next().text, measure: 'fraction' };
  return { text: String(tokens.wholeNumber()), measure: 'number' };
}

function bound(tokens: Tokens, unit: Unit): Bound {
  if (tokens.take('CURRENT', 'ROW')) return { text: 'CURRENT ROW', side: 0 };
  const { text, measure } = distance(tokens, unit);
  const direction = tokens.expectAny('PRECEDING', 'FOLLOWING');
  return { text: `${text} ${direction}`, measure, side: direction === 'PRECEDING' ? -1 : 1 };
}

/** The rows of a ROWS frame have no ties: the file's order has broken them. */
function exclusion(tokens: Tokens, unit: Unit): string {
  if (!tokens.take('EXCLUDE') || tokens.take('NO', 'OTHERS')) return '';
  if (tokens.take('CURRENT', 'ROW')) return ' EXCLUDE CURRENT ROW';
  if (unit === 'ROWS') throw tokens.unexpected('CURRENT ROW, or a frame of RANGE or GROUPS');
  return ` EXCLUDE ${tokens.expectAny('GROUP', 'TIES')}`;
}

function frame(tokens: Tokens): Frame | undefined {
  const unit = tokens.takeAny('ROWS', 'RANGE', 'GROUPS');
  if (!unit) return undefined;
  const between = tokens.take('BETWEEN');
  const { at } = tokens;
  const start = bound(tokens, unit);
  if (between) tokens.expect('AND');
  const end: Bound = between ? bound(tokens, unit) : { text: 'CURRENT ROW', side: 0 };
  if (start.side > end.side || start.text === 'UNBOUNDED FOLLOWING' || end.text === 'UNBOUNDED PRECEDING')
    throw tokens.text.error('invalid_query', 'This frame ends before it starts.', at);
  if (start.measure && end.measure && (start.measure === 'interval') !== (end.measure === 'interval'))
    throw tokens.text.error('invalid_query', 'The two ends of a frame must both be numbers, or both intervals.', at);
  const measure = end.measure === 'fraction' ? end.measure : (start.measure ?? end.measure);
  return { text: `${unit} BETWEEN ${start.text} AND ${end.text}${exclusion(tokens, unit)}`, measure };
}

/** What follows OVER, or AS in a WINDOW clause. */
export function parseWindow(tokens: Tokens): Window {
  if (!tokens.sees('(')) return { base: tokens.name(), partitionBy: [], orderBy: [] };
  return tokens.parenthesized(() => {
    const isClause = ['PARTITION', 'ROWS', 'RANGE', 'GROUPS'].includes(tokens.peek().key);
    const base = tokens.seesName() && !isClause ? tokens.name() : undefined;
    const partitionBy = tokens.take('PARTITION', 'BY') ? tokens.list(() => parseExpression(tokens)) : [];
    return { base, partitionBy, orderBy: parseOrderBy(tokens), frame: frame(tokens) };
  });
}
