// Functions that DuckDB leaves to JavaScript, and whose usual arguments Spark's SQL can take.
import type { DecimalSize } from '../../core/decimal.js';
import { isNumeric } from '../../core/types.js';
import type { Callback } from '../../dialects/dialect.js';
import { SPARK } from '../../dialects/spark.js';
import { scaleOf } from '../../dialects/spark/numbers.js';
import { matches } from '../../dialects/spark/text.js';
import { decimalMarkOf } from '../../tables/cells/format.js';
import { castShortcut, isTryCast } from '../shortcut.js';
import { formatNotation } from './tables/notations.js';

/** For TRY_CAST, and the PARSE functions with a pattern of digits and separators: a template that gives the exact value, or null. */
export function shortcutFor(callback: Callback, size: DecimalSize): string | undefined {
  if (isTryCast(callback)) return castShortcut(SPARK, callback, size);
  const { site, name, returns } = callback;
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
