import type { Overrides } from '../../s3/target.js';

/**
 * What a COPY is about to do in the store, as plain data, so that another process can tidy up after it. Each step is
 * taken only once its entry has been noted.
 */
export type JournalEntry =
  /** The first entry. It may hold secrets. */
  | { readonly kind: 'store'; readonly overrides: Overrides }
  | { readonly kind: 'upload'; readonly key: string; readonly uploadId: string }
  /** A prefix of this COPY's own, for what an engine writes before it is staged. */
  | { readonly kind: 'prefix'; readonly prefix: string }
  /** A key that no other writer uses is being published. */
  | { readonly kind: 'object'; readonly key: string }
  /** The new objects are whole and stay. These are the old ones, which go. */
  | { readonly kind: 'commit'; readonly replaced: readonly string[] };
