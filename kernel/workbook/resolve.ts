// From the cells that were found to the texts that the converters take.
import { writeMoment, writeNumber } from './numbers';
import { BOOLEAN, EMPTY, FOUND_BYTES, NUMBER, ROW_BYTES, SHARED, STRING, SURELY_FILLED, UNSAVED } from './rows';
import { copyText, startsFilled } from './text';

/** The kinds of cell, as bits. A style has the kind of its numbers, or 0 for one that only the driver knows. */
const IS_TEXT: u32 = 1;
const IS_NUMBER: u32 = 2;
const IS_DATE: u32 = 4;
const IS_TIMESTAMP: u32 = 8;
const IS_BOOLEAN: u32 = 32;
const DATE_BYTES: usize = 10;
/** One shared string may fill every row. */
const MOST_BYTES: usize = 16 * 1024 * 1024;

const FALSE_AND_TRUE = memory.data<u8>([102, 97, 108, 115, 101, 116, 114, 117, 101]);

let strings: usize = 0;
let stringCount: u32 = 0;
let styles: usize = 0;
let styleCount: u32 = 0;
let epoch: i32 = 0;

export function startResolving(
  stringsAt: usize,
  count: u32,
  stylesAt: usize,
  stylesCount: u32,
  epochSerial: i32,
): void {
  strings = stringsAt;
  stringCount = count;
  styles = stylesAt;
  styleCount = stylesCount;
  epoch = epochSerial;
}

/** The first rows that are surely not blank, now that the shared strings are known. */
export function countWitnessed(rowsAt: usize, rows: u32): u32 {
  for (let row: u32 = 0; row < rows; row++) {
    const index = load<u32>(rowsAt + row * ROW_BYTES, 8);
    if (index === SURELY_FILLED) continue;
    if (index >= stringCount) return row;
    const start = load<u32>(strings + index * 4);
    if (start === load<u32>(strings + index * 4, 4) || !startsFilled(start)) return row;
  }
  return rows;
}

// The text of the cell being resolved, and where the next one may be written.
let start: usize = 0;
let end: usize = 0;
let free: usize = 0;

/** The kind of a number, or 0. */
function resolveNumber(style: u32): u32 {
  let kind = style < styleCount ? <u32>load<u8>(styles + style) : IS_NUMBER;
  if (kind === 0) return 0;
  const last =
    kind === IS_NUMBER ? writeNumber(start, end, free) : writeMoment(start, end, free, epoch, kind !== IS_DATE);
  if (last === 0) return 0;
  if (kind === IS_DATE && last - free > DATE_BYTES) kind = IS_TIMESTAMP;
  start = free;
  end = last;
  free = last;
  return kind;
}

function resolveBoolean(): u32 {
  const value = <u32>load<u8>(start) - 48;
  if (end - start !== 1 || value > 1) return 0;
  start = FALSE_AND_TRUE + value * 5;
  end = start + 5 - value;
  return IS_BOOLEAN;
}

/** False for a string that the general reader has to see. */
function resolveString(isShared: bool): bool {
  if (isShared) {
    if (start >= stringCount) return false;
    end = load<u32>(strings + start * 4, 4);
    start = load<u32>(strings + start * 4);
    return true;
  }
  end = copyText(start, end, free);
  start = free;
  free = max(free, end);
  return end !== 0;
}

/** The rows whose cell the last call left to the driver, and the bytes of the texts that it gave. */
export let leftovers: u32 = 0;
export let resolvedBytes: usize = 0;

/**
 * Writes the converters' cells for one column, and gives the count of plain rows. A cell that is not of the `kinds`, or
 * that only the driver can read, is listed at `list`. `room` takes the input's bytes, and 32 more for each row.
 */
export function resolveCells(found: usize, rows: u32, kinds: u32, cells: usize, list: usize, room: usize): u32 {
  free = room;
  leftovers = 0;
  resolvedBytes = 0;
  for (let row: u32 = 0; row < rows; row++, found += FOUND_BYTES) {
    const type = load<u32>(found);
    start = load<u32>(found, 8);
    end = load<u32>(found, 12);
    let kind: u32 = 0;
    if (type === SHARED || type === STRING) {
      if (!inline.always(resolveString(type === SHARED))) return row;
      kind = IS_TEXT;
    } else if (type === NUMBER) kind = inline.always(resolveNumber(load<u32>(found, 4)));
    else if (type === BOOLEAN) kind = resolveBoolean();
    if (type === UNSAVED || resolvedBytes > MOST_BYTES) return row;
    const isNull = type === EMPTY || start === end;
    store<u32>(cells + row * 8, isNull ? 0 : start);
    store<u32>(cells + row * 8, isNull ? 0 : end, 4);
    resolvedBytes += end - start;
    if (!isNull && (kind & kinds) === 0) store<u32>(list + leftovers++ * 4, row);
  }
  return rows;
}
