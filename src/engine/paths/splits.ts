// A large object, cut at line ends and scanned by several workers at once.
import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';
import { readRange, streamRange, type ByteRange } from '../../core/ranges.js';
import type { Split } from '../../tables/format.js';
import type { ReadWarning } from '../../tables/infer/index.js';
import { inOrder } from '../in-order.js';
import { WORKERS } from '../read/pool.js';
import type { Outcome, Task } from '../read/protocol.js';
import { SPLIT_BYTES } from '../read/sizes.js';
import type { PathObject } from './object.js';

/** Some whole lines of an object. */
export interface Stretch {
  readonly range: ByteRange;
  readonly split: Split;
}

/** A scan of one stretch or, with none, of the whole object. */
export interface Scanned {
  readonly stretch?: Stretch;
  readonly outcome: Outcome;
  /** What its line numbers lack, when it was scanned before the lines above it had been counted. */
  readonly lineShift: number;
}

type ScanTask = Task & { readonly kind: 'scan' };

/** Makes the task anew for each scan, since each writes files of its own. */
export type TaskMaker = (split?: Split) => ScanTask;

interface Cut extends Stretch {
  readonly chunks?: readonly Uint8Array[];
}

const FETCHES_AHEAD = 4;
const LINE_FEED = 0x0a;

export const splitCountOf = ({ size }: PathObject): number => Math.round(size / SPLIT_BYTES);

/** A fault that a cut inside a record may be the cause of. */
const isInTheData = (error: unknown): boolean => error instanceof S3RowsError && error.status === 422;

/** Of the warnings of one kind, a reader gives only the first. */
export const kindOf = ({ code, column }: ReadWarning): string => `${code}\0${column}`;

export async function scanStretch(object: PathObject, taskFor: TaskMaker, cut?: Cut): Promise<Outcome> {
  if (!cut) return object.run(taskFor());
  const { range, split, chunks } = cut;
  const { lob, workspace } = object;
  const open = (signal?: AbortSignal): AsyncIterable<Uint8Array> => streamRange(lob, range, signal);
  const part = new Lob({ ...lob.source, size: range[1] - range[0], ranges: undefined, open });
  return workspace.read(part, taskFor(split), { chunks });
}

/** Each cut's line is a guess that is never too small. A stretch with no line end runs to the end of the object. */
async function* cutsOf(object: PathObject, isWanted: () => boolean): AsyncGenerator<Cut> {
  const { size, workspace } = object;
  const { signal, onProgress } = workspace.context;
  const lob = await object.opened();
  const count = splitCountOf(object);
  const edge = (index: number): number => Math.round((size * index) / count);
  const ranges = Array.from({ length: count }, (_, index): ByteRange => [edge(index), edge(index + 1)]);
  let start = 0;
  let carried = new Uint8Array();
  for await (const bytes of inOrder(ranges, (range) => readRange(lob, range, signal), { width: FETCHES_AHEAD })) {
    if (!isWanted()) return;
    const fetched = start + carried.length + bytes.length;
    onProgress?.({ key: object.key, bytes: fetched, size });
    const length = fetched === size ? bytes.length : bytes.lastIndexOf(LINE_FEED) + 1;
    const split = { first: start === 0, last: fetched === size || length === 0, line: start + 1 };
    if (length === 0) return yield { range: [start, size], split };
    const range = [start, start + carried.length + length] as const;
    const chunks = [carried, bytes.subarray(0, length)];
    carried = new Uint8Array(bytes.subarray(length));
    start = range[1];
    yield { range, split, chunks };
  }
}

type Attempt = { readonly stretch: Stretch } & ({ readonly outcome: Outcome } | { readonly error: unknown });

/** The scans up to the first that fails. It returns once no worker is left at work. */
async function attemptsOf(object: PathObject, taskFor: TaskMaker): Promise<Attempt[]> {
  let hasFailed = false;
  async function attempt({ chunks, ...stretch }: Cut): Promise<Attempt> {
    try {
      return { stretch, outcome: await scanStretch(object, taskFor, { ...stretch, chunks }) };
    } catch (error) {
      hasFailed = true;
      return { stretch, error };
    }
  }
  const attempts: Attempt[] = [];
  for await (const each of inOrder(
    cutsOf(object, () => !hasFailed),
    attempt,
    { width: WORKERS + 1 },
  )) {
    attempts.push(each);
    hasFailed ||= 'outcome' in each && each.outcome.proof.outgrown === true;
  }
  const failed = attempts.findIndex((each) => 'error' in each || each.outcome.proof.outgrown);
  return failed < 0 ? attempts : attempts.slice(0, failed + 1);
}

async function scanInSplits(object: PathObject, taskFor: TaskMaker): Promise<Scanned[]> {
  const scans: Promise<Scanned>[] = [];
  const heard = new Set<string>();
  let line = 1;
  function again(range: ByteRange, split: Split): void {
    const stretch = { range, split: { ...split, line } };
    scans.push(scanStretch(object, taskFor, stretch).then((outcome) => ({ stretch, outcome, lineShift: 0 })));
  }
  const attempts = await attemptsOf(object, taskFor);
  const failure = attempts.find((attempt) => 'error' in attempt);
  if (failure && (failure.stretch.split.first || !isInTheData(failure.error))) throw failure.error;
  for (const attempt of attempts) {
    const { range, split } = attempt.stretch;
    if ('error' in attempt) {
      again([range[0], object.size], { ...split, last: true });
      break;
    }
    const { outcome } = attempt;
    const namesLines = outcome.badRows > 0 || outcome.warnings.some((warning) => !heard.has(kindOf(warning)));
    if (namesLines && split.line !== line) again(range, split);
    else
      scans.push(
        Promise.resolve({ stretch: { range, split: { ...split, line } }, outcome, lineShift: line - split.line }),
      );
    for (const warning of outcome.warnings) heard.add(kindOf(warning));
    line += outcome.proof.lines ?? 0;
  }
  await Promise.allSettled(scans);
  return Promise.all(scans);
}

/**
 * Scans an object in splits where it may. A split that starts at a record and ends without a fault ends at one, and so
 * the next starts at one. From the first that fails the rest is one split; a fault there has the object read whole,
 * so that it is told exactly as a plain read tells it.
 */
export async function scanObject(object: PathObject, taskFor: TaskMaker, maySplit: boolean): Promise<Scanned[]> {
  if (maySplit && splitCountOf(object) > 1) {
    const { splitting, context } = object.workspace;
    try {
      return await splitting.pass(context.signal, () => scanInSplits(object, taskFor));
    } catch (error) {
      if (!isInTheData(error)) throw error;
    }
  }
  return [{ outcome: await scanStretch(object, taskFor), lineShift: 0 }];
}
