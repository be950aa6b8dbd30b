// A worker thread: it runs one reader at a time over bytes that the main thread fetches.
import { parentPort } from 'node:worker_threads';
import type { Block } from '../../core/block.js';
import type { Warning } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import type { Batch } from '../../core/types.js';
import { readTable, scanTable } from '../../tables/readers.js';
import type { ReadContext } from '../../tables/specs.js';
import { asOurError } from '../failure.js';
import type { FromWorker, Job, Outcome, Results, Task, ToWorker } from './protocol.js';
import { SegmentWriter } from './segments.js';

const LARGEST_PULL = 1024 * 1024;

/** Until a reader has taken this much, nothing is fetched ahead for it: it may need only the first rows. */
const EAGER_FROM = 512 * 1024;
const PULLS_AHEAD = 4;

const port = parentPort!;
const post = (message: FromWorker): void => port.postMessage(message);
const waiting = new Map<number, ((chunks: readonly Uint8Array[]) => void)[]>();
let readCount = 0;

async function* pulled(): AsyncGenerator<Uint8Array> {
  const read = ++readCount;
  const asked: Promise<readonly Uint8Array[]>[] = [];
  waiting.set(read, []);
  try {
    for (let taken = 0; ;) {
      while (asked.length < (taken < EAGER_FROM ? 1 : PULLS_AHEAD)) {
        asked.push(new Promise((resolve) => waiting.get(read)!.push(resolve)));
        post({ kind: 'pull', read, bytes: taken < EAGER_FROM ? 1 : LARGEST_PULL });
      }
      const chunks = await asked.shift()!;
      if (chunks.length === 0) return;
      for (const chunk of chunks) {
        taken += chunk.length;
        yield chunk;
      }
    }
  } finally {
    waiting.delete(read);
    post({ kind: 'close', read });
  }
}

async function drain<Part extends Batch | Block>(
  parts: AsyncIterable<Part>,
  maxRows: number,
  take: (part: Part) => void,
): Promise<Pick<Outcome, 'rows' | 'cutShort'>> {
  let rows = 0;
  for await (const part of parts) {
    rows += Array.isArray(part) ? part.length : part.rows;
    take(part);
    if (rows >= maxRows) return { rows, cutShort: true };
  }
  return { rows, cutShort: false };
}

async function run({ task, limits, source, bytes }: Job): Promise<Results[Task['kind']]> {
  const lob = new Lob({ ...source, open: bytes ? Lob.of(bytes).source.open : pulled });
  const warnings: Warning[] = [];
  const context: ReadContext = { limits, warn: (warning) => warnings.push(warning) };
  if (task.kind === 'profile')
    return (await import('../../tables/infer/index.js')).profile(lob, context, { sheet: task.sheet });
  let path = { reader: 'general reader', why: 'the rows stay in memory' };
  if (task.kind === 'rows') {
    return {
      ...(await drain(readTable(lob, task.spec, context), task.maxRows, (batch) => post({ kind: 'batch', batch }))),
      warnings,
      ...path,
    };
  }
  const writer = new SegmentWriter(task.folder, task.spec.columns);
  try {
    const parts = scanTable(lob, task.spec, context, (reader, why) => (path = { reader, why }));
    return {
      ...(await drain(parts, task.maxRows, (part) => writer.add(part))),
      segments: writer.finish(),
      warnings,
      ...path,
    };
  } finally {
    writer.close();
  }
}

port.on('message', (message: ToWorker) => {
  if (!('job' in message)) return waiting.get(message.read)?.shift()?.(message.chunks);
  run(message.job).then(
    (result) => post({ kind: 'done', result }),
    (error: unknown) => {
      const { code, message: text, place } = asOurError(error);
      const { key } = message.job.source;
      const placed = key === undefined || text.includes(key) ? text : `${key}: ${text}`;
      post({ kind: 'failed', failure: { code, message: placed, place: { key, ...place } } });
    },
  );
});
