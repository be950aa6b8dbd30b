// What to write in place of other databases' syntax.

const SAMPLE = 'For a sample, write ORDER BY random() LIMIT n, or WHERE random() < 0.1.';
const EXISTS = 'Write WHERE EXISTS (...) for a semi join, and WHERE NOT EXISTS (...) for an anti join.';
const ASOF = 'For an as-of join, write LEFT JOIN LATERAL (SELECT ... ORDER BY ... DESC LIMIT 1) ON true.';
const UNNEST = "For an array's items, write CROSS JOIN UNNEST(array) AS t(item).";

/** By the word at which the parser stops, or one beside it. */
const ADVICE: Readonly<Record<string, string>> = {
  '//': '/ of two integers already drops the fraction.',
  '&&': 'Write AND.',
  '&': 'Write BITAND(a, b).',
  '|': 'Write BITOR(a, b), or || to join texts.',
  '<<': 'Multiply by a power of 2.',
  '>>': 'Divide by a power of 2.',
  '~~': 'Write LIKE.',
  '~~*': 'Write ILIKE.',
  SYMMETRIC: 'Write BETWEEN LEAST(a, b) AND GREATEST(a, b).',
  ANALYZE: 'EXPLAIN alone shows what is read and what is skipped.',
  SHOW: "There is SHOW TABLES. For a table's columns, write DESCRIBE name.",
  USE: 'Put the schema before a name, as in schema.view.',
  PERCENT: SAMPLE,
  DAYS: 'Write INTERVAL n DAY, or add a number of days to a date.',
  TOP: 'Write LIMIT n at the end.',
  SAMPLE,
  TABLESAMPLE: SAMPLE,
  SEMI: EXISTS,
  ANTI: EXISTS,
  ASOF,
  POSITIONAL: 'To pair rows by their places, join on ROW_NUMBER() OVER ().',
  APPLY: 'Write CROSS JOIN LATERAL (...) or LEFT JOIN LATERAL (...) ON true.',
  LATERAL: UNNEST,
  MINUS: 'Write EXCEPT.',
  COLLATE: 'Text is compared by code point. To ignore case, compare LOWER(text).',
  GLOB: 'Write LIKE, with % and _.',
  RLIKE: 'Write LIKE_REGEX.',
  REGEXP: 'Write LIKE_REGEX.',
  ISNULL: 'Write IS NULL.',
  NOTNULL: 'Write IS NOT NULL.',
  TIES: 'To keep ties, write QUALIFY RANK() OVER (ORDER BY ...) <= n.',
  '{': 'For a record, write JSONOBJECT(value AS name, ...).',
};

/** A sentence to end a syntax error with, or nothing. */
export function adviceAt(previous: string, found: string, next: string): string {
  const advice = ADVICE[found] ?? ADVICE[previous] ?? (found === 'USING' ? ADVICE[next] : undefined);
  return advice ? ` ${advice}` : '';
}
