// Whether values that were read under a guess are the ones that the proved type gives.
import type { DataType } from '../../core/types.js';
import type { Evidence } from '../../tables/infer/evidence.js';
import type { Typing } from '../../tables/infer/merge.js';

/** How one column of a split was read, and what its texts were like. Plain JSON. */
export interface ColumnRead {
  readonly typing: Typing;
  /** A value did not fit, and stands as null. */
  readonly misfit?: boolean;
  /** No value has two meanings, so the reading made no difference. */
  readonly plain?: boolean;
  /** No number was written with places. */
  readonly whole?: boolean;
}

/** The conversions that the SQL engine makes exactly as a reader would have. */
const WIDER: Partial<Record<DataType, readonly DataType[]>> = {
  integer: ['long', 'biginteger', 'bigdecimal'],
  long: ['biginteger', 'bigdecimal'],
  biginteger: ['bigdecimal'],
  date: ['timestamp'],
};

export function columnRead(typing: Typing, evidence: Evidence | undefined, misfit: boolean): ColumnRead {
  if (!evidence) return { typing };
  return { typing, misfit, plain: Object.keys(evidence.doubts).length === 0, whole: evidence.scale === 0 };
}

const notationOf = ({ nulls = [], currency, unwrap = false }: Typing): string =>
  JSON.stringify([nulls.toSorted(), currency, unwrap]);

export function fits({ typing, misfit, plain, whole }: ColumnRead, target: Typing): boolean {
  if (misfit || typing.format !== target.format) return false;
  if (typing.reading !== target.reading && !plain) return false;
  // A text that the notation bears on is a misfit in any other type.
  const hasEvidence = plain !== undefined;
  if ((target.type === 'string' || !hasEvidence) && notationOf(typing) !== notationOf(target)) return false;
  return typing.type === target.type || (whole === true && (WIDER[typing.type]?.includes(target.type) ?? false));
}
