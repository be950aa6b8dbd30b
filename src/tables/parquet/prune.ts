import type { ColumnMetaData } from 'hyparquet';
import { isFloating, type DataType } from '../../core/types.js';
import type { Condition } from '../format.js';
import { boundsOf, rankOf, type Bounds, type Rank } from './bounds.js';
import type { Leaf } from './schema.js';

function mayCompare(operator: Condition['operator'], rank: Rank, { least, most }: Bounds, mayBeNaN: boolean): boolean {
  // NaN is above every number, and statistics leave it out.
  switch (operator) {
    case '<':
      return least < rank;
    case '<=':
      return least <= rank;
    case '>':
      return mayBeNaN || most > rank;
    case '>=':
      return mayBeNaN || most >= rank;
    case '<>':
      return mayBeNaN || least < rank || most > rank;
    default:
      return least <= rank && rank <= most;
  }
}

/** False only when the statistics prove that no row of a flat column's chunk passes the condition. */
export function mayPass({ operator, values }: Condition, type: DataType, leaf: Leaf, chunk: ColumnMetaData): boolean {
  const nulls = chunk.statistics?.null_count;
  if (operator === 'IS NULL') return nulls !== 0n;
  if (nulls === chunk.num_values) return false;
  const bounds = boundsOf(leaf, chunk);
  if (operator === 'IS NOT NULL' || !bounds) return true;
  return values.some((value) => {
    if (value === null) return false;
    const rank = rankOf(value, type, leaf);
    return rank === undefined || mayCompare(operator, rank, bounds, isFloating(leaf.meaning.type));
  });
}
