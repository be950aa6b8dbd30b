// Functions that DuckDB leaves to JavaScript, and whose usual arguments Spark's SQL can take.
import type { DecimalSize } from '../../core/decimal.js';
import { isNumeric } from '../../core/types.js';
import type { Callback } from '../../dialects/dialect.js';
import { scaleOf } from '../../dialects/spark/numbers.js';
import { matches } from '../../dialects/spark/text.js';
import { decimalMarkOf } from '../../tables/cells/format.js';
import { formatNotation } from './tables/notations.js';

/** For the PARSE functions with a pattern of digits and separators: a template that gives the exact value, or null. */
export function shortcutFor({ site, name, returns }: Callback, size: DecimalSize): string | undefined {
  const pattern = site.args[1];
  if (!name.startsWith('PARSE') || pattern?.kind !== 'literal' || typeof pattern.value !== 'string') return undefined;
  // Unlike a column's FORMAT, a function's pattern always has a decimal point.
  if (isNumeric(returns) && decimalMarkOf(pattern.value) !== '.') return undefined;
  const notation = formatNotation(pattern.value, returns);
  if (!notation) return undefined;
  const plain = notation.plain('{0}');
  const fits = returns === 'bigdecimal' ? ` AND ${scaleOf(plain)} <= ${size.scale}` : '';
  return `CASE WHEN ${matches('{0}', notation.regex)}${fits} THEN ${notation.value(plain, size)} END`;
}
