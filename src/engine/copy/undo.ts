// Tidying up after a COPY: by the COPY itself, or by the service when its process has been killed.
import { messageOf } from '../../core/errors.js';
import { joinPages, listPages } from '../../s3/listing.js';
import { abortUpload } from '../../s3/multipart.js';
import type { ProcedureContext } from '../../s3/procedure.js';
import { removeObject } from '../../s3/remove.js';
import { locateBucket, objectIn, type BucketTarget } from '../../s3/target.js';
import type { JournalEntry } from './journal.js';

const REQUESTS_AT_ONCE = 32;
const MOST_NAMED = 20;

function listed(items: readonly { readonly key: string }[]): string {
  const named = items.slice(0, MOST_NAMED).map(({ key }) => `'${key}'`);
  const others = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : '';
  return named.join(', ') + others;
}

/** Tries each item. If any fails, it gives `complaint` with their keys and a reason. */
async function tidy<Item extends { readonly key: string }>(
  items: readonly Item[],
  work: (item: Item) => Promise<void>,
  complaint: string,
): Promise<string[]> {
  let left: Item[] = [];
  let reason: unknown;
  for (let start = 0; start < items.length; start += REQUESTS_AT_ONCE) {
    const some = items.slice(start, start + REQUESTS_AT_ONCE);
    const outcomes = await Promise.allSettled(some.map(async (item) => work(item)));
    const failed = some.filter((_, index) => outcomes[index]?.status === 'rejected');
    reason ??= outcomes.find((outcome) => outcome.status === 'rejected')?.reason;
    // A store that is gone would take as long to fail each of the others.
    const isGone = failed.length === some.length;
    left = left.concat(isGone ? items.slice(start) : failed);
    if (isGone) break;
  }
  return left.length === 0 ? [] : [`${complaint}: ${listed(left)}. ${messageOf(reason)}`];
}

/** Undoes a COPY's steps, though its call has been cancelled. Each method gives sentences on what remains. */
export class Tidier {
  constructor(
    private readonly bucket: BucketTarget,
    private readonly store: ProcedureContext,
  ) {}

  /** Leaves the store as it was before the steps or, if they reached the commit, as it is after the COPY. */
  async undo(entries: readonly JournalEntry[]): Promise<string[]> {
    const commit = entries.find((entry) => entry.kind === 'commit');
    if (commit) return this.removeReplaced(commit.replaced);
    // An upload is aborted first, so that a completion which is still on its way cannot follow the delete.
    const open = await tidy(
      entries.filter((entry) => entry.kind === 'upload'),
      ({ key, uploadId }) => abortUpload(objectIn(this.bucket, key), uploadId),
      'No reader sees the unfinished uploads of these keys, but they are billed until they are aborted',
    );
    const published = entries.filter((entry) => entry.kind === 'object');
    const left = await Promise.all([
      this.#remove(published, 'These new objects may have been written, and could not be removed'),
      this.removePrefixes(entries),
    ]);
    return [...left.flat(), ...open];
  }

  removeReplaced(keys: readonly string[]): Promise<string[]> {
    const complaint = 'The new objects are whole, but these old ones could not be deleted, and are read with them';
    const objects = keys.map((key) => ({ key }));
    return this.#remove(objects, complaint);
  }

  async removePrefixes(entries: readonly JournalEntry[]): Promise<string[]> {
    const prefixes = entries.filter((entry) => entry.kind === 'prefix');
    return (await Promise.all(prefixes.map(({ prefix }) => this.#removePrefix(prefix)))).flat();
  }

  async #removePrefix(prefix: string): Promise<string[]> {
    try {
      const { objects } = await joinPages(listPages(this.bucket, { prefix }), prefix);
      return await this.#remove(objects, 'These temporary objects could not be removed');
    } catch (error) {
      return [`The temporary objects under '${prefix}' could not be removed. ${messageOf(error)}`];
    }
  }

  #remove(objects: readonly { readonly key: string }[], complaint: string): Promise<string[]> {
    return tidy(objects, ({ key }) => removeObject(objectIn(this.bucket, key), this.store, true), complaint);
  }
}

/** Tidies up after a COPY whose process has ended. Gives sentences on what remains. */
export async function recover(journal: readonly JournalEntry[], store: ProcedureContext): Promise<string[]> {
  const [first] = journal;
  if (first?.kind !== 'store') return [];
  return new Tidier(await locateBucket(first.overrides, store), store).undo(journal);
}
