// When an expression needs parentheses to keep its meaning.
import { isSignificant, spelling, type Node } from './tokens.js';

const words = (list: string): Set<string> => new Set(['', ...list.split(' ')]);

/** What may stand before or after an expression and bind less tightly than any arithmetic in it. */
const LOOSE_BEFORE = words('( , SELECT DISTINCT WHERE HAVING ON BY WHEN THEN ELSE FROM AS');
const LOOSE_AFTER = words(') , ; AS FROM WHEN THEN ELSE END FOR USING ASC DESC');

/** Whether an expression between two nodes is clear of every operator. */
export const standsAlone = (before: Node | undefined, after: Node | undefined): boolean =>
  LOOSE_BEFORE.has(spelling(before)) && LOOSE_AFTER.has(spelling(after));

/** Whether the nodes are one name, literal, call or CASE, which no operator beside them can split. */
export function isAtomic(nodes: readonly Node[]): boolean {
  const parts = nodes.filter(isSignificant);
  const spellings = parts.map(spelling);
  if (spellings[0] === 'CASE') return spellings.indexOf('END') === parts.length - 1;
  if (spellings[0] === 'NOT') return false;
  return parts.every(({ kind }, index) => {
    if (kind === 'symbol') return spellings[index] === '.';
    return index === 0 || spellings[index - 1] === '.' || kind === 'group' || (kind === 'string' && index === 1);
  });
}
