import { MAX_DIGITS, type DecimalSize } from '../core/decimal.js';
import type { Limits } from '../core/limits.js';
import { isArrayType } from '../core/types.js';
import type { Callback, Dialect } from '../dialects/dialect.js';
import { isDecimal } from '../dialects/sizes.js';
import { findFunction } from '../functions/catalog.js';
import type { Engine } from '../functions/signature.js';
import { operandOf } from '../sql/bind/call.js';

/** The catalog's SQL for the usual rows of a function in JavaScript: it gives the exact value, or null. */
export function catalogShortcut(engine: Engine, { site }: Callback, limits: Limits): string | undefined {
  if (site.kind !== 'function') return undefined;
  return site.signature.shortcuts?.[engine]?.(site.args.map(operandOf), limits);
}

export const isTryCast = ({ site }: Callback): boolean =>
  site.kind === 'function' && site.definition === findFunction('TRY_CAST');

/** For TRY_CAST: the SQL with which the dialect's CAST serves the usual values. */
export function castShortcut(
  dialect: Dialect,
  { types: [from = 'null'], returns }: Callback,
  size: DecimalSize,
): string | undefined {
  const operand = isDecimal(from) ? { precision: MAX_DIGITS, scale: 0 } : undefined;
  // The scale of a decimal operand is not known here, and a result that is one would need it.
  if (isArrayType(returns) || (operand && isDecimal(returns))) return undefined;
  const written = dialect.cast(from, returns, operand, isDecimal(returns) ? size : undefined);
  return typeof written === 'object' ? written.shortcut : written;
}
