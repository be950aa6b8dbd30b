// A worker thread: it runs one reader at a time over bytes that the main thread fetches.
import { parentPort } from 'node:worker_threads';
import { discardAround } from '../../core/discard.js';
import type { Limits } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import type { Layout, LayoutOptions, Part, Proof, ScanContext, Spec } from '../../tables/format.js';
import { formatNamed, readerOf } from '../../tables/formats.js';
import { profilesOf, type Profile, type ReadWarning } from '../../tables/infer/index.js';
import { readTable, scanTable } from '../../tables/readers.js';
import { asOurError } from '../failure.js';
import type { Failure, FromWorker, Job, Outcome, RowTask, ToWorker } from './protocol.js';
import { openSink, rowCountOf } from './sinks.js';
import { WorkerInput } from './worker-input.js';

const port = parentPort!;
const post = (message: FromWorker): void => port.postMessage(message);
const input = new WorkerInput(post);

async function takesOver(lob: Lob, like: Profile, options: LayoutOptions, limits: Limits): Promise<boolean> {
  const profiles = await profilesOf(lob, { options, extent: 'head', like }, { limits, warn() {} });
  return JSON.stringify(profiles) === JSON.stringify([like]);
}

async function* partsOf(lob: Lob, task: RowTask, context: ScanContext): AsyncGenerator<Part, Proof> {
  if (task.kind === 'scan') {
    const { request, presumed } = task;
    if (presumed && !(await takesOver(lob, request.layout, presumed, context.limits))) return { outgrown: true };
    return yield* (await readerOf(formatNamed(task.format)!)).scan(lob, request, context);
  }
  if (task.sink.kind === 'batches') yield* readTable(lob, task.spec, context);
  else yield* scanTable(lob, task.spec, context, context.explain);
  return {};
}

async function readRows(lob: Lob, task: RowTask, limits: Limits): Promise<Outcome> {
  const { spec, rows: wanted = Infinity } = task.kind === 'scan' ? task.request : task;
  const warnings: ReadWarning[] = [];
  const why = task.sink.kind === 'batches' ? 'the rows stay in memory' : 'the one reader of this format';
  const noted = { rows: 0, badRows: 0, reader: 'general reader', why };
  const parts = partsOf(lob, task, {
    limits,
    warn: (warning) => warnings.push(warning),
    countBadRows: (count) => (noted.badRows += count),
    explain: (reader, reason) => Object.assign(noted, { reader, why: reason }),
  });
  const sink = openSink(task.sink, spec.columns, limits, (batch) => post({ kind: 'batch', batch }));
  try {
    for (;;) {
      const step = noted.rows < wanted ? await parts.next() : await parts.return({});
      if (step.done) return { ...noted, ...sink.finish(), cutShort: noted.rows >= wanted, warnings, proof: step.value };
      noted.rows += rowCountOf(step.value);
      sink.add(step.value);
    }
  } finally {
    sink.close();
    await parts.return({});
  }
}

/** What can be split is not packed, and so no inflater is still at work on it. */
function freeInput({ chunks }: Job, layout: Layout<Spec> | undefined): void {
  if (layout?.splittable) chunks?.forEach(discardAround);
}

async function run(job: Job): Promise<Outcome | Profile[]> {
  const { task, limits } = job;
  const lob = input.lobOf(job);
  if (task.kind === 'layout') {
    const profiles = await profilesOf(lob, task.request, { limits, warn() {} });
    freeInput(job, profiles[0]);
    return profiles;
  }
  const outcome = await readRows(lob, task, limits);
  if (task.kind === 'scan' && !outcome.proof.outgrown) freeInput(job, task.request.layout);
  return outcome;
}

function failureOf(error: unknown, key: string | undefined): Failure {
  const { code, message, place } = asOurError(error);
  const isPlaced = key === undefined || message.includes(key);
  return { code, message: isPlaced ? message : `${key}: ${message}`, place: { key, ...place } };
}

port.on('message', (message: ToWorker) => {
  if (!('job' in message)) return input.receive(message.read, message.chunks);
  const { key } = message.job.source;
  run(message.job).then(
    (result) => post({ kind: 'done', result }),
    (error: unknown) => post({ kind: 'failed', failure: failureOf(error, key) }),
  );
});
