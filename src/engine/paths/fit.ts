// Whether values that were read under a guess are the ones that the proved type gives.
import { isTextual, type DataType } from '../../core/types.js';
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
  /** Every cell is blank, and so null in any type but text. */
  readonly empty?: boolean;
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
  const plain = Object.keys(evidence.doubts).length === 0;
  return { typing, misfit, plain, whole: evidence.scale === 0, empty: Object.keys(evidence.kinds).length === 0 };
}

/** Whether all the values are null in this type, whatever has been stored. */
export const isAllNull = ({ empty = false }: ColumnRead, type: DataType): boolean => empty && !isTextual(type);

const notationOf = ({ nulls = [], currency, unwrap = false }: Typing): string =>
  JSON.stringify([nulls.toSorted(), currency, unwrap]);

export function fits(read: ColumnRead, target: Typing): boolean {
  const { typing, misfit, plain, whole } = read;
  if (isAllNull(read, target.type)) return true;
  if (misfit || typing.format !== target.format) return false;
  if (typing.reading !== target.reading && !plain) return false;
  // A text that the notation bears on is a misfit in any other type.
  const hasEvidence = plain !== undefined;
  if ((target.type === 'string' || !hasEvidence) && notationOf(typing) !== notationOf(target)) return false;
  return typing.type === target.type || (whole === true && (WIDER[typing.type]?.includes(target.type) ?? false));
}
