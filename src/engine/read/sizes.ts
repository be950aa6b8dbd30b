// How an object's size decides the way in which it is read.
import type { Lob } from '../../core/lob.js';

const MIB = 1024 * 1024;

/** A large object is cut into splits of about this size. One that is too small to cut is fetched whole. */
export const SPLIT_BYTES = 8 * MIB;

/** A small object costs as much to revalidate as to fetch, so those of a larger set than this are not cached. */
export const FEW_OBJECTS = 16;
const WORTH_CACHING_BYTES = MIB / 4;

export const isSmall = ({ source }: Lob): boolean => source.size !== undefined && source.size <= MIB;

/** `count` is the number of objects that are read with it. */
export const isWorthCaching = ({ source }: Lob, count: number): boolean =>
  !source.confidential &&
  source.origin !== undefined &&
  (count <= FEW_OBJECTS || (source.size ?? Infinity) >= WORTH_CACHING_BYTES);
