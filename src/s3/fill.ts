import { discard } from '../core/discard.js';
import { following } from './cancellation.js';
import { fetchRange, type RemoteObject } from './range.js';

/** A store sends each connection some 80 MB a second, so a longer range is worth a second request. */
const LEAST_PART_BYTES = 4 * 1024 * 1024;
const MOST_PARTS = 8;

function fillPart(object: RemoteObject, into: Uint8Array, start: number, signal?: AbortSignal): Promise<void> {
  // A caller's client may hand over memory that is still the caller's.
  const ownsChunks = object.target.source.options.client === undefined;
  let filled = 0;
  const copy = (chunk: Buffer): void => {
    into.set(chunk, filled);
    filled += chunk.length;
    if (ownsChunks) discard(chunk);
  };
  return fetchRange(object, [start, start + into.length], copy, signal);
}

/** Fills `into` with an object's bytes from `start` on. A long range is fetched in parts, side by side. */
export async function fill(object: RemoteObject, into: Uint8Array, start: number, signal?: AbortSignal): Promise<void> {
  const count = Math.min(MOST_PARTS, Math.floor(into.length / LEAST_PART_BYTES));
  if (count < 2 || object.ignoresRanges) return fillPart(object, into, start, signal);
  const length = Math.ceil(into.length / count);
  const controller = following(signal);
  const offsets = Array.from({ length: count }, (_, index) => index * length);
  try {
    await Promise.all(
      offsets.map((offset) =>
        fillPart(object, into.subarray(offset, offset + length), start + offset, controller.signal),
      ),
    );
  } finally {
    controller.abort('finished');
  }
}
