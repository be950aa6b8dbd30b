// The places in a JSON record, as a tree. The driver adds those that it knows, and the splitter the others it meets.
import { hasSameBytes, wordAt } from '../column';

// A member is a record of 32-bit numbers, at these offsets.
const NAME: usize = 0;
const NAME_LENGTH: usize = 4;
const PARENT: usize = 8;
/** The next member in the same bucket of the hash table. */
const CHAINED: usize = 12;
/** The kinds of value that are plain here, with the flags below. */
export const TAKES: usize = 16;
/** The cells of the column that reads the member, or 0. */
export const CELLS: usize = 20;
/** The number of the last object that had the member. */
export const LAST_OBJECT: usize = 24;
const ITEMS: usize = 28;
/** Two forecasts: of the first member in this one's object, and of the member after this one. */
export const FIRST: usize = 32;
export const NEXT: usize = 48;
const MEMBER_BYTES: usize = 64;

// The kinds of value, as src/tables/json/kinds.ts has them.
export const NULL: u32 = 1;
export const BOOLEAN: u32 = 2;
export const STRING: u32 = 4;
export const INTEGER: u32 = 8;
export const DECIMAL: u32 = 32;
export const DOUBLE: u32 = 64;
export const ARRAY: u32 = 128;
export const OBJECT: u32 = 256;
const ANY: u32 = 511;
/** Only the members and items that the driver has added are plain. */
const CLOSED: u32 = 512;
/** The cell is the value's JSON, even for a string. */
export const AS_JSON: u32 = 1024;

const BUCKET_BITS: u32 = 12;
const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
/** More members than this in a bucket are no accident, and would make the search slow. */
const LONGEST_CHAIN: u32 = 64;
/** The name under which an array's items are a member: a byte that UTF-8 never has. */
const ITEMS_NAME = memory.data<u8>([0xff]);

let buckets: usize = 0;
let free: usize = 0;
let roomEnd: usize = 0;

/** Starts an empty tree in so many bytes: 16 KiB, and 64 for each member. */
export function startMembers(room: usize, length: usize): void {
  buckets = room;
  free = room + (4 << BUCKET_BITS);
  roomEnd = room + length;
  memory.fill(buckets, 0, free - buckets);
}

function bucketOf(parent: usize, name: usize, length: usize): usize {
  let hash = <u64>parent;
  for (let at: usize = 0; at < length; at += 8) {
    hash = (rotl<u64>(hash, 29) ^ inline.always(wordAt(name + at, length - at))) * GOLDEN_RATIO;
  }
  return buckets + <usize>(hash >> (64 - BUCKET_BITS)) * 4;
}

/** Returns the new member, or 0 when there is no room. The record itself has the `parent` 0. */
export function addMember(parent: usize, name: usize, length: usize, takes: u32, cells: usize): usize {
  const member = free;
  if (member + MEMBER_BYTES > roomEnd) return 0;
  free += MEMBER_BYTES;
  for (let at = member; at < free; at += 16) v128.store(at, i32x4.splat(0));
  const bucket = bucketOf(parent, name, length);
  store<u32>(member, name, NAME);
  store<u32>(member, length, NAME_LENGTH);
  store<u32>(member, parent, PARENT);
  store<u32>(member, load<u32>(bucket), CHAINED);
  store<u32>(member, takes, TAKES);
  store<u32>(member, cells, CELLS);
  store<u32>(bucket, member);
  return member;
}

/** The member of that name, or 0 when it is not plain. */
export function findMember(parent: usize, name: usize, length: usize): usize {
  let member = <usize>load<u32>(inline.always(bucketOf(parent, name, length)));
  for (let passed: u32 = 0; member !== 0; member = load<u32>(member, CHAINED)) {
    const isAlike = load<usize>(member, PARENT) === parent && load<usize>(member, NAME_LENGTH) === length;
    if (isAlike && inline.always(hasSameBytes(load<u32>(member, NAME), name, length))) return member;
    if (++passed > LONGEST_CHAIN) return 0;
  }
  return (load<u32>(parent, TAKES) & CLOSED) !== 0 ? 0 : addMember(parent, name, length, ANY, 0);
}

/** The member that stands for all the items of an array, or 0 when they are not plain. */
export function itemsOf(array: usize): usize {
  if (load<u32>(array, ITEMS) === 0) store<u32>(array, findMember(array, ITEMS_NAME, 1), ITEMS);
  return load<u32>(array, ITEMS);
}
