import type { DecimalSize } from '../core/decimal.js';
import type { FunctionDefinition, Operand } from './definition.js';
import { signature } from './signature.js';

function size([value, places]: readonly Operand[]): DecimalSize {
  const { precision, scale } = value?.size ?? { precision: 1, scale: 0 };
  const kept = Number(places?.constant);
  // Rounding may carry into one more whole digit.
  return { precision: precision - scale + 1 + kept, scale: kept };
}

/** What `::decimal(p, s)` does. Every result is cast to its size, which both engines do by rounding half up. */
export const ROUNDED_CAST: FunctionDefinition = {
  name: '::decimal',
  doc: 'A decimal with exactly so many places.',
  hidden: true,
  signatures: [signature(['bigdecimal', 'integer'], 'bigdecimal', { duckdb: '{0}', spark: '{0}', size })],
};
