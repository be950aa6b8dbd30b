// The request that makes a written object appear, and the conditions on it.
import type { S3Client } from '@aws-sdk/client-s3';
import type { S3RowsError } from '../core/errors.js';
import type { Sdk } from './clients.js';
import { lookUp, type Presence } from './look-up.js';
import { request } from './request.js';
import { actionError, failureOf } from './store-errors.js';
import type { ObjectTarget } from './target.js';
import { strongEtag } from './version.js';

export interface Write {
  readonly target: ObjectTarget;
  /** Stored with the object, by which a write knows it as its own. */
  readonly id: string;
  /** Replace only the version with this ETag. */
  readonly ifMatch?: string;
  readonly overwrite: boolean;
  readonly signal: AbortSignal;
}

export interface Conditions {
  readonly IfMatch?: string;
  readonly IfNoneMatch?: string;
}

type Send = (client: S3Client, sdk: Sdk, conditions: Conditions) => Promise<{ readonly ETag?: string }>;

export const isConditional = ({ ifMatch, overwrite }: Write): boolean => ifMatch !== undefined || !overwrite;

const matches = ({ ifMatch }: Write, stored: Presence): boolean =>
  ifMatch !== undefined && stored.kind === 'present' && strongEtag(stored.etag ?? '') === strongEtag(ifMatch);

function refusal({ target, overwrite }: Write, stored: Presence, inDoubt = false): S3RowsError {
  if (overwrite && stored.kind === 'absent') {
    return actionError(target, 'save', ['object_not_found', 'there is no object for ifmatch to match.']);
  }
  const reason = overwrite
    ? 'its ETag is no longer the one in ifmatch. Read it again.'
    : 'it already exists, and overwrite is false.';
  const doubt = inDoubt ? ' An earlier try got no clear answer, so it may have been saved and replaced since.' : '';
  return actionError(target, 'save', ['precondition_failed', reason + doubt]);
}

/** Tests the conditions by looking, for a store that passes over them when it joins parts, as Ceph does. */
export async function checkConditions(write: Write): Promise<void> {
  if (!isConditional(write)) return;
  const stored = await lookUp(write.target, write.signal);
  const holds = write.overwrite ? matches(write, stored) : stored.kind === 'absent';
  if (!holds && stored.kind !== 'unknown') throw refusal(write, stored);
}

/**
 * Sends that request, and gives the new ETag. If its reply is lost, the next try is refused because of the very object
 * that the first one made. The write's id tells that from another writer's object.
 */
export function commit(write: Write, send: Send): Promise<string | null> {
  const { target, signal, id, ifMatch, overwrite } = write;
  let conditions: Conditions = { IfMatch: ifMatch && strongEtag(ifMatch), IfNoneMatch: overwrite ? undefined : '*' };
  let inDoubt = false;
  return request(target, { action: 'save', signal }, async function attempt(client, sdk): Promise<string | null> {
    try {
      return (await send(client, sdk, conditions)).ETag ?? null;
    } catch (error) {
      const { status = 500, name, attempts } = failureOf(error);
      inDoubt ||= status >= 500 || attempts > 1;
      if (status !== 412 && !(inDoubt && name === 'NoSuchUpload')) throw error;
      const stored: Presence = inDoubt || ifMatch ? await lookUp(target, signal) : { kind: 'unknown' };
      if (stored.kind === 'present' && stored.writeId === id) return stored.etag ?? null;
      if (status !== 412) throw error;
      if (!matches(write, stored) || !conditions.IfMatch?.startsWith('"')) throw refusal(write, stored, inDoubt);
      // Ceph takes the quotes for a part of the ETag.
      conditions = { IfMatch: conditions.IfMatch.slice(1, -1) };
      return attempt(client, sdk);
    }
  });
}
