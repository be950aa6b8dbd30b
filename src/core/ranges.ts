// Reading parts of a LOB. Every result is the caller's own to change.
import { S3RowsError, throwIfAborted } from './errors.js';
import { Lob, type LobRanges } from './lob.js';

/** From `start` up to, and not including, `end`. */
export type ByteRange = readonly [start: number, end: number];

/** Bytes that are already in memory, and where they stand in their LOB. */
export interface Extent {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/** Ranges that lie closer than this are fetched as one: the bytes between them cost less than a request. */
const GAP_BYTES = 16 * 1024;
const RANGES_AT_ONCE = 64;

/** Whether the functions here can read the LOB. A stream cannot be read in parts. */
export const hasRanges = (lob: Lob): boolean => lob.source.ranges !== undefined;

function partsOf({ source: { ranges, size, key } }: Lob): { ranges: LobRanges; size: number } {
  if (ranges && size !== undefined) return { ranges, size };
  throw new S3RowsError('internal', `${key ?? 'A stream'} cannot be read by ranges.`, { key });
}

function within(size: number, [start, end]: ByteRange): ByteRange {
  const from = Math.min(size, Math.max(0, start));
  return [from, Math.min(size, Math.max(from, end))];
}

/** Fills `into`, which may be shared memory, from `start` on. Gives the count of bytes, which is less at the LOB's end. */
export async function readInto(lob: Lob, into: Uint8Array, start: number, signal?: AbortSignal): Promise<number> {
  throwIfAborted(signal);
  const { ranges, size } = partsOf(lob);
  const [from, to] = within(size, [start, start + into.length]);
  if (to > from) await ranges.fill(into.subarray(0, to - from), from, signal);
  return to - from;
}

/** The bytes of a range, cut to the LOB's size, in an ArrayBuffer of their own. */
export async function readRange(lob: Lob, range: ByteRange, signal?: AbortSignal): Promise<Buffer> {
  const [start, end] = within(partsOf(lob).size, range);
  const bytes = Buffer.allocUnsafeSlow(end - start);
  await readInto(lob, bytes, start, signal);
  return bytes;
}

/** The last `length` bytes, or all of a shorter LOB. */
export async function readTail(lob: Lob, length: number, signal?: AbortSignal): Promise<Buffer> {
  const { size } = partsOf(lob);
  return readRange(lob, [size - length, size], signal);
}

/** A range in chunks, in order and in bounded memory. */
export async function* streamRange(lob: Lob, range: ByteRange, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  throwIfAborted(signal);
  const { ranges, size } = partsOf(lob);
  const [start, end] = within(size, range);
  if (end > start) yield* ranges.stream(start, end, signal);
}

interface Run {
  readonly start: number;
  end: number;
  readonly members: { readonly index: number; readonly range: ByteRange }[];
}

function runsOf(ranges: readonly ByteRange[]): Run[] {
  const members = ranges.map((range, index) => ({ index, range })).sort((a, b) => a.range[0] - b.range[0]);
  const runs: Run[] = [];
  for (const member of members) {
    const [start, end] = member.range;
    const last = runs.at(-1);
    if (last && start - last.end <= GAP_BYTES) {
      last.end = Math.max(last.end, end);
      last.members.push(member);
    } else {
      runs.push({ start, end, members: [member] });
    }
  }
  return runs;
}

/** Several ranges, fetched side by side, in the order given. Neighbours are fetched as one, and share an ArrayBuffer. */
export async function readRanges(lob: Lob, ranges: readonly ByteRange[], signal?: AbortSignal): Promise<Buffer[]> {
  const { size } = partsOf(lob);
  const waiting = runsOf(ranges.map((range) => within(size, range))).reverse();
  const results = new Array<Buffer>(ranges.length);
  async function work(): Promise<void> {
    for (let run = waiting.pop(); run; run = waiting.pop()) {
      const bytes = await readRange(lob, [run.start, run.end], signal);
      for (const { index, range } of run.members) {
        results[index] = bytes.subarray(range[0] - run.start, range[1] - run.start);
      }
    }
  }
  try {
    await Promise.all(Array.from({ length: Math.min(RANGES_AT_ONCE, waiting.length) }, work));
  } finally {
    waiting.length = 0;
  }
  return results;
}

/** Ranges that take what they can from `held`, and ask `ranges` only for the rest. */
export function rangesHolding(ranges: LobRanges, held: Extent): LobRanges {
  const overlap = (start: number, end: number): ByteRange => [
    Math.min(end, Math.max(start, held.start)),
    Math.max(start, Math.min(end, held.start + held.bytes.length)),
  ];
  const heldPart = (from: number, to: number): Uint8Array => held.bytes.subarray(from - held.start, to - held.start);
  return {
    async fill(into, start, signal) {
      const end = start + into.length;
      const [from, to] = overlap(start, end);
      if (from >= to) return ranges.fill(into, start, signal);
      into.set(heldPart(from, to), from - start);
      await Promise.all([
        from > start && ranges.fill(into.subarray(0, from - start), start, signal),
        to < end && ranges.fill(into.subarray(to - start), to, signal),
      ]);
    },
    async *stream(start, end, signal) {
      const [from, to] = overlap(start, end);
      if (from >= to) return yield* ranges.stream(start, end, signal);
      if (from > start) yield* ranges.stream(start, from, signal);
      yield Buffer.from(heldPart(from, to));
      if (to < end) yield* ranges.stream(to, end, signal);
    },
  };
}

/** The same LOB, which no longer fetches the bytes of `held`. Its `stream` is for a reader that wants all the rest. */
export function holding(lob: Lob, held: Extent): Lob {
  const parts = partsOf(lob);
  const ranges = rangesHolding(parts.ranges, held);
  const result: Lob = new Lob({
    ...lob.source,
    ranges,
    open: (signal) => streamRange(result, [0, parts.size], signal),
  });
  return result;
}
