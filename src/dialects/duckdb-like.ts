// DuckDB's LIKE backtracks at each %, and cannot be interrupted. Its regular expressions take linear time.
import type { Dialect } from './dialect.js';

/** Two runs of % with text after each: the work then grows faster than the text does. */
const BACKTRACKS = '%[^%].*%[^%]';

export function linearLike(
  { string, like }: Dialect,
  operator: 'LIKE' | 'ILIKE',
  escape: string | undefined,
  pattern: string | undefined,
): string | undefined {
  if (pattern !== undefined) {
    // A constant pattern of text and % alone has a matcher of its own.
    const isSimple = operator === 'LIKE' && escape === undefined && !pattern.includes('_');
    const inner = pattern.replace(/%+/g, '%').replace(/%$/, '');
    if (isSimple || inner.indexOf('%') === inner.lastIndexOf('%')) return undefined;
  }
  const folded = (text: string): string => (operator === 'ILIKE' ? `lower(${text})` : text);
  const part = escape === undefined ? `'(?s).'` : `'(?s)' || regexp_escape(${string(escape)}) || '.|.'`;
  const step = `CASE part WHEN '%' THEN '.*' WHEN '_' THEN '.' ELSE regexp_escape(${folded('right(part, 1)')}) END`;
  const regex = `array_to_string(list_transform(regexp_extract_all({1}, ${part}), lambda part: ${step}), '')`;
  const matches = `regexp_full_match(${folded('{0}')}, ${regex}, 's')`;
  if (pattern !== undefined) return matches;
  return `CASE WHEN regexp_matches({1}, '${BACKTRACKS}', 's') THEN ${matches} ELSE ${like('{0}', '{1}', operator, escape)} END`;
}
