// How the objects of a COPY reach the store, whichever engine writes them. Each is staged where no reader sees it.
// Once all are whole they are published, and only then are the old ones deleted.
import { S3RowsError, throwIfAborted } from '../../core/errors.js';
import type { Lob } from '../../core/lob.js';
import { following } from '../../s3/cancellation.js';
import { objectIn } from '../../s3/target.js';
import { stage, stageCopy, type SavedObject, type StagedObject, type UploadOptions } from '../../s3/upload.js';
import { asOurError } from '../failure.js';
import { Gate } from '../gate.js';
import type { Destination } from './destination.js';
import { checkStillEmpty, warnOfOtherWriters } from './folder.js';
import type { JournalEntry } from './journal.js';
import { Tidier } from './undo.js';

/** A file of a COPY. */
export interface NewFile {
  readonly key: string;
  readonly rows: number;
  readonly contentType: string;
}

export type WrittenObject = Pick<NewFile, 'key' | 'rows'> & SavedObject;

/** A small file waits in memory, and then takes one request in place of an upload's three. */
const SMALL_FILE_BYTES = 1024 * 1024;
const MOST_HELD_BYTES = 32 * 1024 * 1024;
const STAGED_AT_ONCE = 8;
const PUBLISHED_AT_ONCE = 32;
/** A request that is cut off may still take effect, after its object has been removed. So it gets time to end. */
const GRACE_MILLISECONDS = 500;

export class Commit {
  readonly #staged: { readonly file: NewFile; readonly object: StagedObject }[] = [];
  /** The steps to undo on a failure. */
  readonly #steps: JournalEntry[] = [];
  readonly #staging = new Set<Promise<void>>();
  readonly #cutOff: string[] = [];
  /** Aborted by the call's end, and by the first failure. */
  readonly #stop: AbortController;
  #heldBytes = 0;

  constructor(private readonly destination: Destination) {
    this.#stop = following(destination.store.signal);
  }

  /** Stages a file. It resolves once the upload has begun, which it does when there is room; `done` is its end. */
  add(file: NewFile, contents: Lob): Promise<{ readonly done: Promise<void> }> {
    const { bucket, store } = this.destination;
    const options = this.#optionsOf(file, contents.source.size);
    return this.#stage(file, (signal) => stage(objectIn(bucket, file.key), contents, options, { ...store, signal }));
  }

  /**
   * A prefix for an engine that writes to the store by itself. What it writes there is given to `addStored`. The
   * prefix is emptied however the COPY ends, so the engine must have stopped by then.
   */
  async temporaryPrefix(): Promise<string> {
    const { plan, id } = this.destination;
    const prefix = `${plan.key.slice(0, plan.key.lastIndexOf('/') + 1)}_temporary/${id}/`;
    await this.#note({ kind: 'prefix', prefix });
    return prefix;
  }

  /** Stages a file that lies under the temporary prefix. The store copies it, so no byte passes through here. */
  async addStored(file: NewFile, stored: { readonly key: string; readonly size: number }): Promise<void> {
    const { bucket, store } = this.destination;
    const options = this.#optionsOf(file, stored.size);
    await this.#stage(file, (signal) => stageCopy(objectIn(bucket, file.key), stored, options, { ...store, signal }));
  }

  /** Has `write` add the files, publishes them, and deletes `replaced`. A failure names whatever it leaves behind. */
  async run(write: () => Promise<void>, replaced: readonly string[]): Promise<WrittenObject[]> {
    const { plan, bucket, store, context } = this.destination;
    const tidier = new Tidier(bucket, store);
    let written: WrittenObject[];
    try {
      await context.onJournal?.({ kind: 'store', overrides: plan.overrides });
      await this.#stageAll(write);
      for (const detail of await tidier.removePrefixes(this.#steps)) store.warn({ code: 'objects_left', detail });
      await checkStillEmpty(this.destination);
      written = await this.#publishAll();
      await context.onJournal?.({ kind: 'commit', replaced });
    } catch (error) {
      throw this.#failure(error, await tidier.undo(this.#steps));
    } finally {
      this.#stop.abort('finished');
    }
    // From here on the new objects stay, and cancelling changes nothing.
    const left = await tidier.removeReplaced(replaced);
    if (left.length > 0) throw new S3RowsError('store_failed', left.join(' '), { key: plan.key });
    await warnOfOtherWriters(this.destination);
    return written;
  }

  async #note(step: JournalEntry): Promise<void> {
    this.#steps.push(step);
    await this.destination.context.onJournal?.(step);
  }

  #fail(error: unknown): void {
    this.#stop.abort(asOurError(error));
  }

  #optionsOf({ key, contentType }: NewFile, size: number | undefined): UploadOptions {
    const { plan, context } = this.destination;
    return {
      contentType,
      overwrite: true,
      mayHold: (bytes) => !plan.isFolder || this.#hold(bytes),
      onBegin: async (uploadId) => context.onJournal?.({ kind: 'upload', key, uploadId }),
      onProgress: (bytes) => context.onProgress?.({ key, bytes, size, writing: true }),
    };
  }

  #hold(bytes: number): boolean {
    const hasRoom = bytes <= SMALL_FILE_BYTES && this.#heldBytes + bytes <= MOST_HELD_BYTES;
    if (hasRoom) this.#heldBytes += bytes;
    return hasRoom;
  }

  async #stage(file: NewFile, send: (signal: AbortSignal) => Promise<StagedObject>): Promise<{ done: Promise<void> }> {
    const { signal } = this.#stop;
    while (this.#staging.size >= STAGED_AT_ONCE) await Promise.race(this.#staging);
    throwIfAborted(signal);
    const keep = (object: StagedObject): void => {
      const { uploadId } = object;
      this.#staged.push({ file, object });
      if (uploadId !== undefined) this.#steps.push({ kind: 'upload', key: file.key, uploadId });
    };
    const done: Promise<void> = send(signal)
      .then(keep, (error: unknown) => this.#fail(error))
      .finally(() => this.#staging.delete(done));
    this.#staging.add(done);
    return { done };
  }

  /** Whether it fails or not, no upload is under way afterwards. */
  async #stageAll(write: () => Promise<void>): Promise<void> {
    await write().catch((error: unknown) => this.#fail(error));
    await Promise.all(this.#staging);
    throwIfAborted(this.#stop.signal);
  }

  async #publishAll(): Promise<WrittenObject[]> {
    const { signal } = this.#stop;
    const gate = new Gate(PUBLISHED_AT_ONCE);
    const cut = following();
    const startGrace = (): unknown => setTimeout(() => cut.abort(signal.reason), GRACE_MILLISECONDS).unref();
    const written: WrittenObject[] = [];
    const publish = async (file: NewFile, object: StagedObject): Promise<void> => {
      const { key, rows } = file;
      if (signal.aborted) return;
      if (this.destination.plan.isFolder) await this.#note({ kind: 'object', key });
      try {
        written.push({ key, rows, ...(await object.publish(cut.signal)) });
      } catch (error) {
        if (cut.signal.aborted) this.#cutOff.push(`'${key}'`);
        throw error;
      }
    };
    signal.addEventListener('abort', startGrace);
    await Promise.all(
      this.#staged.map(({ file, object }) =>
        gate.pass(undefined, () => publish(file, object).catch((error: unknown) => this.#fail(error))),
      ),
    );
    signal.removeEventListener('abort', startGrace);
    // A key that has been replaced stays so, though the call has been cancelled meanwhile.
    if (this.destination.plan.isFolder || written.length === 0) throwIfAborted(signal);
    return written;
  }

  #failure(error: unknown, left: readonly string[]): unknown {
    const unanswered = `The store did not answer for ${this.#cutOff.join(', ')}, which may still appear.`;
    const remarks = this.#cutOff.length > 0 ? [...left, unanswered] : left;
    if (remarks.length === 0) return error;
    const { code, message, place } = asOurError(error);
    return new S3RowsError(code, [message, ...remarks].join(' '), place, { cause: error });
  }
}
