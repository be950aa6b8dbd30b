import { expand, expandText } from './expand.js';
import { plain, type Fragment } from './fragment.js';
import type { Target } from './target.js';

function startFrom(target: Target, start: Fragment): Fragment {
  if (/^[+-]?\s*\d+$/.test(start.text)) return Number(start.text.replace(/\s/g, '')) < 1 ? plain('1') : start;
  // The CASE writes its operand twice, which would bind a second parameter or draw a second random number.
  const once = start.volatile || start.placeholders.length > 0;
  return expandText(target, 'LOCATE', once ? 'GREATEST(?1, 1)' : 'CASE WHEN ?1 < 1 THEN 1 ELSE ?1 END', [start]);
}

/** LOCATE with a start below 1 starts at 1, where a database might fail, find nothing or search backwards. */
export const locateFrom = (target: Target, name: string, [part, text, start]: readonly Fragment[]): Fragment =>
  expand(target, name, [part!, text!, startFrom(target, start!)]);
