// A file of a COPY, written in this process.
import type { Cursor } from '../../core/cursor.js';
import { Lob } from '../../core/lob.js';
import { fileBytes } from '../../output/file.js';
import type { NewFile } from './commit.js';
import type { CopyJob } from './job.js';

/** A file up to this size is taken whole, so that the engine can make the next while it is uploaded. */
const TAKEN_BYTES = 8 * 1024 * 1024;

/** The first chunks of a file, and its size if they are all of it. */
async function firstChunks(chunks: AsyncIterator<Uint8Array>): Promise<{ taken: Uint8Array[]; size?: number }> {
  const taken: Uint8Array[] = [];
  let size = 0;
  while (size <= TAKEN_BYTES) {
    const step = await chunks.next();
    if (step.done) return { taken, size };
    taken.push(step.value);
    size += step.value.length;
  }
  return { taken };
}

/** Adds a cursor's rows to the commit as a file. It resolves once the cursor is no longer needed. */
export async function writeFile({ commit, kind }: CopyJob, file: NewFile, cursor: Cursor): Promise<void> {
  const chunks = fileBytes(cursor, kind)[Symbol.asyncIterator]();
  try {
    const { taken, size } = await firstChunks(chunks);
    async function* open(): AsyncGenerator<Uint8Array> {
      yield* taken.splice(0);
      if (size === undefined) yield* { [Symbol.asyncIterator]: () => chunks };
    }
    const { done } = await commit.add(file, new Lob({ type: 'blob', key: file.key, size, open }));
    if (size === undefined) await done;
  } finally {
    await chunks.return?.();
  }
}
