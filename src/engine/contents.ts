import { limitError, type Limits } from '../core/limits.js';
import type { Lob } from '../core/lob.js';

/** A LOB as a value: the bytes of a blob, or the text of any other. */
export async function contentsOf(lob: Lob, limits: Limits, signal?: AbortSignal): Promise<string | Uint8Array> {
  const { type, key, size = 0 } = lob.source;
  if (size > limits.documentBytes)
    throw limitError(limits, 'documentBytes', `${key ?? 'A LOB'}, used whole as a value,`, { key });
  return type === 'blob' ? lob.bytes(signal) : lob.text(signal);
}
