import { open } from 'node:fs/promises';
import { S3RowsError, throwIfAborted } from './errors.js';
import type { LobRanges } from './lob.js';

const CHUNK_BYTES = 1024 * 1024;

/** The ranges of a local file. `key` is its name in messages. No descriptor stays open between reads. */
export function fileRanges(path: string, key: string): LobRanges {
  async function fill(into: Uint8Array, start: number, signal?: AbortSignal): Promise<void> {
    const file = await open(path);
    try {
      for (let filled = 0; filled < into.length;) {
        throwIfAborted(signal);
        const { bytesRead } = await file.read(into, filled, into.length - filled, start + filled);
        if (bytesRead === 0) {
          throw new S3RowsError('object_changed', `${key} was cut short while it was being read. Try again.`, { key });
        }
        filled += bytesRead;
      }
    } finally {
      await file.close();
    }
  }
  return {
    fill,
    async *stream(start, end, signal) {
      for (let position = start; position < end; position += CHUNK_BYTES) {
        const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - position));
        await fill(chunk, position, signal);
        yield chunk;
      }
    },
  };
}
