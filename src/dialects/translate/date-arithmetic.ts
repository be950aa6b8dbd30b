// ADDX and SUBX mean different things for different types, and a statement's text shows only some of them.
import { soleCall, type Call } from './calls.js';
import { expand, expandText } from './expand.js';
import { isNumberLiteral, type Fragment } from './fragment.js';
import type { Target } from './target.js';
import { isSignificant, spelling, type Node } from './tokens.js';

const GIVES_DATE =
  /^(?:DATE|TIMESTAMP|TODAY|NOW|CURRENT_DATE|CURRENT_TIMESTAMP|ADD(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)S)$/;

/** The function that adds each argument of ITX. Months go first, as in the databases that have one type for all. */
const INTERVAL_PARTS = [
  ['ADDMONTHS', 2],
  ['ADDDAYS', 1],
  ['ADDSECONDS', 0],
] as const;

function isDate(argument: readonly Node[]): boolean {
  const [first, second, third] = argument.filter(isSignificant);
  return !third && GIVES_DATE.test(spelling(first)) && (second !== undefined || spelling(first).startsWith('CURRENT'));
}

/** The target's SQL for ADDX or SUBX. `translate` gives the SQL of an argument. */
export function dateArithmetic(
  target: Target,
  { name, args }: Call,
  translate: (nodes: readonly Node[]) => Fragment,
): Fragment {
  const [leftNodes = [], rightNodes = []] = args;
  const sign = name === 'ADDX' ? '+' : '-';
  const add = (adder: string, moment: Fragment, count: Fragment): Fragment =>
    expand(target, adder, [moment, sign === '+' ? count : expandText(target, name, '-?1', [count])]);
  const left = translate(leftNodes);
  const operator = (right: Fragment): Fragment => expandText(target, name, `?1${sign}?2`, [left, right]);
  if (isNumberLiteral(left) || soleCall(leftNodes)?.name === 'ITX') return operator(translate(rightNodes));

  const interval = soleCall(rightNodes);
  if (interval?.name === 'ITX') {
    return INTERVAL_PARTS.reduce((moment, [adder, index]) => {
      const count = interval.args[index] && translate(interval.args[index]);
      return count && !/^null$/i.test(count.text) ? add(adder, moment, count) : moment;
    }, left);
  }
  const right = translate(rightNodes);
  if (sign === '-' && isDate(rightNodes)) return expand(target, name, [left, right]);
  if (spelling(rightNodes[0]) === 'INTERVAL') return operator(right);
  const asDays = sign === '+' || isNumberLiteral(right);
  if (!isDate(leftNodes) || !isNumberLiteral(right)) {
    const reading = asDays ? 'a date and a number of days' : 'two dates';
    target.warn(
      'assumed_types',
      `The arguments of ${name} were taken as ${reading}. Otherwise write ${sign} or ADDDAYS.`,
    );
  }
  return asDays ? add('ADDDAYS', left, right) : expand(target, name, [left, right]);
}
