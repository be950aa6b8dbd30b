// What a worker does with the rows that it reads.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { limitError, type Limits } from '../../core/limits.js';
import type { Batch, Column } from '../../core/types.js';
import type { Part } from '../../tables/format.js';
import type { Outcome, Sink } from './protocol.js';
import { SegmentWriter } from './segments.js';

export interface OpenSink {
  add(part: Part): void;
  finish(): Pick<Outcome, 'segments' | 'bytes'>;
  close(): void;
}

const MEASURE_MILLISECONDS = 100;

/** Parquet has no rows without a column, so a scan of none stores one that is always null. */
const PLACEHOLDER: readonly Column[] = [{ name: 'row', type: 'integer' }];

export const rowCountOf = (part: Part): number => (Array.isArray(part) ? part.length : part.rows);

function placeholderOf(part: Part): Part {
  const rows = rowCountOf(part);
  return { rows, columns: [{ values: new Uint8Array(), present: new Uint8Array(Math.ceil(rows / 8)) }] };
}

function fileSink(sink: Sink & { kind: 'files' }, columns: readonly Column[], limits: Limits): OpenSink {
  const { folder, prefix, mostBytes } = sink;
  const writer = new SegmentWriter(folder, columns.length > 0 ? columns : PLACEHOLDER, prefix);
  let measuredAt = performance.now();

  function measure(files: readonly string[]): number {
    const bytes = files.reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);
    if (bytes > mostBytes) throw limitError(limits, 'scratchBytes', 'Holding the rows of the query');
    measuredAt = performance.now();
    return bytes;
  }

  return {
    add(part) {
      writer.add(columns.length > 0 ? part : placeholderOf(part));
      if (performance.now() - measuredAt > MEASURE_MILLISECONDS)
        measure(readdirSync(folder).filter((file) => file.startsWith(prefix)));
    },
    finish() {
      const segments = writer.finish();
      return { segments, bytes: measure(segments.map(({ file }) => file)) };
    },
    close: () => writer.close(),
  };
}

export function openSink(
  sink: Sink,
  columns: readonly Column[],
  limits: Limits,
  send: (batch: Batch) => void,
): OpenSink {
  if (sink.kind === 'files') return fileSink(sink, columns, limits);
  const batchOf = (part: Part): Batch => (Array.isArray(part) ? part : Array.from({ length: part.rows }, () => []));
  return {
    add: (part) => void (sink.kind === 'batches' && send(batchOf(part))),
    finish: () => ({ segments: [], bytes: 0 }),
    close() {},
  };
}
