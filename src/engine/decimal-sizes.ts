import type { DecimalSizes } from '../core/cursor.js';
import type { Warning } from '../core/errors.js';
import type { Batch, Column } from '../core/types.js';
import { decimalsIn, fitDeclared, isDeclared } from '../output/declared.js';
import type { Rows } from './rows.js';

/** So many rows are looked at. A later value that needs more than they do is an error. */
const MOST_HELD_ROWS = 100_000;

function* valuesOf(batches: readonly Batch[], index: number): Generator<string> {
  for (const batch of batches) for (const row of batch) yield* decimalsIn(row[index]);
}

/** Lets rows that cannot measure their declared decimals do so, by reading ahead. */
export function withDecimalSizes(rows: Rows, columns: readonly Column[], warn: (warning: Warning) => void): Rows {
  if (rows.decimalSizes || !columns.some(isDeclared)) return rows;
  const held: Batch[] = [];
  let started: AsyncIterator<Batch> | undefined;
  const rest = (): AsyncIterator<Batch> => (started ??= rows.batches()[Symbol.asyncIterator]());

  async function decimalSizes(): Promise<DecimalSizes> {
    for (let count = 0; count <= MOST_HELD_ROWS;) {
      const step = await rest().next();
      if (step.done) break;
      held.push(step.value);
      count += step.value.length;
    }
    return columns.map((column, index) =>
      isDeclared(column) ? fitDeclared(column, valuesOf(held, index), 'widen', warn) : undefined,
    );
  }

  async function* batches(): AsyncGenerator<Batch> {
    yield* held.splice(0);
    yield* { [Symbol.asyncIterator]: rest };
  }

  return { ...rows, decimalSizes, batches };
}
